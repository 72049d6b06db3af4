"""The buttons that hand out files. They are not drawn for a role that may not export."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from modtop._export.formats import KINDS, render
from modtop._export.log import FILE_TITLES
from modtop._i18n import _, in_current_language
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.office.progress import with_progress
from modtop._server.crew.links import links_to_print
from modtop._server.transfers import labelled
from modtop._store.accounts.actor import acting, current_actor, may
from modtop._store.days import read_day
from modtop._ui.shared.state import shown_day_id
from modtop._ui.shared.text import isolated

_FOLDED = ("summary", "laboratories", "xlsx", "gpx", "geojson", "json")


def download_button(
    label: str, content: Callable[[], bytes], name: str, *, kind: str, day_id: int | None = None, **options: Any
) -> None:
    """Draws a button whose file is made on the click. The log calls it `kind`, one of `FILE_TITLES`."""
    if not may("export"):
        return
    actor = current_actor()

    @in_current_language
    def made() -> bytes:  # Streamlit calls this in a thread that belongs to no browser
        with acting(actor):
            return labelled(content(), kind, day_id)

    st.download_button(label, made, name, on_click="ignore", **{"icon": ":material/download:", **options})


def download_buttons(scenario: Scenario, plan: Plan, key: str = "plan", day_id: int | None = None) -> None:
    """Draws a download button for each kind of file. `scenario` is the one that the plan was made from.

    `day_id` is the plan's day, if that is not the open one.
    """
    if not may("export"):
        return
    day_id = day_id or shown_day_id()
    offer = partial(_button, scenario, plan, key, day_id)
    with st.container(horizontal=True, gap="small", width="content"):
        offer("pdf", "PDF", prominent=True)
        offer("csv", "CSV", prominent=True)
        with st.popover(_("More files")):
            if plan.routes:
                _crew_sheet_choice(scenario, plan, key, day_id)
            for kind in _FOLDED:
                offer(kind, _(FILE_TITLES[kind]), prominent=False)


def crew_sheet_button(scenario: Scenario, plan: Plan, ambulance: str, key: str, day_id: int | None = None) -> None:
    day_id = day_id or shown_day_id()
    download_button(
        _(FILE_TITLES["crew_sheet"]),
        partial(_crew_sheet, scenario, plan, ambulance, day_id),
        "-".join([file_stem("plan", scenario), *re.findall(r"\w+", ambulance[:60])]) + KINDS["pdf"].suffix,
        kind="crew_sheet",
        day_id=day_id,
        mime=KINDS["pdf"].mime,
        key=f"download_{key}_crew_sheet",
        type="tertiary",
    )


@st.fragment  # choosing an ambulance does not redraw the page
def _crew_sheet_choice(scenario: Scenario, plan: Plan, key: str, day_id: int) -> None:
    routed = {route.ambulance for route in plan.routes}
    fleet = [name for name in scenario.ambulance_by_id if name in routed]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        button = st.container(width="content")
        options: dict[str, Any] = {"key": f"sheet_of_{key}", "label_visibility": "collapsed", "width": 110}
        ambulance = st.selectbox(_("Ambulance"), fleet, format_func=isolated, **options)
    with button:
        crew_sheet_button(scenario, plan, ambulance, key, day_id)


def _crew_sheet(scenario: Scenario, plan: Plan, ambulance: str, day_id: int) -> bytes:
    from modtop._export.pdf.reports import crew_report  # its libraries are slow to load

    phone = links_to_print(day_id, plan, ambulance).get(ambulance)
    return crew_report(*with_progress(read_day(day_id), scenario, plan), ambulance, phone)


def _button(scenario: Scenario, plan: Plan, key: str, day_id: int, kind: str, label: str, prominent: bool) -> None:
    download_button(
        label,
        partial(_file, kind, scenario, plan, day_id),
        file_stem("plan", scenario) + KINDS[kind].suffix,
        kind=kind,
        day_id=day_id,
        mime=KINDS[kind].mime,
        key=f"download_{key}_{kind}",
        type="secondary" if prominent else "tertiary",
    )


def _file(kind: str, scenario: Scenario, plan: Plan, day_id: int) -> bytes:
    """It holds what was reported by the time of the click, except the plan format, which must pass the checker."""
    links = links_to_print(day_id, plan) if kind == "pdf" else None
    if kind != "json":
        scenario, plan = with_progress(read_day(day_id), scenario, plan)
    return render(kind, scenario, plan, links)


def file_stem(title: str, scenario: Scenario) -> str:
    return "-".join([title, *re.findall(r"\w+", scenario.shown_name[:60])])
