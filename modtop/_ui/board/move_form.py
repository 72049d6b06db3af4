"""Moving a stop from the patient's card, which offers more than dragging does."""

import streamlit as st

from modtop._errors import InputError
from modtop._i18n import _, number
from modtop._model.evaluation import spare_minutes
from modtop._model.plan import by_ambulance
from modtop._model.scenario import Patient
from modtop._model.trips import itineraries
from modtop._planning.hand_edits import Move
from modtop._planning.hand_moves import numbered_stops, stop_of
from modtop._planning.office.live import live_scenario, plan_of
from modtop._planning.office.progress import is_overtaken
from modtop._ui.board import acts, selection
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import html_sentence, isolated, show_error


def can_move(day: Day, patient_id: str) -> bool:
    live = live_scenario(day)
    patient = live.patient_by_id.get(patient_id)
    if patient is None or patient_id in live.tested:
        return False
    return live.why_unplannable(patient) in (None, "excluded", "under_threshold") and bool(
        fresh_plan(day) or is_overtaken(day)
    )


def offer_form(day: Day, refused: Move) -> None:
    """Opens the form on a drop that would break a rule, since the form can make room."""
    selection.set_task(day, "move")
    st.session_state.update(move_to=refused.ambulance, move_position=refused.position or 0, move_room=False)


def move_form(day: Day, patient: Patient) -> None:
    wanted = _inputs(day, patient)
    is_allowed = wanted is not None and _show_price(day, wanted)
    with st.container(horizontal=True, gap="xxsmall"):
        if st.button(_("Move"), key="move_confirm", disabled=not is_allowed) and wanted:
            if acts.move(wanted, plan_id(day)):
                selection.set_task(day, "")
            st.rerun()
        st.button(_("Cancel"), type="tertiary", on_click=selection.set_task, args=(day, ""))


def _inputs(day: Day, patient: Patient) -> Move | None:
    scenario, plan, is_rule = day.plan_scenario, plan_of(day), is_overtaken(day)

    def title(name: str) -> str:
        if is_rule or name not in scenario.ambulance_by_id:
            return isolated(name)
        left = number(spare_minutes(scenario, name, plan.routes))
        return _("{id} ({minutes} min to spare)").format(id=isolated(name), minutes=left)

    fleet = [name for name, a in live_scenario(day).ambulance_by_id.items() if not a.crew.out_of_service]
    target = st.selectbox(_("To ambulance"), fleet, None, title, key="move_to", placeholder=_("Choose an ambulance"))
    if target is None or is_rule or day.plan_is_stale:
        return None if target is None else Move(patient.id, target, keep=True)
    trips = itineraries(by_ambulance(plan.routes).get(target, ()))
    places = range(len(numbered_stops(scenario, trips, stop_of(scenario, patient.id))) + 2)
    position = st.selectbox(_("As stop number"), places, 0, lambda at: str(at or _("Quickest")), key="move_position")
    make_room = st.checkbox(_("If needed, leave out that route's least urgent stops"), key="move_room")
    keep = st.checkbox(_("Keep it so when optimizing again"), value=True, key="move_keep")
    return Move(patient.id, target, position or None, keep, make_room)


def _show_price(day: Day, wanted: Move) -> bool:
    try:
        st.html(f'<p class="outcome" role="status">{html_sentence(acts.price(day, wanted))}</p>')
    except InputError as error:
        show_error(error)
        return False
    return True
