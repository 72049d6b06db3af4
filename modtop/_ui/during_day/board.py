"""All the crews at a glance: progress, last report, lateness and state. Those in trouble come first."""

from functools import partial
from html import escape
from pathlib import Path

import streamlit as st

from modtop._export.colours import ambulance_colours
from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.reports import Report, breakdowns
from modtop._planning.during_day.outlook import Outlook, crew_troubles, laboratory_troubles, outlooks
from modtop._planning.during_day.remaining import LATE_MIN
from modtop._planning.office.live import plan_of
from modtop._planning.office.progress import progress_of
from modtop._server.crew.links import unconfirmed
from modtop._ui.shared import current_time, state
from modtop._ui.shared.polling import POLL_SECONDS, keep_fresh
from modtop._ui.shared.progress_texts import counts_text
from modtop._ui.shared.text import html, html_sentence

CHOSEN = "chosen_crew"

_clickable = st.components.v2.component(
    "crew_board",
    html='<div class="board"></div>',
    js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"),
    isolate_styles=False,
)


def board(day: state.Day, chosen: str) -> None:
    with st.container(key="live_board"):
        keep_fresh(day, partial(_draw, chosen, _reports_on(day, chosen)), POLL_SECONDS if day.is_under_way else None)


def _reports_on(day: state.Day, ambulance: str) -> list[Report]:
    """A crew's own reports, and those of others on the patients of its route."""
    own = {patient for route in plan_of(day).routes if route.ambulance == ambulance for patient in route.patients}
    return [report for report in day.reports if report.ambulance == ambulance or report.patient in own]


def _draw(chosen: str, shown: list[Report], day: state.Day) -> None:
    if _reports_on(day, chosen) != shown:
        st.rerun()  # the chosen crew's stops lie outside this fragment, so that they are sent only when they change
    progress, now_min = progress_of(day), current_time.now_min(day)
    scenario, colours = progress.scenario, ambulance_colours(progress.scenario)
    notes = {
        name: " ".join(crew_troubles(scenario, outlook, now_min, with_delay=False)) if day.is_under_way else ""
        for name, outlook in progress.crews.items()
    }
    for name in unconfirmed(day):
        notes[name] = f"{notes.get(name, '')} {_('Has not confirmed the new plan.')}".strip()
    idle = list(notes.keys() - progress.crews.keys())  # the new plan took away their whole route
    crews = progress.crews | (outlooks(scenario, progress.plan, idle) if idle else {})
    troubled = [name for name, note in notes.items() if note or crews[name].delay_min >= LATE_MIN]
    troubled.sort(key=lambda name: crews[name].gravity(now_min), reverse=True)
    totals = counts_text(progress)
    if troubled:
        totals += " · " + _("Crews to look at: {count}").format(count=number(len(troubled)))
    overfull = laboratory_troubles(scenario, progress.crews)
    warnings = "".join(f'<p class="trouble">{html_sentence(text)}</p>' for text in overfull)
    st.html(f'<p class="totals" role="status">{html(totals)}</p>{warnings}')
    titles = _("Ambulance"), _("Visits"), _("Last report"), _("Delay"), _("State")
    names = dict.fromkeys([*troubled, *notes])
    mishaps = breakdowns(scenario.log)
    rows = "".join(_row(crews[n], mishaps.get(n), colours[n], notes[n], n == chosen) for n in names)
    table = f"<table><thead><tr>{''.join(f'<th>{html(title)}</th>' for title in titles)}</tr></thead>{rows}</table>"
    if picked := _clickable(data={"table": table}, key="crew_board", on_picked_change=lambda: None).get("picked"):
        st.session_state[CHOSEN] = picked
        st.rerun()


def _row(outlook: Outlook, mishap: Report | None, colour: str, note: str, is_chosen: bool) -> str:
    name = outlook.ambulance.id
    made = len({event.patient for event in outlook.events if event.patient} - {s.patient.id for s in outlook.ahead})
    total = made + len(outlook.ahead)
    delay = round(outlook.delay_min)
    cells = (
        f'<button class="chip">{html(name)}</button>',
        f'<progress value="{made}" max="{total or 1}"></progress> <bdi>{made}/{total}</bdi>',
        _last_report([*outlook.events, *filter(None, [mishap])]),
        f'<span class="{"late" * (outlook.delay_min >= LATE_MIN)}">{html(_delay_text(delay))}</span>' if delay else "",
        html(_state(outlook)),
    )
    trouble = f'<tr><td></td><td colspan="4" class="trouble">{html_sentence(note)}</td></tr>' if note else ""
    return (
        f'<tbody data-crew="{escape(name)}" class="{"chosen" * is_chosen}" style="--route:{colour}">'
        f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>{trouble}</tbody>"
    )


def _last_report(reports: list[Report]) -> str:
    """A handover that a re-plan only counts on is no report."""
    last = max((r for r in reports if r.patient or r.source != "assumed"), key=lambda r: r.at, default=None)
    return "–" if last is None else f"<bdi>{'≈ ' * (last.source == 'assumed')}{clock_text(last.minute)}</bdi>"


def _delay_text(minutes: int) -> str:
    text = _("{minutes} min late") if minutes > 0 else _("{minutes} min early")
    return text.format(minutes=number(abs(minutes)))


def _state(outlook: Outlook) -> str:
    crew = outlook.ambulance.crew
    if crew.out_of_service:
        return _("Broken down")
    if outlook.ahead:
        return _("On its visits") if outlook.events else _("No report yet")
    return _("To the laboratory") if crew.on_board else _("Finished")
