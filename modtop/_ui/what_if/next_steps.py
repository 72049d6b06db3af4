"""The tabs that rank the next steps, and that say what it takes to visit everyone above a score."""

import streamlit as st

from modtop._i18n import _, ngettext, number
from modtop._model.plan import visited_ids
from modtop._planning.what_if.comparison import signed
from modtop._planning.what_if.next_steps import RankedStep, Ranking, rank_next_steps
from modtop._planning.what_if.what_it_takes import what_it_takes
from modtop._planning.why.limits import musts_lost_sentence
from modtop._ui.shared import state
from modtop._ui.shared.searching import studies
from modtop._ui.shared.searching.search_setting import setting_button
from modtop._ui.shared.text import plain


def next_steps_tab(day: state.Day) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(_("Rank the next steps"), type="primary"):
            studies.start(day, "steps", lambda plan, monitor: rank_next_steps(day.scenario, plan, monitor))
        setting_button(day)
        text = _("Tries one more ambulance, more tests or more time, and moving resources between sites.")
        more = _("Where they could help, also a later closing time and a further trip.")
        st.caption(f"{text} {more}" if day.scenario.has_timed_rules else text)
    ranking = studies.answer(day, "steps", _("Trying each step…"))
    if ranking is None:
        return
    studies.offer_baseline(day, ranking.baseline)
    additions = [ranked for ranked in ranking.steps if ranked.step.source is None]
    moves = [ranked for ranked in ranking.steps if ranked.step.source and (ranked.musts, ranked.gain) > (0, 0)]
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader(_("With more resources"), anchor=False)
        _steps(day, ranking, additions, "addition")
    with right:
        st.subheader(_("With what you have"), anchor=False)
        _steps(day, ranking, moves, "move")
        if not moves:
            st.write(_("No move that was tried gains anything."))


def _steps(day: state.Day, ranking: Ranking, steps: list[RankedStep], key: str) -> None:
    for index, ranked in enumerate(steps):
        gains = (ranked.musts, ranked.gain) > (0, 0)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            points = ngettext("{count} point", "{count} points", ranked.gain).format(count=signed(ranked.gain))
            st.markdown(f":green[**{plain(points)}**]" if gains else f":gray[{_('No gain')}]", width=100)
            more = _("Patients: {count}").format(count=signed(ranked.patients)) if ranked.patients else ""
            if ranked.musts:
                more = _("Must-visits met: {count}").format(count=signed(ranked.musts))
            text = plain(ranked.step.text(day.scenario)) + (f" :gray[· {plain(more)}]" if more else "")
            if lost := musts_lost_sentence(day.scenario, ranking.musts_lost(ranked)):
                text += f" :red[· {plain(lost)}]"
            st.markdown(text, width="stretch")
            if gains:
                st.button(
                    _("Adopt"), key=f"{key}_{index}", on_click=studies.adopt, args=(day, ranked.problem, ranked.plan)
                )


def what_it_takes_tab(day: state.Day) -> None:
    scores = sorted(patient.score for patient in day.scenario.patients if patient.score is not None)
    usual = float(round(scores[len(scores) * 3 // 4])) if scores else 0.0
    with st.container(horizontal=True, vertical_alignment="bottom"):
        above = st.number_input(
            _("Visit everyone above a score of"), 0.0, 1e9, usual, 5.0, "%g", key="above", width=260
        )
        if st.button(_("Work out what it takes"), type="primary"):
            studies.start(day, "needs", lambda plan, monitor: what_it_takes(day.scenario, plan, above, monitor))
        setting_button(day)
    needs = studies.answer(day, "needs", _("Looking for what is enough…"))
    if needs is None:
        return
    for sentence in needs.sentences():
        st.write(plain(sentence))
    for index, (way, column) in enumerate(zip(needs.ways, st.columns(2), strict=False)):
        with column.container(border=True):
            parts = list(way.change.parts(day.scenario)) or [_("Make them must-visits, with today's resources")]
            st.markdown("\n".join(f"- {plain(part)}" for part in parts))
            planned = _("Patients planned: {count}.").format(count=number(len(visited_ids(way.plan))))
            st.caption(plain(f"{needs.outcome(way)} {planned}"))
            st.button(_("Adopt"), key=f"way_{index}", on_click=studies.adopt, args=(day, way.problem, way.plan))
