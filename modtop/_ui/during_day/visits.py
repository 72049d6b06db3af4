"""The tabs in which the day's events are entered: visits ticked off, breakdowns, cuts and new callers."""

import streamlit as st

from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import evaluate_routes
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.reports import Outcome
from modtop._model.scenario import Patient, Scenario
from modtop._planning.during_day.entering import due_by, said_of_patients
from modtop._planning.during_day.following import with_reports
from modtop._planning.during_day.remaining import pending_stops
from modtop._planning.during_day.whereabouts import whereabouts
from modtop._planning.rules import with_crew, with_patient_fields
from modtop._planning.what_if.changes import Change
from modtop._ui.shared import state
from modtop._ui.shared.edits import bound, save
from modtop._ui.shared.plan_parts import patient_text, table
from modtop._ui.shared.text import isolated, plain, unmarked


def visits_tab(day: state.Day, plan: Plan, now_min: int) -> None:
    routes = by_ambulance(route for route in plan.routes if route.ambulance in day.scenario.ambulance_by_id)
    if not routes:
        st.write(_("No ambulance leaves its depot."))
        return
    stops, fleet = st.columns([3, 2], gap="large")
    with stops:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox(_("Ambulance"), list(routes), format_func=unmarked, key="ticked_route", width=180)
            st.button(
                _("Tick all visits due by {time} as done").format(time=clock_text(now_min)),
                key="tick_all",
                help=_("For all ambulances."),
                on_click=_tick_all,
                args=(plan, now_min),
            )
        _stops(day, plan, routes[name])
    with fleet:
        _fleet(day.scenario, plan, routes, now_min)


def _tick_all(plan: Plan, now_min: int) -> None:
    save(
        lambda latest: (
            with_reports(
                latest.scenario, plan, due_by(latest.scenario, plan, now_min, latest.scenario.ambulance_by_id)
            ),
            None,
        )
    )


def _stops(day: state.Day, plan: Plan, routes: list[Route]) -> None:
    (shift,) = evaluate_routes(day.plan_scenario, routes).values()
    for trip, route in zip(shift.trips, routes, strict=True):
        with st.container(gap="xsmall"):
            for stop in trip.stops:
                if patient := day.scenario.patient_by_id.get(stop.patient.id):
                    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                        st.markdown("–" if stop.start_min is None else clock_text(stop.start_min), width=50)
                        st.markdown(plain(patient_text(patient)), width="stretch")
                        _tick(day, plan, route, patient)
        hospital = day.plan_scenario.hospital_by_id[route.hospital]
        texts = [_("Then to {name}, at {time}.").format(name=isolated(hospital.label), time=clock_text(trip.end_min))]
        if trip.break_at_min is not None:
            texts.insert(0, _("Break at {time}.").format(time=clock_text(trip.break_at_min)))
        st.caption(plain(" ".join(texts)))


def _tick(day: state.Day, plan: Plan, route: Route, patient: Patient) -> None:
    def change(scenario: Scenario, status: Outcome) -> Scenario:
        return with_reports(scenario, plan, said_of_patients(scenario, plan, {patient.id: status}, 1e6))

    titles = {"pending": _("To do"), "done": _("Done"), "absent": _("Absent")}
    is_done = patient.id in day.scenario.ambulance_by_id[route.ambulance].crew.done
    status = "done" if is_done else "absent" if patient.absent else "pending"
    st.segmented_control(
        _("Visit"),
        list(titles),
        default=status,
        required=True,
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        **bound(day, f"tick_{patient.id}", status, change),
    )


def _fleet(scenario: Scenario, plan: Plan, routes: dict[str, list[Route]], now_min: int) -> None:
    titles = {
        "standing": _("Ready"),
        "late": _("Late, or a tick is missing"),
        "waiting": _("Waiting for its next visit"),
        "to_patient": _("On its next visit"),
        "to_laboratory": _("Driving to the laboratory"),
        "delivered": _("Has delivered"),
    }
    everyone = whereabouts(scenario, plan, now_min)
    crews = [everyone[name] for name in routes]
    table(
        {
            _("Ambulance"): [unmarked(name) for name in routes],
            _("Done"): [len(found.crew.done) for found in crews],
            _("To do"): [sum(len(pending_stops(scenario, route)) for route in own) for own in routes.values()],
            _("At {time}").format(time=clock_text(now_min)): [
                _("Out of service") if f.crew.out_of_service else titles[f.state] for f in crews
            ],
        }
    )


def events_tab(day: state.Day) -> None:
    scenario = day.scenario
    out = [name for name, ambulance in scenario.ambulance_by_id.items() if ambulance.crew.out_of_service]

    def with_out(latest: Scenario, names: list[str]) -> Scenario:
        for name in sorted(set(out) ^ set(names)):
            latest = with_crew(latest, name, out_of_service=name in names)
        return latest

    st.multiselect(
        _("Ambulances out of service"),
        list(scenario.ambulance_by_id),
        out,
        format_func=unmarked,
        placeholder=_("None"),
        help=_("It makes no further visit. The new plan says where its specimens must be taken."),
        width=476,
        **bound(day, "out", out, with_out),
    )
    st.markdown(f"**{_('Tests at each laboratory, for the whole day')}**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for hospital in scenario.hospitals:
            _capacity_input(day, hospital.id)
    new = scenario.patient_by_id.keys() - day.plan_scenario.patient_by_id.keys()
    st.markdown(f"**{_('New callers since the plan was made: {count}').format(count=number(len(new)))}**")
    with st.container(horizontal=True):
        st.page_link("pages/call.py", label=_("Call form"), icon=":material/call:")
        st.page_link("pages/patients.py", label=_("Upload or edit the patient list"), icon=":material/edit:")
    _absentees(day)


def _capacity_input(day: state.Day, name: str) -> None:
    hospital = day.scenario.hospital_by_id[name]

    def change(scenario: Scenario, capacity: int) -> Scenario:
        return Change(capacities={name: capacity}).applied_to(scenario)

    binding = bound(day, f"capacity_{name}", hospital.capacity, change)
    st.number_input(plain(hospital.label), 0, 10**9, hospital.capacity, width=230, **binding)


def _absentees(day: state.Day) -> None:
    absent = [patient for patient in day.scenario.patients if patient.absent]
    if absent:
        st.markdown(f"**{_('Found absent')}**")
    for patient in absent:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(patient_text(patient)), width=340)
            st.button(_("Back home: plan again"), key=f"back_{patient.id}", on_click=_bring_back, args=(patient.id,))


def _bring_back(name: str) -> None:
    save(lambda latest: (with_patient_fields(latest.scenario, [name], absent=False), None))
