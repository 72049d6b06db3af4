"""The History page's list of a day's plans."""

from functools import partial

import streamlit as st

from modtop._i18n import _, number
from modtop._store import history
from modtop._store.accounts.actor import may
from modtop._store.history import DaySummary, PlanSummary
from modtop._store.plans import PlanRecord
from modtop._ui.history.days import copy_name, go_to, lasting_choice, moment_text, scenario_download, show_day
from modtop._ui.shared import polling, state
from modtop._ui.shared.choices import algorithm_name
from modtop._ui.shared.downloads import download_buttons
from modtop._ui.shared.text import errors_shown, isolated, plain


def plans_section(day: DaySummary, stored: state.Day) -> None:
    plans = {plan.plan_id: plan for plan in history.list_plans(day.day_id)}
    if not plans:
        st.caption(_("This day has no plan yet."))
        return
    labels = {plan.plan_id: f"#{len(plans) - newer} · {_plan_facts(plan)}" for newer, plan in enumerate(plans.values())}
    plan_id = lasting_choice(partial(st.selectbox, _("Plans of this day")), f"history_plan_{max(plans)}", labels)
    record = history.read_plan(plan_id)
    st.caption(plain(_origin(record)))
    if not may("plan"):
        return
    is_followed = stored.is_under_way and plan_id == polling.plan_id(stored)
    if stored.is_under_way:
        st.caption(_("The crews have started on the day's plan. Only a re-plan can replace it."))
    with st.container(horizontal=True, gap="small"):
        label = _("Make it the day's plan")
        if st.button(label, key=f"open_plan_{plan_id}", icon=":material/history:", disabled=stored.is_under_way):
            go_to(history.choose_plan(plan_id, state.browser_id()))
        copy_help = _("Makes a new day with this plan, and with the patients and settings that it was made from.")
        if st.button(_("Copy to a new day"), key=f"copy_{plan_id}", icon=":material/content_copy:", help=copy_help):
            show_day(history.copy_plan(plan_id, copy_name(record.name or day.name)))
        if st.button(_("Rename the plan"), key=f"rename_plan_{plan_id}", icon=":material/edit:"):
            st.dialog(_("Rename the plan"))(_ask_for_name)(record)
        if st.button(
            _("Delete the plan"), key=f"delete_plan_{plan_id}", icon=":material/delete:", disabled=is_followed
        ):
            st.dialog(_("Delete this plan?"))(_ask_to_delete)(plans[plan_id])
    with st.container(horizontal=True, gap="small"):
        download_buttons(record.scenario, record.plan, key=f"history_{plan_id}", day_id=day.day_id)
        scenario_download(_("Export its inputs"), lambda: record.scenario, day, f"plan_{plan_id}")


def _plan_facts(plan: PlanSummary) -> str:
    figures = _("Score {score} · {planned} of {patients} planned").format(
        score=number(plan.score), planned=number(plan.planned), patients=number(plan.patients)
    )
    return f"{isolated(plan.name) if plan.name else moment_text(plan.made_at)} · {figures}"


def _origin(record: PlanRecord) -> str:
    made, settings = f"{moment_text(record.made_at)} · modtop {record.version}", record.settings
    if settings is None:
        return f"{made} · {_('Changed after the search')}"
    search = _("Algorithm {algorithm} · {seconds} s · seed {seed} · threads {threads}").format(
        algorithm=algorithm_name(settings.algorithm),
        seconds=number(record.plan.search_seconds, 1),
        seed=settings.seed,
        threads=settings.threads,
    )
    return f"{made} · {search}"


def _ask_for_name(record: PlanRecord) -> None:
    with st.form("rename_plan", border=False):
        name = st.text_input(_("Name"), record.name, max_chars=200)
        if st.form_submit_button(_("Save"), type="primary"):
            with errors_shown():
                history.rename_plan(record.plan_id, name.strip())
                st.rerun()


def _ask_to_delete(plan: PlanSummary) -> None:
    st.text(_plan_facts(plan))
    st.write(_("The plan will be deleted for everyone. This cannot be undone."))
    if st.button(_("Delete for everyone"), type="primary"):
        with errors_shown():
            history.delete_plan(plan.plan_id)
            st.rerun()
