"""Starting tomorrow from what today leaves over."""

from dataclasses import replace
from datetime import timedelta

import streamlit as st

from modtop._geo.travel.travel_times import as_following_day
from modtop._i18n import _, date_text, number
from modtop._planning.during_day.tomorrow import is_reported, tomorrow
from modtop._planning.office import live
from modtop._planning.office.addresses import with_saved_doors
from modtop._planning.why.limits import listed
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.plan_parts import patient_table
from modtop._ui.shared.text import plain


def tomorrow_section(day: state.Day) -> None:
    scenario = live.live_scenario(day)
    label = _("Count unreported planned visits as done")
    trust_plan = st.checkbox(label, key="count_unreported") if is_reported(scenario) else False
    with st.container(horizontal=True, vertical_alignment="bottom"):
        date = live.following_date(scenario)
        if date:
            date = st.date_input(_("Date of the new day"), date, format="DD/MM/YYYY", width=200)
        usual_name = date_text(date or live.city_now().date() + timedelta(days=1))
        name = st.text_input(_("Name of the new day"), usual_name, width=260)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = _("Bonus for each day waited (points)")
        bonus = st.number_input(label, 0.0, 1e9, float(scenario.waiting_bonus), 1.0, "%g", key="next_bonus", width=280)
        next_day = replace(tomorrow(scenario, live.plan_of(day), name, bonus, trust_plan=trust_plan), date=date)
        if may("plan") and st.button(_("Start tomorrow"), icon=":material/arrow_forward:", key="start_tomorrow"):
            state.new_day(as_following_day(with_saved_doors(next_day)))
            st.switch_page("pages/plan.py")
    text = _("Patients carried over: {count}. Today stays in the history. Check tomorrow's capacities and fleet.")
    st.caption(plain(text.format(count=number(len(next_day.patients)))))
    if excluded := [patient.label for patient in next_day.patients if patient.excluded]:
        text = _("Still excluded tomorrow, until you change that in Rules: {names}.")
        st.warning(plain(text.format(names=listed(excluded))))
    if patients := sorted(next_day.patients, key=next_day.points, reverse=True):
        patient_table(patients, {_("Days waited"): lambda p: p.days_waited, _("With the bonus"): next_day.points})
