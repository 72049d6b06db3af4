"""What the scenario and plan formats share: JSON text, the format mark, and errors in plain words."""

import json
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from modtop._errors import InputError
from modtop._i18n import _, number

Value = TypeVar("Value")


def parse_json(content: bytes | str) -> Any:
    if not content.strip():
        raise InputError(_("the file is empty"))
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        message = _("not valid JSON at line {line}, column {column}")
        raise InputError(message.format(line=error.lineno, column=error.colno)) from None
    except RecursionError:
        raise InputError(_("the JSON is nested too deeply")) from None
    except ValueError:
        raise InputError(_("not JSON text in UTF-8 or UTF-16")) from None


def require_format(document: Any, name: str, newest: int) -> None:
    if not isinstance(document, dict) or document.get("format") != name:
        raise InputError(_('not a {format} file: "format" must be "{format}"').format(format=name))
    version = document.get("version", 1)
    if not isinstance(version, int | float) or not version >= 1:
        raise InputError(_('"version" must be a whole number from 1'))
    if version > newest:
        message = _("format version {version} comes from a newer modtop; update modtop to open it")
        raise InputError(message.format(version=version))


def convert(adapter: TypeAdapter[Value], document: Any) -> Value:
    try:
        return adapter.validate_python(document)
    except ValidationError as error:
        details = error.errors(include_url=False)
        raise InputError("\n".join(_describe(detail) for detail in details[:10])) from None


def where(*path: str | int) -> str:
    """Words a JSON path for an error message: ("patients", 2, "score") becomes "patients, row 3, score"."""
    steps = ("break" if step == "rest_break" else step for step in path)  # a Python keyword cannot name a field
    return ", ".join(_("row {row}").format(row=step + 1) if isinstance(step, int) else step for step in steps)


def _describe(detail: ErrorDetails) -> str:
    kind, limits, value = detail["type"], detail.get("ctx", {}), detail["input"]
    if kind == "missing":
        return f"{where(*detail['loc'])}: {_('is missing')}"
    if "ge" in limits:
        cause = _("must be at least {limit}").format(limit=number(limits["ge"]))
    elif "gt" in limits:
        cause = _("must be more than {limit}").format(limit=number(limits["gt"]))
    elif "le" in limits:
        cause = _("must be at most {limit}").format(limit=number(limits["le"], 3))
    elif kind.startswith("int"):
        cause = _("must be a whole number")
    elif kind.startswith(("float", "finite")):
        cause = _("must be a number")
    elif kind.startswith("date"):
        cause = _("must be a date such as 2026-03-02")
    elif kind.startswith("bool"):
        cause = _("must be true or false")
    elif kind == "string_too_short":
        cause = _("must not be empty")
    elif kind == "string_pattern_mismatch":
        cause = _("must be a time such as 08:00")
    elif kind == "literal_error":
        cause = _("must be one of {choices}").format(choices=limits["expected"])
    elif kind.startswith("string"):
        cause = _("must be text")
    else:
        cause = _("must be a list") if kind.startswith("tuple") else _("must be an object")
    shown = repr(value)[:40] if isinstance(value, str | int | float | None) else type(value).__name__
    return f"{where(*detail['loc'])}: {cause} ({_('found: {value}').format(value=shown)})"
