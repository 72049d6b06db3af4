"""The edits made on the board. Each is one step of Undo, and keeps the routes wherever it can."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Patient, Scenario
from modtop._planning.hand_edits import Move, as_rule, move_sentence, moved, tried
from modtop._planning.hand_moves import same_routes, stop_of
from modtop._planning.office.live import live_scenario, plan_of
from modtop._planning.office.progress import is_overtaken
from modtop._planning.rules import checked, with_patient_fields
from modtop._ui.shared import state
from modtop._ui.shared.editing import edits
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.searching.search_setting import optimize_now
from modtop._ui.shared.text import html_sentence

_OUTCOME = "board_outcome"


def price(day: state.Day, wanted: Move) -> str:
    """What the move would do. Raises InputError with the rule that it would break."""
    if is_overtaken(day):
        _as_rule(day, wanted)
        return _("The crews are on their way, so the move is saved as a rule, which the next re-plan keeps.")
    plan = _required_plan(day)
    return move_sentence(day.scenario, plan, tried(day.scenario, plan, wanted), wanted)


def move(wanted: Move, shown_plan: int | None) -> bool:
    outcome = ""

    def change(day: state.Day) -> tuple[Scenario, Plan | None]:
        nonlocal outcome
        if is_overtaken(day):  # only a re-plan knows where the crews are by now
            outcome = _("Saved. Re-plan to bring it to the crews.")
            return _as_rule(day, wanted), None
        if plan_id(day) != shown_plan:
            raise InputError(_("The plan has changed meanwhile. Look at the new one, and try again."))
        scenario, plan = moved(day.scenario, _required_plan(day), wanted)
        outcome = move_sentence(scenario, plan_of(day), plan, wanted)
        return scenario, plan

    if is_saved := edits.save(change):
        st.session_state[_OUTCOME] = outcome
    return is_saved


def set_must(day: state.Day, patient: Patient, must: bool) -> None:
    is_planned = patient.id in visited_ids(plan_of(day))
    fields = {"must_visit": must, "excluded": False}
    change_day(lambda s: with_patient_fields(s, [patient.id], **fields), keeps_routes=is_planned or not must)


def set_excluded(day: state.Day, patient: Patient, excluded: bool) -> None:
    is_planned = patient.id in visited_ids(plan_of(day))
    if excluded and is_planned and fresh_plan(day) and len(stop_of(day.scenario, patient.id)) == 1:
        move(Move(patient.id, None, keep=True), plan_id(day))
        return
    fields = {"must_visit": False, "excluded": excluded, "ambulance": None}
    change_day(lambda s: with_patient_fields(s, [patient.id], **fields), keeps_routes=excluded and not is_planned)


def change_day(change: Callable[[Scenario], Scenario], *, keeps_routes: bool = False) -> bool:
    """Saves a change. Unless the routes can stay, the day is optimized again, or awaits a re-plan if under way."""

    def edit(day: state.Day) -> tuple[Scenario, Plan | None]:
        scenario, plan = checked(change(day.scenario)), fresh_plan(day)
        if plan and keeps_routes and scenario != day.scenario and not is_overtaken(day):
            with suppress(InputError):
                return scenario, same_routes(scenario, plan)
        return scenario, None

    if not edits.save(edit):
        return False
    day = state.current()
    if day.plan_is_stale and day.is_under_way:
        st.session_state[_OUTCOME] = _("Saved. Re-plan to bring it to the crews.")
    elif day.plan_is_stale:
        optimize_now(day)
    return True


def show_outcome() -> None:
    if outcome := st.session_state.pop(_OUTCOME, ""):
        st.html(f'<p class="outcome" role="status">{html_sentence(outcome)}</p>')


def _required_plan(day: state.Day) -> Plan:
    if plan := fresh_plan(day):
        return plan
    raise InputError(_("The plan is out of date. Optimize first."))


def _as_rule(day: state.Day, wanted: Move) -> Scenario:
    live = live_scenario(day)
    if wanted.patient in live.tested:
        raise InputError(_("Patient {id} is already tested.").format(id=wanted.patient))
    if (ambulance := live.ambulance_by_id.get(wanted.ambulance or "")) and ambulance.crew.out_of_service:
        raise InputError(_("Ambulance {id} is out of service.").format(id=ambulance.id))
    return checked(as_rule(day.scenario, wanted))
