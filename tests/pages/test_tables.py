"""Tables and charts have one owner each, which writes them in the page's language."""

import ast

from modtop._paths import ROOT

OWNERS = {"modtop/_ui/shared/tables.py", "modtop/_ui/shared/charts.py"}


def draws_a_table_or_chart(source):
    """Streamlit's commands are also methods of a column or a container. A scenario's `times.table` is not one."""
    calls = [node.func for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    return any(
        (call.attr in ("dataframe", "data_editor", "table") or call.attr.endswith("_chart"))
        and not ast.unparse(call.value).endswith(("times", "tables"))
        for call in calls
        if isinstance(call, ast.Attribute)
    )


def test_no_other_module_draws_a_table_or_a_chart():
    sources = [ROOT / "app.py", *(ROOT / "pages").rglob("*.py"), *(ROOT / "modtop" / "_ui").rglob("*.py")]
    found = [path for path in sources if draws_a_table_or_chart(path.read_text(encoding="utf-8"))]
    assert {path.relative_to(ROOT).as_posix() for path in found} == OWNERS
