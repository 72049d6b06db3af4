"""What the Plan page and During the day both say of a day under way."""

from modtop._i18n import _, number
from modtop._planning.during_day.news import edits_since
from modtop._planning.office.progress import Progress
from modtop._planning.why.limits import listed
from modtop._server.crew.links import unconfirmed
from modtop._store.days import Day
from modtop._ui.shared.text import isolated


def counts_text(progress: Progress) -> str:
    counts = progress.counts
    parts = [
        _("Done: {count}").format(count=number(counts["done"])),
        _("Absent: {count}").format(count=number(counts["absent"])) if counts["absent"] else "",
        _("Refused: {count}").format(count=number(counts["refused"])) if counts["refused"] else "",
        _("To do: {count}").format(count=number(counts["unreported"])),
    ]
    return " · ".join(filter(None, parts))


def unconfirmed_text(day: Day) -> str:
    """Empty unless a crew has yet to confirm a change on its phone."""
    names = listed([isolated(name) for name in unconfirmed(day)])
    return names and _("New plan not yet confirmed by: {names}.").format(names=names)


def edits_text(day: Day) -> str:
    """What was edited since the plan was made; empty if nothing was."""
    if day.plan_record is None or not day.plan_is_stale:
        return ""
    return " ".join([_("Not yet in the plan."), *edits_since(day.plan_record.scenario, day.scenario)])
