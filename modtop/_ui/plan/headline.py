"""What stands above the Plan page's map: a sentence on the plan, and links to those whom it does not account for."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from modtop._i18n import _, language, number
from modtop._intake.triage import example_note
from modtop._model.plan import Plan
from modtop._planning.warnings import rule_warnings
from modtop._planning.why.limits import limit_sentence, musts_sentence
from modtop._planning.why.set_aside import overtaking_sentence, set_aside
from modtop._server import kernels
from modtop._store.accounts.actor import may
from modtop._ui.plan import under_way
from modtop._ui.shared.editing.households import households_hint
from modtop._ui.shared.editing.sample_resources import ask_after_calls
from modtop._ui.shared.patient_groups import group_link
from modtop._ui.shared.polling import POLL_SECONDS, keep_fresh, plan_id
from modtop._ui.shared.searching import jobs, plan_search
from modtop._ui.shared.searching.search_setting import search_news, with_setting
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import errors_shown, html_sentence

_QUIET_POLL_SECONDS = 10  # before the crews start, only a colleague can change the day
_NEWS = "headline"
_STARTED = "search_started"


@st.fragment(key=_NEWS)
def news(day: Day, searching: bool) -> None:
    """The search's progress, or else the headline, which refreshes itself since someone else may change the day."""
    has_started = st.session_state.pop(_STARTED, False)
    if search_news(day, searching or has_started):
        _links(day, None)
    else:
        seconds = POLL_SECONDS if day.is_under_way else _QUIET_POLL_SECONDS if _can_optimize(day) else 1
        keep_fresh(day, partial(_headline, day), seconds)


def show_search_started() -> None:
    """Ends a widget's callback by drawing only `news`."""
    st.session_state[_STARTED] = True
    st.rerun(_NEWS)


def cautions(day: Day) -> None:
    """The first of the rules that cannot be met, and the questions that await an answer."""
    with st.container(key="plan_cautions", horizontal=True, vertical_alignment="center", gap="xsmall"), errors_shown():
        if warnings := _kept(day, "warnings", lambda: rule_warnings(day.scenario)):
            _notice("caution", warnings[0])
        if len(warnings) > 1 and may("plan"):
            label = _("Other warnings, in Rules: {count}").format(count=number(len(warnings) - 1))
            st.page_link("pages/rules.py", label=label, icon=":material/warning:")
        households_hint(day.scenario)
        ask_after_calls(day)


def _headline(shown: Day, day: Day) -> None:
    record = day.plan_record
    is_replaced = plan_id(day) != plan_id(shown)
    fresh = None
    if day.is_under_way != shown.is_under_way or (is_replaced and day.is_under_way):
        st.rerun()  # the page must show what the crews are following
    elif is_replaced:
        _offer_other_plan()
    elif day.is_under_way:
        under_way.news(shown, day)
    elif not may("plan") and (record is None or day.plan_is_stale):
        _notice("outdated", _("The plan is out of date.") if record else _("There is no plan yet."))
    elif record is None and day.scenario.patients:
        _notice("limit", _("There is no plan yet. Click Optimize to plan the day."))
    elif record is None:
        _notice("limit", _("There are no patients on the list."))
    elif day.plan_is_stale:
        _notice("outdated", _("This plan is out of date: the day has changed since it was made. Click Optimize."))
    else:
        fresh = record.plan
        _findings(day, fresh)
    _links(day, fresh)
    if may("plan") and not shown.is_under_way and not _can_optimize(shown):
        st.caption(jobs.preparing_text())


def _findings(day: Day, plan: Plan) -> None:
    scenario = day.scenario
    sentences = _kept(day, "limit", lambda: [limit_sentence(scenario, plan), overtaking_sentence(scenario, plan)])
    _notice("limit", " ".join(filter(None, sentences)))
    if musts := musts_sentence(scenario, plan):
        _notice("unmet", musts)


def _links(day: Day, plan: Plan | None) -> None:
    counts = _kept(day, "groups", lambda: {group: len(found) for group, found in set_aside(day.scenario).items()})
    note = example_note(day.scenario)
    if not counts and not note:
        return
    with st.container(key="plan_groups", horizontal=True, vertical_alignment="center", gap=None):
        for group, count in counts.items():
            group_link(group, count)
            if group == "under_threshold" and plan and day.plan_fits and may("plan"):
                _offer_spare_room(day, plan)
        if note and may("take_calls"):
            st.page_link("pages/call.py", label=_("Example weights"), help=note, query_params={"weights": "open"})
        elif note:
            st.caption(_("Example weights"), help=note, width="content")


def _offer_spare_room(day: Day, plan: Plan) -> None:
    from modtop._planning.spare_room import has_spare_room, with_spare_room_used

    if not _kept(day, "room", lambda: has_spare_room(day.scenario, plan)):
        return
    meaning = _(
        "Adds those who fit, and keeps everyone who is planned. In later searches they compete by their scores. "
        "Undo takes it back."
    )
    if st.button(_("Visit them too"), key="visit_under_threshold", help=meaning):
        plan_search.start_edit(day, with_setting(day, partial(with_spare_room_used, day.scenario, plan)))
        st.rerun()


def _kept(day: Day, name: str, compute: Callable[[], Any]) -> Any:
    """Worked out once for each state of the day: on a large day that takes as long as the rest of the page."""
    key = day.day_id, day.revision, None if name == "warnings" else plan_id(day), language.get()
    kept = st.session_state.setdefault("plan_headline", {})
    if name not in kept or kept[name][0] != key:
        kept[name] = key, compute()
    return kept[name][1]


def _can_optimize(day: Day) -> bool:
    return kernels.are_ready(kernels.needed(day.scenario))


def _offer_other_plan() -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        _notice("outdated", _("Someone else has changed this day's plan."))
        if st.button(_("Show it"), key="show_other_plan"):
            st.rerun()


def _notice(kind: str, text: str) -> None:
    st.html(f'<p class="notice {kind}" role="status">{html_sentence(text)}</p>')
