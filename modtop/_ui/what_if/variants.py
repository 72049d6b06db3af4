"""Named variants of the day: make one, compare them, adopt one. The day keeps their changes, not their plans."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import streamlit as st

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan, by_ambulance, visited_ids
from modtop._model.scenario import Scenario
from modtop._planning.rules import checked
from modtop._planning.what_if.changes import Change, change_from_dict
from modtop._planning.what_if.comparison import Comparison, compare, signed
from modtop._progress import Monitor
from modtop._ui.shared import state
from modtop._ui.shared.searching import studies
from modtop._ui.shared.searching.comparison import show_comparison
from modtop._ui.shared.searching.search_setting import setting_button
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import isolated, plain, show_error, unmarked
from modtop._ui.what_if.variant_form import change_inputs

_STORED = "variants"
_CHOSEN = "chosen_variant"
_FORM = "variant_form_number"


class Compared(NamedTuple):
    baseline: Plan
    comparisons: dict[str, Comparison]
    refusals: dict[str, str]  # the error message of each variant that does not fit the day


def variants_tab(day: state.Day) -> None:
    changes = _stored()
    form = f"variant_{day.day_id}_{day.revision}_{st.session_state.get(_FORM, 0)}"
    with st.expander(_("New variant"), expanded=not changes, key=f"{form}_{bool(changes)}", icon=":material/add:"):
        change = change_inputs(day.scenario, form)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(_("Name of the variant"), placeholder=_("Optional"), key=f"{form}_name", width=476)
            if st.button(_("Compare"), type="primary", disabled=change is None) and change:
                _add(day, name.strip() or change.describe(day.scenario), change)
            setting_button(day)
    compared = studies.answer(day, "variants", _("Comparing…"))
    if not changes or studies.is_running(day, "variants"):
        return
    if compared is None or changes.keys() - compared.comparisons.keys() - compared.refusals.keys():
        st.button(_("Compare the saved variants"), on_click=_start, args=(day,))
        compared = None
    else:
        _overview(compared, [name for name in changes if name in compared.comparisons])
    _details(day, changes, compared)


def _stored() -> dict[str, Change]:
    return {entry["name"]: change_from_dict(entry["change"]) for entry in state.day_value(_STORED, [])}


def _store(changes: dict[str, Change]) -> None:
    state.set_day_value(_STORED, [{"name": name, "change": change.to_dict()} for name, change in changes.items()])


def _add(day: state.Day, name: str, change: Change) -> None:
    changes = _stored()
    if changes.get(name, change) != change:
        show_error(_("There is already a variant named {name}.").format(name=isolated(name)))
        return
    _store(changes | {name: change})
    st.session_state[_CHOSEN] = name
    st.session_state[_FORM] = st.session_state.get(_FORM, 0) + 1
    _start(day)
    st.rerun()


def _remove(name: str) -> None:
    _store({other: change for other, change in _stored().items() if other != name})


def _adopt(day: state.Day, name: str, comparison: Comparison) -> None:
    studies.adopt(day, comparison.problem, comparison.plan, then=lambda: _remove(name))


def _start(day: state.Day) -> None:
    changes, earlier = _stored(), studies.finished(day, "variants")
    known = {found.problem: found.plan for found in earlier.comparisons.values()} if earlier else {}
    studies.start(day, "variants", lambda plan, monitor: _compare(day.scenario, plan, changes, known, monitor))


def _compare(
    scenario: Scenario, plan: Plan, changes: dict[str, Change], known: dict[Scenario, Plan], monitor: Monitor
) -> Compared:
    variants, refusals = {}, {}
    for name, change in changes.items():
        try:
            variants[name] = checked(change.applied_to(scenario))
        except InputError as error:
            refusals[name] = str(error)
    found = compare(scenario, plan, list(variants.values()), monitor, known=known)
    return Compared(found[0].baseline if found else plan, dict(zip(variants, found, strict=True)), refusals)


def _overview(compared: Compared, names: Sequence[str]) -> None:
    if len(names) < 2:
        return
    found = [compared.comparisons[name] for name in names]
    plans = [compared.baseline, *(comparison.plan for comparison in found)]
    columns: dict[str, list[Any]] = {
        _("Variant"): [_("Baseline"), *map(unmarked, names)],
        _("Score"): [plan.score for plan in plans],
        _("Difference"): ["", *(signed(comparison.gain) for comparison in found)],
        _("Patients planned"): [len(visited_ids(plan)) for plan in plans],
        _("Ambulances used"): [len(by_ambulance(plan.routes)) for plan in plans],
    }
    if any(comparison.musts_lost for comparison in found):
        columns[_("Must-visits lost")] = [None, *(len(comparison.musts_lost) for comparison in found)]
    table(columns)


def _details(day: state.Day, changes: dict[str, Change], compared: Compared | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(_("Variant"), list(changes), format_func=unmarked, key=_CHOSEN)
        comparison = compared.comparisons.get(name) if compared else None
        if comparison:
            st.button(_("Adopt this variant"), icon=":material/check:", on_click=_adopt, args=(day, name, comparison))
        st.button(_("Remove"), icon=":material/delete:", on_click=_remove, args=(name,))
    if (description := changes[name].describe(day.scenario)) != name:
        st.caption(plain(description))
    if compared and name in compared.refusals:
        show_error(compared.refusals[name])
    if comparison:
        studies.offer_baseline(day, comparison.baseline)
        show_comparison(comparison)
