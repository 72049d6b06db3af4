"""What the patient's card and the site's card share."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from modtop._i18n import _, comma_list, number
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario, Site
from modtop._planning.office.live import plan_of
from modtop._planning.what_if.comparison import Comparison, baseline_sentence
from modtop._ui.board import selection
from modtop._ui.shared.plan_parts import overtaken_note
from modtop._ui.shared.searching import studies
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import html, html_sentence, plain

_MOST_NAMES = 5


class Answer(NamedTuple):
    """A what-if that was asked on a card. It is shown only on the card of its subject."""

    subject: Patient | Site
    comparison: Comparison

    @property
    def baseline(self) -> Plan:
        return self.comparison.baseline


def card_title(day: Day, title: str) -> None:
    with st.container(horizontal=True, wrap=False, gap=None, vertical_alignment="top", key="card_title"):
        st.html(f"<h3>{html(title)}</h3>")
        st.button(_("Close"), icon=":material/close:", type="tertiary", on_click=selection.select, args=(day,))


def show_answer(day: Day, sentence: str, comparison: Comparison) -> None:
    """A what-if's answer, and whom it adds to the plan and drops from it."""
    changes = (
        (_("Newly planned ({count}): {names}"), comparison.gained),
        (_("No longer planned ({count}): {names}"), comparison.lost),
    )
    lines = (_names(text, comparison.problem, names) for text, names in changes if names)
    st.html(f'<div class="fate answer" role="status"><p><b>{html_sentence(sentence)}</b></p>{"".join(lines)}</div>')
    if baseline := baseline_sentence(day.scenario, plan_of(day), comparison.baseline):
        st.caption(plain(baseline))
    overtaken_note(day)


def adopt_button(day: Day, label: str, comparison: Comparison) -> None:
    if st.button(label, icon=":material/check:"):
        studies.adopt(day, comparison.problem, comparison.plan)
        st.rerun()


def _names(text: str, scenario: Scenario, names: Sequence[str]) -> str:
    labels = [html(scenario.patient_by_id[name].label) for name in names[:_MOST_NAMES]]
    listed = comma_list(labels) + "…" * (len(names) > _MOST_NAMES)
    return f"<p><small>{html_sentence(text).format(count=number(len(names)), names=listed)}</small></p>"
