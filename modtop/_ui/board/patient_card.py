"""A patient's card: who they are, their score, their visit or the reason for none, and what the planner can do."""

from collections.abc import Iterator

import streamlit as st

from modtop._export.colours import ambulance_colours
from modtop._export.wording import availability_text, span_text
from modtop._geo.geocoding.located import precision_text
from modtop._i18n import _, number
from modtop._intake.patient_texts import id_and_age
from modtop._intake.triage import rests_on_example, score_in_words, triage_of
from modtop._model.clock import clock_text
from modtop._model.evaluation import evaluate_shift
from modtop._model.households import is_same_stop
from modtop._model.plan import by_ambulance, visited_ids
from modtop._model.scenario import Patient, Scenario
from modtop._model.trips import Itinerary, itineraries
from modtop._planning.office.live import live_scenario, plan_of
from modtop._planning.why.reasons import reason_details, reason_text
from modtop._store.accounts.actor import may
from modtop._ui.board import acts, selection, visit_cost
from modtop._ui.board.card_parts import card_title
from modtop._ui.board.move_form import can_move, move_form
from modtop._ui.board.position_form import position_form
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import html, html_sentence, left_to_right, unmarked


def patient_card(day: Day, chosen: selection.Selection) -> None:
    patient = day.scenario.patient_by_id.get(chosen.id)
    if patient is None:
        if removed := day.plan_scenario.patient_by_id.get(chosen.id):
            card_title(day, removed.label)
            st.caption(_("Taken off the list since the plan was made."))
        return
    card_title(day, patient.label)
    if chosen.task == "place":
        position_form(day, patient, chosen.candidate)
    elif chosen.task == "move":
        move_form(day, patient)
    else:
        st.html("".join(f"<p>{line}</p>" for line in _facts(day.scenario, patient)) + _fate(day, patient))
        if may("plan") and patient.id not in live_scenario(day).tested:
            _buttons(day, patient)
        _next_at_this_place(day, patient)


def _facts(scenario: Scenario, patient: Patient) -> Iterator[str]:
    if identity := id_and_age(patient):
        yield f"<small>{html_sentence(identity)}</small>"
    if patient.phone:
        yield html_sentence(_("Telephone: {phone}").format(phone=left_to_right(patient.phone)))
    rough = "" if patient.precision == "exact" else precision_text(patient.precision)
    doubt = _("Position to review") if patient.doubtful else rough
    if patient.address or doubt:
        yield f"{html(patient.shown_address)} <small>{html_sentence(doubt and f'({doubt})')}</small>"
    if hours := availability_text(scenario.availability(patient)):
        yield html_sentence(_("Available: {hours}").format(hours=hours))
    if patient.score is not None:
        score = _("Score: {score}").format(score=number(scenario.points(patient)))
        yield f"<b>{html_sentence(score)}</b> <small>{html_sentence(_score_parts(scenario, patient))}</small>"


def _score_parts(scenario: Scenario, patient: Patient) -> str:
    given = _("as given in the list")
    parts = [score_in_words(patient.answers, triage_of(scenario)) if patient.triaged else given]
    if bonus := scenario.points(patient) - (patient.score or 0):
        parts.append(_("Days waited ({points})").format(points=number(bonus)))
    text = " + ".join(filter(None, parts))
    return f"{text} ({_('example weights')})" if rests_on_example(scenario, patient) else text


def _fate(day: Day, patient: Patient) -> str:
    scenario, plan, live = day.plan_scenario, plan_of(day), live_scenario(day)
    reported = live.patient_by_id[patient.id]
    name = next((route.ambulance for route in plan.routes if patient.id in route.patients), None)
    if patient.id in live.tested:
        text = html_sentence(_("Tested"))
    elif reported.absent or (day.plan_record is None and live.why_unplannable(reported)):
        text, name = html_sentence(reason_text(live.why_unplannable(reported) or "")), None
    elif name:
        text = _visit(scenario, name, itineraries(by_ambulance(plan.routes)[name]), patient.id)
    elif reason := reason_details(scenario, plan).get(patient.id):
        text = f"<b>{html_sentence(_('Not planned.'))}</b> {html_sentence(reason)}"
    else:
        text = html_sentence(_("Added since the plan was made.") if day.plan_record else _("There is no plan yet."))
    notes = [_("Must visit")] * day.scenario.is_must(patient)
    if patient.ambulance:
        notes.append(_("Only by ambulance {id}").format(id=unmarked(patient.ambulance)))
    if day.plan_is_stale:
        notes.append(_("The plan is out of date."))
    note = f"<p><small>{html_sentence(' · '.join(notes))}</small></p>" if notes else ""
    return f'<div class="fate {"" if name else "unplanned"}"><p>{text}</p>{note}</div>'


def _visit(scenario: Scenario, name: str, trips: list[Itinerary], patient_id: str) -> str:
    shift = evaluate_shift(scenario, name, trips)
    stop = next(stop for stop in shift.stops if stop.patient.id == patient_id)
    chip = f'<span class="chip" style="--route:{ambulance_colours(scenario)[name]}">{html(name)}</span>'
    if stop.start_min is None:  # made when the plan was, and that report has since been taken back
        return chip
    text = _("Stop {number}, planned for {time}").format(number=stop.number, time=clock_text(stop.start_min))
    likely = _("Likely: {span}").format(span=span_text(shift.likely_spans[patient_id]))
    return f"{chip} {html_sentence(text)}<br><small>{html_sentence(likely)}</small>"


def _buttons(day: Day, patient: Patient) -> None:
    is_planned = patient.id in visited_ids(plan_of(day))
    with st.container(horizontal=True, gap="xxsmall"):
        if st.button(_("By score again") if patient.must_visit else _("Must visit"), key="card_must"):
            acts.set_must(day, patient, not patient.must_visit)
            st.rerun()
        if st.button(_("Allow a visit") if patient.excluded else _("Leave out"), key="card_leave_out"):
            acts.set_excluded(day, patient, not patient.excluded)
            st.rerun()
        if can_move(day, patient.id):
            label = _("Move") if is_planned else _("Add to a route")
            st.button(label, key="card_move", on_click=selection.set_task, args=(day, "move"))
        st.button(_("Correct the position"), key="card_place", on_click=selection.set_task, args=(day, "place"))
        if fresh_plan(day) and not is_planned and st.button(_("What would a visit cost?"), key="card_cost"):
            visit_cost.ask(day, patient)
    if not is_planned:
        visit_cost.answer(day, patient)


def _next_at_this_place(day: Day, patient: Patient) -> None:
    """The map has one mark for a household, and for those placed at the centre of one quarter."""

    def is_here(other: Patient) -> bool:
        is_at_its_point = patient.lat is not None and (other.lat, other.lon) == (patient.lat, patient.lon)
        return is_at_its_point or is_same_stop(patient, other)

    here = [other.id for other in day.scenario.patients if other is patient or is_here(other)]
    if len(here) > 1:
        at = here.index(patient.id) + 1
        label = _("Patient {part} of {whole} at this place: see the next").format(part=at, whole=number(len(here)))
        st.button(label, type="tertiary", on_click=selection.select, args=(day, "patient", here[at % len(here)]))
