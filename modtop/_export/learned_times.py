"""The learned times in the planner's words, for the dashboard and the command line."""

from modtop._i18n import N_, _, number
from modtop._planning.learning.estimates import LearnedTimes

_TITLES = {
    "traffic": N_("Traffic factor"),
    "table": N_("Driving, against the uploaded table"),
    "visit_min": N_("Visit (min)"),
    "stated_visit_min": N_("Visit with minutes of its own (min)"),
    "setup_min": N_("Set-up (min)"),
    "leg_variation": N_("Variation of each drive (%)"),
    "visit_variation": N_("Variation of each visit (%)"),
    "traffic_variation": N_("Variation of the day's traffic (%)"),
}
_STATUSES = {"too_few_reports": N_("Too few reports"), "not_separable": N_("Cannot be told apart")}


def figure_title(name: str) -> str:
    return _(_TITLES[name])


def figure_text(name: str, value: float) -> str:
    if name.endswith("_variation"):
        return number(100 * value, 0)
    return number(value, 1 if name.endswith("_min") else 2)


def times_table(times: LearnedTimes) -> list[list[str]]:
    """A row of titles, then one for each figure."""
    rows = [["", _("Planned"), _("Real"), _("Likely range"), _("Visits")]]
    for name in _TITLES:
        if (figure := times.figures.get(name)) is None:
            continue
        if figure.real is None or figure.low is None or figure.high is None:
            real, span = _(_STATUSES[figure.status]), ""
        else:
            real = figure_text(name, figure.real)
            span = _("{low} to {high}").format(low=figure_text(name, figure.low), high=figure_text(name, figure.high))
        rows.append([figure_title(name), figure_text(name, figure.planned), real, span, number(figure.visits)])
    return rows


def basis_sentence(times: LearnedTimes) -> str:
    text = _("Visits behind these figures: {visits} of {reported} reported. Days: {days}.")
    return text.format(visits=number(times.visits), reported=number(times.reported_visits), days=number(times.days))


def times_notes(times: LearnedTimes) -> list[str]:
    """What a reader must know to read the table rightly."""
    notes = []
    if times.figures["setup_min"].status == "not_separable":
        notes.append(
            _("Only households show set-up apart from the visit. The real visit includes any unplanned set-up.")
        )
    if "stated_visit_min" in times.figures:
        notes.append(_("Visits with minutes of their own keep them: correct those in the list."))
    if "table" in times.figures:
        notes.append(_("An uploaded table of travel times is never rescaled: correct it and upload it again."))
    return notes
