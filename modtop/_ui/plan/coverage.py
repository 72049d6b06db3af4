"""Who is being passed over, on the map and in tables."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from modtop._export.wording import list_notes
from modtop._geo.areas import areas
from modtop._i18n import _, language, number
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.why.coverage import Group, by_delegation, by_score_band, score_bands, waiting_list
from modtop._ui.shared.map.view import Area, show_map
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import plain

# From few planned to all, in steps that the colour-blind can tell apart, and none like water.
_COLOURS = ("#b2182b", "#f1a340", "#998ec3", "#542788")


def coverage_section(scenario: Scenario, plan: Plan) -> None:
    bands = by_score_band(scenario, plan)
    if not bands:
        st.write(_("There are no patients on the list."))
        return
    picture, tables = st.columns(2, gap="medium")
    with picture:
        names = ["", *(band.name for band in bands)]
        band = st.selectbox(_("Score band"), names, format_func=lambda name: name or _("All scores"), key="band")
        patients = waiting_list(scenario)
        chosen = [p for p, name in zip(patients, score_bands(patients), strict=True) if band in ("", name)]
        delegations = by_delegation(replace(scenario, patients=tuple(chosen)), plan)
        _map(scenario, delegations)
    with tables:
        _table(_("Score band"), bands)
        _table(_("Delegation"), delegations)
        if notes := list_notes(scenario, plan):
            st.caption(plain(" ".join([_("Everyone counts here but the excluded."), *notes])))


def _map(scenario: Scenario, delegations: Sequence[Group]) -> None:
    outlines = {area.label(language.get()): area.geometry for area in areas()}
    text = _("{name}: {planned} planned of {patients}")
    shapes = [
        Area(
            outlines[group.name],
            text.format(name=group.name, planned=number(group.visited), patients=number(group.patients)),
            _COLOURS[min(int(group.share * len(_COLOURS)), len(_COLOURS) - 1)],
        )
        for group in delegations
        if group.name in outlines
    ]
    legend = [
        (colour, _("{low} to {high} % planned").format(low=number(25 * step), high=number(25 * step + 25)))
        for step, colour in enumerate(_COLOURS)
    ]
    show_map(scenario, key="coverage_map", height=540, areas=shapes, legend=legend, patients=False)


def _table(title: str, groups: Sequence[Group]) -> None:
    share = _("Share planned")
    columns: dict[str, list] = {
        title: [group.name for group in groups],
        _("Patients"): [group.patients for group in groups],
        _("Not planned"): [group.patients - group.visited for group in groups],
        share: [round(100 * group.share) for group in groups],
    }
    table(columns, {share: st.column_config.ProgressColumn(format="%d %%", min_value=0, max_value=100)})
