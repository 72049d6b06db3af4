"""The tab that starts tomorrow from today."""

from datetime import date, timedelta

import streamlit as st

from modtop._geo.travel.travel_times import as_following_day
from modtop._i18n import _, date_text, number
from modtop._model.plan import Plan
from modtop._planning.during_day.tomorrow import tomorrow
from modtop._planning.why.limits import listed
from modtop._ui.shared import state
from modtop._ui.shared.plan_parts import patient_table
from modtop._ui.shared.text import plain


def tomorrow_tab(day: state.Day, plan: Plan) -> None:
    scenario = day.scenario
    only_ticked = any(crew.done for crew in scenario.crews) and not st.checkbox(
        _("Count planned visits that are not ticked off as done"), key="count_unticked"
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(_("Name of the new day"), date_text(date.today() + timedelta(days=1)), width=260)
        label = _("Bonus for each day waited (points)")
        bonus = st.number_input(label, 0.0, 1e9, float(scenario.waiting_bonus), 1.0, "%g", key="next_bonus", width=280)
        next_day = tomorrow(scenario, plan, name, bonus, trust_plan=not only_ticked)
        if st.button(_("Start tomorrow"), icon=":material/arrow_forward:"):
            state.new_day(as_following_day(next_day))
            st.switch_page("pages/plan.py")
    text = _("Patients carried over: {count}. Today stays in the history. Check tomorrow's capacities and fleet.")
    st.caption(plain(text.format(count=number(len(next_day.patients)))))
    if excluded := [patient.label for patient in next_day.patients if patient.excluded]:
        text = _("Still excluded tomorrow, until you change that in Rules: {names}.")
        st.warning(plain(text.format(names=listed(excluded))))
    if patients := sorted(next_day.patients, key=next_day.points, reverse=True):
        patient_table(patients, {_("Days waited"): lambda p: p.days_waited, _("With the bonus"): next_day.points})
