"""Getting the city's streets, and moving the open day onto them."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import streamlit as st

from modtop._geo.city import city
from modtop._geo.streets import extracts
from modtop._geo.streets.status import download_text, status_text, unchecked_text
from modtop._geo.travel.travel_times import lacks_streets, required_installed_origin, with_extract
from modtop._i18n import _
from modtop._intake.edits.review import located_again
from modtop._model.scenario import Scenario
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._progress import Monitor, Step
from modtop._store import days
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.text import plain
from modtop._ui.travel import travel_sources

_JOB = "streets"

Install = Callable[[Step], str]  # returns a warning, or nothing


def progress() -> None:
    jobs.watch_once(_JOB, _("Getting the streets ready. This takes a few minutes, once."))


def offer(day: state.Day) -> None:
    """Draws a line on the Plan page that offers the streets, for as long as they would improve the day's times."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="streets_offer"):
        if not may("plan") or _is_busy(day) or not lacks_streets(day.scenario):
            return
        if extracts.installed_origin():
            rough = _("Travel times are rough: this day does not use the installed streets.")
            st.caption(rough if day.scenario.travel.source == "estimate" else _("Better street times are available."))
            _use_button(day, "secondary")
            return
        download = city().streets
        st.caption(
            plain(f"{_('Travel times are rough without the streets.')} {download_text(download) if download else ''}")
        )
        _download_button(day, _("Get the streets"))
        with st.popover(_("From a file")):
            _upload(day)


def controls(day: state.Day) -> None:
    """Draws the Travel times page's controls for installing, updating and using the streets."""
    st.write(_("The city's real streets give the times, draw the maps and help to find addresses, with no internet."))
    st.write(plain(status_text()))
    installed, travel = extracts.installed_origin(), day.scenario.travel
    if _is_busy(day):
        return
    if installed and (travel.source != "osm" or lacks_streets(day.scenario)):
        _use_button(day, "primary")
    if download := city().streets:
        _download_button(day, _("Update the streets") if installed else _("Get the streets"))
        st.caption(plain(download_text(download)))
    _upload(day)


def _is_busy(day: state.Day) -> bool:
    return jobs.find(_JOB) is not None or travel_sources.is_running(day)


def _use_button(day: state.Day, kind: Literal["primary", "secondary"]) -> None:
    if st.button(_("Use the streets"), type=kind):
        travel_sources.start(day, _on_streets)


def _download_button(day: state.Day, label: str) -> None:
    if (download := city().streets) and st.button(label, icon=":material/download:"):
        _start(day, partial(_download, download.url))


def _upload(day: state.Day) -> None:
    if file := travel_sources.upload(_("OpenStreetMap extract (.osm.pbf or .osm)"), "extract", ["pbf", "osm"]):
        _start(day, partial(_take_file, *file))


def _download(url: str, step: Step) -> str:
    from modtop._geo.streets.installing.install import install_download

    return "" if install_download(url, step) else unchecked_text()


def _take_file(content: bytes, file_name: str, step: Step) -> str:
    from modtop._geo.streets.installing.install import install_content

    install_content(content, file_name, step)
    return ""


def _start(day: state.Day, install: Install) -> None:
    def work(monitor: Monitor) -> str:
        warning = install(Step(monitor))
        # The planner may have worked on the day meanwhile.
        travel_sources.save(days.read_day(day.day_id, day.browser), _on_streets, Monitor())
        return warning

    jobs.start(_JOB, work, light=True)
    st.rerun()


def _on_streets(scenario: Scenario, monitor: Monitor) -> Scenario:
    return with_extract(located_again(scenario, OfficeGeocoder()), required_installed_origin(), monitor)
