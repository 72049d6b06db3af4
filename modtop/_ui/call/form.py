"""The call form: who calls, their answers, and the score that follows."""

from dataclasses import replace
from typing import Any

import streamlit as st

from modtop._errors import ModtopError
from modtop._geo.geocoding.located import Candidate, precision_text
from modtop._i18n import _, number
from modtop._intake.edits.calls import places_for, with_availability, with_caller
from modtop._intake.edits.editing import placed
from modtop._intake.edits.status import inverted_window, likely_duplicates
from modtop._intake.faults import faults_text, shortened
from modtop._intake.households import joinable
from modtop._intake.triage import blank_questions, score_parts, scored, triage_of, weight_label
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import QUESTIONS, role_label
from modtop._model.scenario import Patient, Scenario, Triage
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._planning.what_if.comparison import signed
from modtop._ui.shared import state
from modtop._ui.shared.editing.sample_warning import warn_of_synthetic_patients
from modtop._ui.shared.text import isolated, plain, show_error


def call_form(scenario: Scenario) -> None:
    person, questions, outcome = st.columns([3, 4, 3], gap="medium")
    with person:
        _person()
        _visit(scenario)
        st.text_input(role_label("note"), autocomplete="off", **_field("note"))
    with questions:
        _questions()
    with outcome, st.container(border=True):
        caller = _caller(scenario)
        _score(caller, triage_of(scenario))
        if twin := likely_duplicates([*scenario.patients, caller]).get(caller.id):
            st.warning(plain(_("This caller may already be on the list, as {id}.").format(id=isolated(twin))))
        # Never disabled: the last field typed may reach the server only with this click.
        st.button(
            _("Add the caller"), key="add_caller", type="primary", width="stretch", shortcut="Mod+Enter", on_click=_add
        )
        if refusal := st.session_state.pop("call_refusal", None):
            show_error(refusal)
        if added := st.session_state.pop("call_added", None):
            st.success(plain(added))
            _focus("name")
        warn_of_synthetic_patients(scenario)


def _focus(name: str) -> None:
    """Puts the cursor in a field, so that the next call can begin without the mouse."""
    script = f"setTimeout(() => document.querySelector('.st-key-{_key(name)} input')?.focus(), 200)"
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def _key(name: str) -> str:
    return f"call_{st.session_state.get('calls_taken', 0)}_{name}"


def _field(name: str) -> dict[str, Any]:
    """The widget arguments that make a field keep its value while the planner looks at another page."""
    return {"key": _key(name), "persist_state": "session"}


def _typed(name: str) -> str:
    return (st.session_state.get(_key(name)) or "").strip()


def _person() -> None:
    st.text_input(role_label("name"), autocomplete="off", **_field("name"))
    phone, age = st.columns([3, 2], gap="xsmall")
    phone.text_input(role_label("phone"), autocomplete="off", **_field("phone"))
    age.number_input(role_label("age"), 0, 120, None, **_field("age"))
    hint = _("Address, coordinates or map link")
    st.text_input(role_label("address"), placeholder=hint, autocomplete="off", **_field("address"))
    if address := _typed("address"):
        located = places_for(address, OfficeGeocoder())
        if located.best and not located.doubtful:
            st.caption(plain(_("Found: {place}").format(place=_described(located.best))))
        elif located.candidates:
            places = dict(enumerate(map(_described, located.candidates)))
            label = _("The address is doubtful. Which place is it?")
            st.selectbox(
                label,
                places,
                None,
                places.__getitem__,
                placeholder=_("Review it later"),
                **_field(f"place_{hash(address)}"),
            )
        else:
            st.warning(_("The address was not found. You can add the caller now, and place them later."))


def _visit(scenario: Scenario) -> None:
    hint = _("Any time, or “after 14h”, “morning”…")
    st.text_input(role_label("availability"), placeholder=hint, autocomplete="off", **_field("availability"))
    if typed := _typed("availability"):
        caller = with_availability(scenario, Patient(id="\0", score=None), typed)
        if doubts := caller.marks or list(filter(None, [inverted_window(scenario, caller)])):
            st.warning(plain(faults_text(doubts)))
        else:
            span = span_text(caller.not_before, caller.not_after) or _("any time")
            st.caption(plain(_("Read as: {span}").format(span=span)))
    hosts = {
        p.id: shortened(" · ".join(filter(None, (p.id, p.shown_name, p.household, p.shown_address))), 90)
        for p in joinable(scenario)
    }
    st.selectbox(
        role_label("household"),
        hosts,
        None,
        hosts.__getitem__,
        placeholder=_("Lives with a patient on the list…"),
        **_field("lives_with"),
    )


def _described(place: Candidate) -> str:
    return f"{isolated(place.label)} ({precision_text(place.precision)})"


def _questions() -> None:
    labels = {True: _("Yes"), False: _("No")}
    with st.container(gap=None):
        for question in QUESTIONS:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                title = role_label(question)
                st.text(title, width="stretch")
                st.radio(
                    title,
                    labels,
                    None,
                    labels.__getitem__,
                    horizontal=True,
                    label_visibility="collapsed",
                    **_field(question),
                )
    st.button(_("No to all the rest"), key="rest_no", on_click=_rest_no)


def _rest_no() -> None:
    for question in QUESTIONS:
        st.session_state[_key(question)] = bool(st.session_state.get(_key(question)))


def _caller(scenario: Scenario) -> Patient:
    address = _typed("address")
    caller = Patient(
        id="\0",  # a placeholder that no listed patient has; the real id is given on saving
        name=_typed("name"),
        phone=_typed("phone"),
        address=address,
        note=_typed("note"),
        precision="not_found",
        doubtful=bool(address),
        score=None,
        service_min=scenario.usual_visit_min,
        answers={name: st.session_state.get(_key(name)) for name in (*QUESTIONS, "age")},
        triaged=True,
    )
    if address:
        located = places_for(address, OfficeGeocoder())
        picked = st.session_state.get(_key(f"place_{hash(address)}"))
        if place := located.best if picked is None else located.candidates[picked]:
            caller = placed(caller, place.lat, place.lon, place.precision)
            caller = replace(caller, doubtful=located.doubtful and picked is None)
    return scored(with_availability(scenario, caller, _typed("availability")), triage_of(scenario))


def _score(caller: Patient, triage: Triage) -> None:
    st.metric(role_label("score"), number(caller.score or 0))
    parts = score_parts(caller.answers, triage)
    if parts:
        st.text("\n".join(f"{signed(points)}  {weight_label(name)}" for name, points in parts.items()))
    if (caller.score or 0) >= triage.threshold:
        verdict = _("At or over the threshold of {threshold}: joins the waiting list.")
    elif caller.faults or caller.score is None:
        verdict = _("Under the threshold of {threshold} so far.")
    else:
        verdict = _("Under the threshold of {threshold}: stays on the list, but is not planned.")
    st.markdown(verdict.format(threshold=number(triage.threshold)))
    if blanks := blank_questions(caller.answers):
        st.caption(_("Questions left blank: {count}. A blank is flagged, not read as no.").format(count=len(blanks)))


def _add() -> None:
    try:
        caller = _caller(state.current().scenario)
        lives_with = st.session_state.get(_key("lives_with"))
        added = state.edit(lambda latest: with_caller(latest, caller, lives_with)).scenario.patients[-1]
    except ModtopError as error:
        st.session_state["call_refusal"] = str(error)
        return
    message = _("{name} was added to the list, with the id {id}.")
    st.session_state["call_added"] = message.format(name=isolated(added.label), id=added.id)
    for key in [key for key in st.session_state if str(key).startswith(_key(""))]:
        del st.session_state[key]
    st.session_state["calls_taken"] = st.session_state.get("calls_taken", 0) + 1
