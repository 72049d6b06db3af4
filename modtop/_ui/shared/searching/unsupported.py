"""The offer to run an algorithm on a copy of the day, without the rules that it does not support."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import streamlit as st
from babel.lists import format_list

from modtop._i18n import _, comma_list, locale
from modtop._model.scenario import Scenario
from modtop._ui.shared import state
from modtop._ui.shared.choices import algorithm_name
from modtop._ui.shared.text import plain

if TYPE_CHECKING:
    from modtop._solve.rules import Rule


def refuses(key: str, day: state.Day, algorithms: Sequence[str]) -> bool:
    """Whether any of the algorithms cannot plan the day. The answer is kept under `key`, for `refusals`."""
    from modtop._planning.simplify import unsupported_rules

    asked = (name for name in algorithms if name != "ma-plus")
    refused = {name: rules for name in asked if (rules := unsupported_rules(day.scenario, name))}
    st.session_state[key] = (day.day_id, day.revision, tuple(algorithms)), refused
    return bool(refused)


def refusals(key: str, day: state.Day, algorithms: Sequence[str]) -> "dict[str, list[Rule]]":
    """What `refuses` found, by algorithm, until the day or the choice of algorithms changes."""
    question, refused = st.session_state.get(key, (None, {}))
    return refused if question == (day.day_id, day.revision, tuple(algorithms)) else {}


def offer_copy(key: str, day: state.Day, algorithms: Sequence[str], label: str) -> "list[Rule]":
    """Names the refused rules beside a button. Returns them once it is clicked."""
    if not (refused := refusals(key, day, algorithms)):
        return []
    rules = list(dict.fromkeys(rule for own in refused.values() for rule in own))
    message = _("{algorithms} cannot plan with: {rules}. MA+ can. A copy without them leaves this day as it is.")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(plain(message.format(algorithms=comma_list(map(algorithm_name, refused)), rules=rules_text(rules))))
        if not st.button(label, key=f"{key}_copy", icon=":material/content_copy:"):
            return []
    del st.session_state[key]
    return rules


def copy_without(scenario: Scenario, rules: "Sequence[Rule]") -> Scenario:
    from modtop._planning.simplify import without_rules

    return without_rules(scenario, rules)


def rules_text(rules: "Sequence[Rule]") -> str:
    return format_list([_(rule.value) for rule in rules], locale=locale())
