"""The controls of each source of travel times."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from shapely import MultiPoint

from modtop._geo import extracts, travel_times
from modtop._geo.matrix_files import matrix_csv, with_matrix_file
from modtop._geo.review import located_again
from modtop._i18n import _, in_current_language
from modtop._model.scenario import Scenario
from modtop._model.travel import Place
from modtop._solve.control import Monitor
from modtop._store import days
from modtop._store.merge import merged
from modtop._ui import jobs, state
from modtop._ui.text import errors_shown, isolated, plain

Change = Callable[[Scenario, Monitor], Scenario]
_SPOT_DEG = 0.005


def progress(day: state.Day) -> None:
    jobs.watch_once(_job_name(day), _("Working out travel times…"))


def start(day: state.Day, change: Change) -> None:
    def work(monitor: Monitor) -> None:
        changed = change(day.scenario, monitor)
        days.edit_day(day.day_id, lambda latest: merged(day.scenario, changed, latest), day.browser)

    jobs.start(_job_name(day), work, light=True)
    st.rerun()


def estimate(day: state.Day) -> None:
    st.write(_("The straight distance, lengthened for detours and driven at one speed. It ignores lakes and bridges."))
    for field, label, step in (("speed_kmh", _("Speed (km/h)"), 1.0), ("detour", _("Detour factor"), 0.05)):
        key = f"travel_{field}_{day.day_id}_{day.revision}"
        value = float(getattr(day.scenario.travel, field))
        st.number_input(label, value=value, step=step, format="%g", key=key, on_change=_set, args=(field, key))
    if day.scenario.travel.source != "estimate" and st.button(_("Use the estimate"), type="primary"):
        with errors_shown():
            state.edit(travel_times.with_estimate)
            st.rerun()


def _set(field: str, key: str) -> None:
    with errors_shown():
        state.edit(lambda day: replace(day, travel=replace(day.travel, **{field: st.session_state[key]})))


def extract(day: state.Day) -> None:
    st.write(
        _(
            "Real roads, with one-way streets and a speed for each class of road. It needs no internet, "
            "and the extract's street names help to find addresses."
        )
    )
    if file := _upload(_("OpenStreetMap extract (.osm.pbf or .osm)"), "extract", ["pbf", "osm"]):
        start(day, partial(_with_new_extract, *file))
    origin = extracts.latest_origin()
    if origin and (day.scenario.travel.source, day.scenario.travel.origin) != ("osm", origin):
        label = _("Use {name} again").format(name=isolated(extracts.file_name(origin)))
        if st.button(plain(label), type="primary"):
            start(day, lambda scenario, monitor: travel_times.with_extract(scenario, origin, monitor))


def _with_new_extract(content: bytes, file_name: str, scenario: Scenario, monitor: Monitor) -> Scenario:
    origin = extracts.install(content, file_name)
    return travel_times.with_extract(located_again(scenario), origin, monitor)


def server(day: state.Day) -> None:
    st.write(
        _(
            "The positions of patients, hospitals and depots are sent to this server, now and whenever they change. "
            "Nothing else is sent. Use a server that your ministry trusts."
        )
    )
    current = travel_times.osrm_server()
    with st.form("osrm", border=False):
        url = st.text_input(_("Address of the OSRM server"), current or "", key="osrm_url", placeholder="http://…")
        if st.form_submit_button(_("Send the positions and use this server"), type="primary"):
            start(day, lambda scenario, monitor: travel_times.with_server(scenario, url, monitor))
    if current:
        st.button(_("Stop sending to this server"), on_click=travel_times.set_osrm_server, args=(None,))


def matrix(day: state.Day) -> None:
    st.write(
        _(
            "Minutes from each row's place to each column's, with ids in the first row and column. "
            "An empty cell or an x means no way through. Download the present table to start from."
        )
    )
    if file := _upload(_("Table of minutes (CSV or Excel)"), "matrix", None):
        start(day, lambda scenario, monitor: with_matrix_file(scenario, *file))
    st.download_button(
        _("Download the present table"),
        in_current_language(partial(matrix_csv, day.scenario)),
        "travel-times.csv",
        "text/csv",
        on_click="ignore",
        disabled=len(day.scenario.places) > travel_times.MAX_MATRIX_PLACES,
    )


def spots(places: Iterable[Place]) -> Any:
    """A small disc on each place, as one shape: pins would hide the map."""
    points = sorted((place.lon, place.lat) for place in places if place.lat is not None and place.lon is not None)
    return MultiPoint(points).buffer(_SPOT_DEG, quad_segs=3)


def _upload(label: str, name: str, types: list[str] | None) -> tuple[bytes, str] | None:
    """Returns a file once: the next run shows an empty box."""
    taken = st.session_state.get("travel_uploads", 0)
    file = st.file_uploader(label, types, key=f"travel_{name}_{taken}", max_upload_size=extracts.MAX_EXTRACT_MB)
    if file is None:
        return None
    st.session_state["travel_uploads"] = taken + 1
    return file.getvalue(), file.name


def _job_name(day: state.Day) -> str:
    return f"travel_{day.day_id}"
