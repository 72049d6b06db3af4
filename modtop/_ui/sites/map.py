"""The map on which a click moves a site or adds one."""

import streamlit as st

from modtop._geo.map_clicks import doubt_about
from modtop._geo.sphere import Point
from modtop._i18n import _
from modtop._intake.edits.site_editing import AMOUNTS, sites_of, with_new_site, with_site_edits
from modtop._model.scenario import Scenario
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.map.view import pick_point, show_map
from modtop._ui.shared.text import errors_shown, isolated


def site_map(scenario: Scenario) -> None:
    if not may("plan"):
        show_map(scenario, key="site_map", height=440, patients=False)
        return
    moves = {"hospital": _("Move hospital {id}: {name}"), "depot": _("Move depot {id}: {name}")}
    actions: dict[tuple[str, str], str] = {("hospital", ""): _("Add a hospital"), ("depot", ""): _("Add a depot")}
    for kind in AMOUNTS:
        for site in sites_of(scenario, kind):
            actions[kind, site.id] = moves[kind].format(id=isolated(site.id), name=isolated(site.label))
    # The choice is cleared after each click, so that a stray one moves nothing.
    serial = st.session_state.get("site_clicks", 0)
    hint = _("Choose, then click on the map")
    action = st.selectbox(
        _("Place on the map"), actions, None, actions.__getitem__, placeholder=hint, key=f"site_action_{serial}"
    )
    question = st.container()
    point = pick_point(scenario, key="site_map", height=440)
    if point and action is None:
        st.toast(_("First choose what to place on the map."))
    elif point and action:
        st.session_state["site_click"] = (serial, action), point, doubt_about(point)
    clicked_for, point, doubt = st.session_state.get("site_click", (None, None, ""))
    if point and action and clicked_for == (serial, action):
        if doubt:
            question.warning(doubt)
        if not doubt or question.button(_("Yes, place it there")):
            del st.session_state["site_click"]
            with errors_shown():
                _place(scenario, *action, point)
                st.session_state["site_clicks"] = serial + 1
                st.rerun()


def _place(scenario: Scenario, kind: str, name: str, point: Point) -> None:
    if name:
        state.edit_from(scenario, with_site_edits(scenario, {name: {"lat": point[0], "lon": point[1]}}, kind))
    else:
        state.edit(lambda latest: with_new_site(latest, kind, point))
