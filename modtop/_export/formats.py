"""The kinds of file that a plan can be handed out as."""

import datetime as dt
from collections.abc import Mapping
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario


class Kind(NamedTuple):
    suffix: str
    mime: str
    writer: str  # "module:function", imported on use so that a CSV does not wait for the PDF's libraries


class PhoneLink(NamedTuple):
    """The link to the crews' page on one crew's sheet."""

    url: str  # empty if it has ended
    date: dt.date


KINDS = {
    "json": Kind(".json", "application/json", "json_file:plan_json"),
    "csv": Kind(".csv", "text/csv", "csv_file:plan_csv"),
    "pdf": Kind(".pdf", "application/pdf", "pdf.reports:full_report"),
    "summary": Kind(".summary.pdf", "application/pdf", "pdf.reports:summary_report"),
    "laboratories": Kind(".laboratories.pdf", "application/pdf", "pdf.reports:laboratory_report"),
    "xlsx": Kind(".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx_file:plan_xlsx"),
    "gpx": Kind(".gpx", "application/gpx+xml", "gpx_file:plan_gpx"),
    "geojson": Kind(".geojson", "application/geo+json", "geojson_file:plan_geojson"),
}


def kind_of(path: str | PurePath) -> str:
    name = PurePath(path).name.lower()
    matches = [kind for kind in KINDS if name.endswith(KINDS[kind].suffix)]
    if not matches:
        message = _("{file}: the name must end in one of {choices}.")
        raise InputError(message.format(file=path, choices=", ".join(kind.suffix for kind in KINDS.values())))
    return max(matches, key=lambda kind: len(KINDS[kind].suffix))


def render(kind: str, scenario: Scenario, plan: Plan, links: Mapping[str, PhoneLink] | None = None) -> bytes:
    """The bytes of one kind of file, in the current language. `scenario` is the one that the plan was made from.

    `links`, by ambulance, go on the crews' sheets of the full PDF, and in no other file.
    """
    if kind not in KINDS:
        raise InputError(
            _("There is no format {name}. Choose one of {choices}.").format(name=kind, choices=", ".join(KINDS))
        )
    module, function = KINDS[kind].writer.split(":")
    write = getattr(import_module(f"modtop._export.{module}"), function)
    return write(scenario, plan, links) if kind == "pdf" else write(scenario, plan)
