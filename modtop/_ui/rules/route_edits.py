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
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import with_lock, with_patient_fields, with_tie, without_lock
from modtop._ui.shared import state
from modtop._ui.shared.edits import bound_to_day, save
from modtop._ui.shared.map.view import show_map
from modtop._ui.shared.plan_parts import fresh_plan, patient_picker
from modtop._ui.shared.text import isolated, plain, unmarked


def routes_tab(day: state.Day) -> None:
    plan = fresh_plan(day)
    controls, picture = st.columns([2, 3], gap="medium")
    with controls:
        _locks(day)
        if plan is None:
            return
        st.subheader(_("Move a stop by hand"), anchor=False)
        plannable = [patient for patient in day.scenario.patients if not day.scenario.why_unplannable(patient)]
        if patient := patient_picker(_("Patient to move"), day.scenario, plannable, "moved_patient"):
            _move_inputs(day.scenario, plan, patient)
    with picture:
        text = _("The plan scores {score}. Patients visited: {count}.")
        st.write(plain(text.format(score=number(plan.score), count=number(len(visited_ids(plan))))))
        show_map(day.scenario, plan, key="rules_map", height=440)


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
        # A move by hand drops the patient's earlier tie. With `keep`, it also replaces must-visit and excluded.
        scenario = with_tie(day.scenario, patient_id, None)
        before = _required_plan(day)
        plan = move_stop(scenario, before, patient_id, target, position, make_room=make_room)
        displaced[:] = sorted(scenario.patient_by_id[name].label for name in visited_ids(before) - visited_ids(plan))
        if keep:
            rules = {"ambulance": target, "must_visit": target is not None, "excluded": target is None}
            scenario = with_patient_fields(scenario, stop_of(scenario, patient_id), **rules)
        return scenario, replace(plan_of_routes(scenario, plan.routes), algorithm=plan.algorithm)

    if save(change):
        left_out = _("No longer visited: {names}.").format(names=", ".join(map(isolated, displaced)))
        st.toast(plain(left_out if displaced else _("The stop was moved.")), duration="long")


def _required_plan(day: state.Day) -> Plan:
    if plan := fresh_plan(day):
        return plan
    raise InputError(_("The plan is out of date."))
