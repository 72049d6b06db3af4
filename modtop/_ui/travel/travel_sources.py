"""The controls of each source of travel times."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from shapely import MultiPoint

from modtop._geo.travel import travel_times
from modtop._geo.travel.usual_travel import USUAL_TRAVEL
from modtop._i18n import _, number
from modtop._intake.matrix_files import matrix_csv, with_matrix_file
from modtop._model.scenario import Scenario
from modtop._model.travel import MAX_TABLE_PLACES, Place
from modtop._planning.office.travel import osrm_server, set_osrm_server, with_server
from modtop._progress import Monitor
from modtop._store import days
from modtop._store.merge import merged
from modtop._ui.shared import state
from modtop._ui.shared.downloads import download_button
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.text import errors_shown

Change = Callable[[Scenario, Monitor], Scenario]
_SPOT_DEG = 0.005


def progress(day: state.Day) -> None:
    jobs.watch_once(_job_name(day), _("Working out travel times…"))


def is_running(day: state.Day) -> bool:
    return jobs.find(_job_name(day)) is not None


def start(day: state.Day, change: Change) -> None:
    jobs.start(_job_name(day), partial(save, day, change), light=True)
    st.rerun()


def save(day: state.Day, change: Change, monitor: Monitor) -> None:
    changed = change(day.scenario, monitor)
    days.edit_day(day.day_id, lambda latest: merged(day.scenario, changed, latest), day.browser)


def traffic(day: state.Day) -> None:
    key = f"travel_traffic_{day.day_id}_{day.revision}"
    factor = float(day.scenario.travel.traffic_factor)
    st.number_input(
        _("Traffic factor"), value=factor, step=0.1, format="%g", key=key, on_change=_set_traffic, args=(key,)
    )
    if (learned := day.scenario.learned) and learned.figures.traffic == factor:
        st.caption(_("All driving takes this many times as long as on empty streets, as the crews' reports showed."))
        return
    message = _("All driving takes this many times as long as on empty streets. The usual {factor} is an assumption.")
    st.caption(message.format(factor=number(USUAL_TRAVEL.traffic_factor)))


def _set_traffic(key: str) -> None:
    with errors_shown():
        state.edit(lambda day: travel_times.with_traffic(day, st.session_state[key]))


def estimate(day: state.Day) -> None:
    st.write(_("The straight distance, lengthened for detours and side streets. It ignores lakes and bridges."))
    fields = {
        "speed_kmh": (_("Speed (km/h)"), 1.0),
        "detour": (_("Detour factor"), 0.05),
        "local_min": (_("Side streets (min a trip)"), 0.5),
    }
    for column, (field, (label, step)) in zip(
        st.columns(len(fields), vertical_alignment="bottom"), fields.items(), strict=True
    ):
        key = f"travel_{field}_{day.day_id}_{day.revision}"
        value = float(getattr(day.scenario.travel, field))
        column.number_input(label, value=value, step=step, format="%g", key=key, on_change=_set, args=(field, key))
    if day.scenario.travel.source != "estimate" and st.button(_("Use the estimate"), type="primary"):
        with errors_shown():
            state.edit(travel_times.with_estimate)
            st.rerun()


def _set(field: str, key: str) -> None:
    with errors_shown():
        state.edit(lambda day: replace(day, travel=replace(day.travel, **{field: st.session_state[key]})))


def server(day: state.Day) -> None:
    st.write(
        _(
            "The positions of patients, hospitals and depots are sent to this server, now and whenever they change. "
            "Nothing else is sent. Use a server that your ministry trusts."
        )
    )
    current = osrm_server()
    with st.form("osrm", border=False):
        url = st.text_input(_("Address of the OSRM server"), current or "", key="osrm_url", placeholder="http://…")
        if st.form_submit_button(_("Send the positions and use this server"), type="primary"):
            start(day, lambda scenario, monitor: with_server(scenario, url, monitor))
    if current:
        st.button(_("Stop sending to this server"), on_click=set_osrm_server, args=(None,))


def matrix(day: state.Day) -> None:
    st.write(
        _(
            "Minutes from each row's place to each column's, with ids in the first row and column. "
            "An empty cell or an x means no way through. Download the present table to start from."
        )
    )
    if file := upload(_("Table of minutes (CSV or Excel)"), "matrix", None):
        start(day, lambda scenario, monitor: with_matrix_file(scenario, *file))
    download_button(
        _("Download the present table"),
        partial(matrix_csv, day.scenario),
        "travel-times.csv",
        kind="travel",
        day_id=day.day_id,
        mime="text/csv",
        disabled=len(day.scenario.places) > MAX_TABLE_PLACES,
    )


def spots(places: Iterable[Place]) -> Any:
    """A small disc on each place, as one shape: pins would hide the map."""
    points = sorted((place.lon, place.lat) for place in places if place.lat is not None and place.lon is not None)
    return MultiPoint(points).buffer(_SPOT_DEG, quad_segs=3)


def upload(label: str, name: str, types: list[str] | None) -> tuple[bytes, str] | None:
    """Draws a file uploader. Returns a file's content and name once; the next run shows an empty uploader."""
    taken = st.session_state.get("travel_uploads", 0)
    file = st.file_uploader(label, types, key=f"travel_{name}_{taken}")
    if file is None:
        return None
    st.session_state["travel_uploads"] = taken + 1
    return file.getvalue(), file.name


def _job_name(day: state.Day) -> str:
    return f"travel_{day.day_id}"
