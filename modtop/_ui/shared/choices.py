"""The names of the choices that several pages offer: the algorithm, the preference and the safety margin."""

from modtop._i18n import _, in_order
from modtop._model.scenario import Preference
from modtop._planning.what_if.changes import margin_text
from modtop._planning.what_if.curves import MARGINS


def algorithm_name(code: str) -> str:
    names = {"ma-plus": in_order("MA+"), "ma": "MA", "hga": "HGA", "pyvrp": "PyVRP", "ortools": "OR-Tools"}
    return _("Exact") if code == "exact" else names.get(code, code)


def preference_titles() -> dict[Preference, str]:
    return {
        "urgent_first": _("Urgent patients early"),
        "even_workloads": _("Even workloads"),
        "fewest_minutes": _("Fewest minutes in all"),
    }


def margin_titles(stated: float | None) -> dict[float, str]:
    """The usual margins, where 0 is none, and the day's own if a file gave it another."""
    return {margin: margin_text(margin) for margin in sorted({*MARGINS, stated or 0.0})}
