"""The log of who did what, in words."""

from collections.abc import Iterable
from datetime import datetime, tzinfo

from modtop._export.cells import csv_bytes
from modtop._i18n import N_, _
from modtop._store.accounts.audit import Event
from modtop._store.accounts.roles import PAGES, ROLE_TITLES, Act

FILE_TITLES = {
    "pdf": N_("Plan (PDF)"),
    "csv": N_("Plan (CSV)"),
    "crew_sheet": N_("One crew's sheet (PDF)"),
    "summary": N_("Summary without personal details (PDF)"),
    "laboratories": N_("Lists for the laboratories (PDF)"),
    "xlsx": N_("Excel workbook"),
    "gpx": N_("Routes for a navigation device (GPX)"),
    "geojson": N_("Routes for mapping software (GeoJSON)"),
    "json": N_("Plan for other programs (JSON)"),
    "day_report": N_("The day's report"),
    "day": N_("The whole day (JSON)"),
    "travel": N_("Travel times"),
    "template": N_("Templates"),
    "backup": N_("Backup"),
    "log": N_("Who did what"),
}
_UNNAMED = {
    "shared_password": N_("Shared password"),
    "this_computer": N_("This computer"),
    "command_line": N_("Command line"),
    "unknown": N_("Unknown"),
}


def actor_text(kind: str, name: str) -> str:
    if kind not in _UNNAMED:
        return name
    return f"{_(_UNNAMED[kind])} ({name})" if name else _(_UNNAMED[kind])


def log_header() -> list[str]:
    return [_("When"), _("Who"), _("Role"), _("What"), _("Details"), _("Day")]


def log_row(event: Event, zone: tzinfo | None = None) -> list[str]:
    """The time is in `zone`, or by default in this computer's."""
    act = Act.__members__.get(event.act)  # a newer modtop may have logged others
    what = _(act.title) if act else event.act
    return [
        datetime.fromtimestamp(event.at).astimezone(zone).isoformat(" ", "seconds"),
        actor_text(event.kind, event.name),
        _role_text(event.role or ""),
        _("Not allowed: {act}").format(act=what) if event.refused else what,
        _detail_text(act, event.detail),
        "" if event.day is None else f"#{event.day}",
    ]


def log_csv(events: Iterable[Event], zone: tzinfo | None = None) -> bytes:
    return csv_bytes([log_header(), *(log_row(event, zone) for event in events)])


def _role_text(code: str) -> str:
    return next((_(title) for role, title in ROLE_TITLES.items() if role == code), code)


def _detail_text(act: Act | None, detail: str) -> str:
    if act is Act.VIEW and detail in PAGES:
        return _(PAGES[detail].title)
    if act is Act.EXPORT:
        return _(FILE_TITLES.get(detail, detail))
    if act in (Act.ADD_ACCOUNT, Act.SET_ROLE) and detail:
        name, _space, role = detail.rpartition(" ")
        return f"{name} ({_role_text(role)})"
    return detail
