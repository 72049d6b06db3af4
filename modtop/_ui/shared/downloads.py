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
    offer = partial(_button, scenario, plan, key, day_id or shown_day_id())
    with st.container(horizontal=True, gap="small", width="content"):
        offer("pdf", "PDF", prominent=True)
        offer("csv", "CSV", prominent=True)
        with st.popover(_("More files")):
            for kind in _FOLDED:
                offer(kind, _(FILE_TITLES[kind]), prominent=False)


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
