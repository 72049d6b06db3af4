"""The Rules page's tab for moving a stop by hand and for locking routes."""

from dataclasses import replace

import streamlit as st

from modtop._errors import InputError
from modtop._i18n import _, number
from modtop._model.evaluation import spare_minutes
from modtop._model.plan import Plan, by_ambulance, visited_ids
from modtop._model.scenario import Patient, Scenario
from modtop._model.trips import itineraries
from modtop._planning.hand_moves import move_stop, numbered_stops, stop_of
from modtop._planning.office.live import live_scenario
from modtop._planning.office.progress import is_overtaken
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import checked, with_lock, with_patient_fields, with_tie, without_lock
from modtop._ui.shared import state
from modtop._ui.shared.edits import bound_to_day, save
from modtop._ui.shared.map.view import show_map
from modtop._ui.shared.plan_parts import fresh_plan, patient_picker
from modtop._ui.shared.text import isolated, plain, unmarked


def routes_tab(day: state.Day) -> None:
    plan, live = fresh_plan(day), live_scenario(day)
    controls, picture = st.columns([2, 3], gap="medium")
    with controls:
        _locks(day)
        if plan is None:
            return
        st.subheader(_("Move a stop by hand"), anchor=False)
        movable = [p for p in live.patients if not live.why_unplannable(p) and p.id not in live.tested]
        patient = patient_picker(_("Patient to move"), live, movable, "moved_patient")
        if patient and is_overtaken(day):
            _tie_inputs(live, patient)
        elif patient:
            _move_inputs(day.scenario, plan, patient)
    with picture:
        text = _("The plan scores {score}. Patients planned: {count}.")
        st.write(plain(text.format(score=number(plan.score), count=number(len(visited_ids(plan))))))
        show_map(day.scenario, plan, key="rules_map", height=440, live=live)


def _locks(day: state.Day) -> None:
    fleet = day.scenario.ambulance_by_id
    locked = [name for name, ambulance in fleet.items() if ambulance.crew.locked is not None]
    st.multiselect(
        _("Locked routes"),
        list(fleet) if fresh_plan(day) else locked,
        locked,
        format_func=unmarked,
        placeholder=_("None"),
        help=_("Optimize keeps a locked route exactly as it is."),
        **bound_to_day(day, "locks", locked, lambda latest, names: _with_locks(latest, locked, names)),
    )


def _with_locks(day: state.Day, before: list[str], after: list[str]) -> tuple[Scenario, Plan | None]:
    """Locks and unlocks routes. No route changes, so an up-to-date plan is saved again and stays up to date."""
    scenario, plan = day.scenario, fresh_plan(day)
    for name in set(before) - set(after):
        scenario = without_lock(scenario, name)
    for name in sorted(set(after) - set(before)):
        scenario = with_lock(scenario, _required_plan(day), name)
    return scenario, plan and replace(plan_of_routes(scenario, plan.routes), algorithm=plan.algorithm)


def _move_inputs(scenario: Scenario, plan: Plan, patient: Patient) -> None:
    trips = {name: itineraries(own) for name, own in by_ambulance(plan.routes).items()}
    moved = stop_of(scenario, patient.id)
    if present := next((route.ambulance for route in plan.routes if patient.id in route.patients), None):
        now = next(n for n, stop in enumerate(numbered_stops(scenario, trips[present]), 1) if patient.id in stop)
        st.caption(plain(_("Now stop {number} of ambulance {id}.").format(number=now, id=isolated(present))))
    else:
        st.caption(_("Now not visited."))
    if len(moved) > 1:
        names = ", ".join(isolated(scenario.patient_by_id[name].label) for name in moved)
        st.caption(plain(_("The household moves as one: {names}.").format(names=names)))

    def title(name: str) -> str:
        if not name:
            return _("None: leave the patient out")
        left = spare_minutes(scenario, name, plan.routes)
        return _("{id} ({minutes} min to spare)").format(id=isolated(name), minutes=number(left))

    with st.container(horizontal=True):
        target = st.selectbox(_("To ambulance"), [*scenario.ambulance_by_id, ""], format_func=title, key="move_to")
        others = numbered_stops(scenario, trips.get(target, ()), moved)
        position = st.selectbox(
            _("As stop number"),
            range(len(others) + 2),
            format_func=lambda position: str(position or _("Quickest")),
            disabled=not target,
            key="move_position",
            width=150,
        )
    keep = st.checkbox(_("Keep it so when optimizing again"), value=True, key="move_keep")
    if keep and not target:
        st.caption(_("The patient will be excluded, on the following days too, until you change that in Rules."))
    make_room = st.checkbox(_("If needed, leave out that route's least urgent stops"), key="move_room")
    move = (patient.id, target or None, position or None, keep, make_room)
    st.button(_("Move"), type="primary", on_click=_move, args=move)


def _move(patient_id: str, target: str | None, position: int | None, keep: bool, make_room: bool) -> None:
    displaced: list[str] = []

    def change(day: state.Day) -> tuple[Scenario, Plan]:
        if is_overtaken(day):
            raise InputError(_("The day has changed since this was worked out. Ask again."))
        # A move by hand drops the patient's earlier tie. With `keep`, it also replaces must-visit and excluded.
        scenario = with_tie(day.scenario, patient_id, None)
        before = _required_plan(day)
        plan = move_stop(scenario, before, patient_id, target, position, make_room=make_room)
        displaced[:] = sorted(scenario.patient_by_id[name].label for name in visited_ids(before) - visited_ids(plan))
        if keep:
            scenario = _kept_so(scenario, patient_id, target)
        return scenario, replace(plan_of_routes(scenario, plan.routes), algorithm=plan.algorithm)

    if save(change):
        left_out = _("No longer visited: {names}.").format(names=", ".join(map(isolated, displaced)))
        st.toast(plain(left_out if displaced else _("The stop was moved.")), duration="long")


def _kept_so(scenario: Scenario, patient_id: str, target: str | None) -> Scenario:
    rules = {"ambulance": target, "must_visit": target is not None, "excluded": target is None}
    return with_patient_fields(scenario, stop_of(scenario, patient_id), **rules)


def _tie_inputs(live: Scenario, patient: Patient) -> None:
    """Only a re-plan knows where the crews are by now, so the move is saved as a rule for it to keep."""

    def title(name: str) -> str:
        return unmarked(name) or _("None: leave the patient out")

    def change(day: state.Day) -> tuple[Scenario, None]:
        if patient.id in live_scenario(day).tested:
            raise InputError(_("Patient {id} is already tested.").format(id=patient.id))
        return checked(_kept_so(day.scenario, patient.id, target or None)), None

    def move() -> None:
        if save(change):
            st.toast(_("Saved. Re-plan to bring it to the crews."))

    in_service = [name for name, ambulance in live.ambulance_by_id.items() if not ambulance.crew.out_of_service]
    target = st.selectbox(_("To ambulance"), [*in_service, ""], format_func=title, key="tie_to")
    st.caption(_("The crews are on their way, so the move is saved as a rule, which the next re-plan keeps."))
    if not target:
        st.caption(_("The patient will be excluded, on the following days too, until you change that in Rules."))
    st.button(_("Move"), type="primary", on_click=move)


def _required_plan(day: state.Day) -> Plan:
    if plan := fresh_plan(day):
        return plan
    raise InputError(_("The plan is out of date."))
