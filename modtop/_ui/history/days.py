"""The History page's parts for days: starting one, choosing one, and what can be done to it."""

import json
import re
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from modtop._files.reading import naming_file
from modtop._geo.travel.travel_times import as_following_day, as_new_day
from modtop._i18n import _, date_text, number
from modtop._intake.problem_files import load_problem, parse_problem, sample_days
from modtop._model.names import shown_day_name
from modtop._model.scenario import Scenario
from modtop._model.scenario_json import scenario_to_dict
from modtop._planning.office.live import live_scenario
from modtop._planning.office.progress import report_of
from modtop._store import days, history
from modtop._store.accounts.actor import may
from modtop._store.history import DaySummary
from modtop._ui.shared import state
from modtop._ui.shared.day_summary import day_summary
from modtop._ui.shared.downloads import download_button
from modtop._ui.shared.text import errors_shown, isolated, plain

_LISTED = 60  # older days are reached by searching


def new_day_buttons(present: Scenario) -> None:
    with st.container(horizontal=True, gap="small"):
        if st.button(_("New day"), type="primary", icon=":material/add:"):
            st.dialog(_("New day"))(_ask_for_empty_day)(present)
        if st.button(_("Sample day"), icon=":material/science:"):
            st.dialog(_("Sample day"))(_ask_for_sample)()
        if st.button(_("Import a day"), icon=":material/upload:"):
            st.dialog(_("Import a day"))(_ask_for_file)()


def choose_day(open_id: int) -> DaySummary | None:
    listed = history.list_days()
    if len(listed) > 8:
        wanted = st.text_input(_("Search by name or date"), key="history_search").casefold().strip()
        listed = [day for day in listed if wanted in f"{day_name(day.name)} {moment_text(day.changed_at)}".casefold()]
    shown = {day.day_id: day for rank, day in enumerate(listed) if rank < _LISTED or day.day_id == open_id}
    if not shown:
        st.caption(_("No day matches."))
        return None
    labels = {day_id: plain(f"#{day_id} · {isolated(day_name(day.name))}") for day_id, day in shown.items()}
    captions = [plain(_day_facts(day)) for day in shown.values()]
    radio = partial(st.radio, _("Days"), captions=captions, label_visibility="collapsed")
    with st.container(height=440, border=False):
        chosen = lasting_choice(radio, "history_day", labels, default=open_id)
    return shown[chosen]


def lasting_choice(widget: Callable[..., Any], name: str, labels: dict[int, str], default: int | None = None) -> int:
    """Draws a choice among ids that survives the renaming of an option, and returns the chosen id.

    Streamlit identifies an option by its text, so a rename would otherwise move the choice. The labels must differ.
    """
    wanted = st.session_state.get(name, default)
    chosen = wanted if wanted in labels else next(iter(labels))
    key = f"{name}_{hash(tuple(labels.values()))}"
    st.session_state[key] = chosen
    widget(
        list(labels),
        format_func=labels.get,
        key=key,
        on_change=lambda: st.session_state.update({name: st.session_state[key]}),
    )
    return chosen


def day_actions(day: DaySummary, is_open: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(plain(isolated(day_name(day.name))), anchor=False, width="content")
        if is_open:
            st.badge(_("You are working on this day"), color="green")
    with st.container(horizontal=True, gap="small"):
        if st.button(_("Open"), key=f"open_day_{day.day_id}", icon=":material/folder_open:"):
            go_to(day.day_id)
        if not may("plan"):
            return
        if st.button(_("Copy"), key=f"copy_day_{day.day_id}", icon=":material/content_copy:"):
            show_day(history.copy_day(day.day_id, copy_name(day.name)))
        if st.button(_("Rename"), key=f"rename_day_{day.day_id}", icon=":material/edit:"):
            st.dialog(_("Rename"))(_ask_for_name)(day)
        scenario_download(_("Export"), lambda: live_scenario(days.read_day(day.day_id)), day, f"day_{day.day_id}")
        if st.button(_("Delete"), key=f"delete_day_{day.day_id}", icon=":material/delete:"):
            st.dialog(_("Delete this day?"))(_ask_to_delete)(day, is_open)


def outcome_section(day: days.Day) -> None:
    """What the crews really did. Until they have started, a day has only plans."""
    if day.is_under_way:
        date = day.scenario.date
        title = _("The day's report") + (f" · {date_text(date)}" if date else "")
        st.markdown(f"**{plain(title)}**")
        day_summary(day.day_id, report_of(day))


def scenario_download(label: str, scenario: Callable[[], Scenario], day: DaySummary, key: str) -> None:
    download_button(
        label,
        lambda: json.dumps(scenario_to_dict(scenario()), ensure_ascii=False).encode(),
        "-".join(["day", *re.findall(r"\w+", shown_day_name(day.name)[:60])]) + ".json",
        kind="day",
        day_id=day.day_id,
        mime="application/json",
        key=f"export_{key}",
    )


def go_to(day_id: int) -> None:
    state.open_day(day_id)
    st.session_state.pop("history_day", None)
    st.switch_page("pages/plan.py")


def show_day(day_id: int) -> None:
    st.session_state["history_day"] = day_id
    st.rerun()


def day_name(name: str) -> str:
    return shown_day_name(name) or _("Day without a name")


def copy_name(name: str) -> str:
    return _("{name} (copy)").format(name=day_name(name))


def moment_text(seconds: float) -> str:
    return date_text(_on_browser_clock(seconds))


def _on_browser_clock(seconds: float) -> datetime:
    offset = st.context.timezone_offset
    return datetime.fromtimestamp(seconds, timezone(timedelta(minutes=-offset)) if isinstance(offset, int) else None)


def _day_facts(day: DaySummary) -> str:
    counts = _("Patients: {patients} · Plans: {plans}").format(patients=number(day.patients), plans=number(day.plans))
    return f"{moment_text(day.changed_at)} · {counts}"


def _ask_for_empty_day(present: Scenario) -> None:
    with st.form("new_day", border=False):
        name = st.text_input(_("Name"), date_text(_on_browser_clock(time.time()).date()), max_chars=200)
        st.caption(_("It starts without patients, and with the hospitals, fleet and settings of the open day."))
        if st.form_submit_button(_("Create"), type="primary"):
            with errors_shown():
                state.new_day(as_following_day(history.emptied(present, name.strip())))
                st.session_state.pop("history_day", None)
                st.switch_page("pages/patients.py")


def _ask_for_sample() -> None:
    samples = _samples(tuple(sample_days()))
    chosen = st.selectbox(
        _("Sample day"), list(samples), format_func=lambda path: day_name(samples[path]), label_visibility="collapsed"
    )
    st.caption(_("The patients of a sample day are synthetic."))
    if st.button(_("Create"), type="primary", disabled=chosen is None):
        with errors_shown():
            go_to(state.new_day(as_new_day(load_problem(chosen))).day_id)


@cache
def _samples(paths: tuple[Path, ...]) -> dict[Path, str]:
    return {path: load_problem(path).name or path.stem for path in paths}


def _ask_for_file() -> None:
    file = st.file_uploader(_("A day that was exported from modtop (.json)"), type=["json", "oplib", "txt"])
    if file is not None:
        with errors_shown():
            with naming_file(file.name):
                scenario = parse_problem(file.getvalue(), file.name)
            go_to(days.create_day(replace(scenario, name=scenario.name or Path(file.name).stem)))


def _ask_for_name(day: DaySummary) -> None:
    with st.form("rename_day", border=False):
        name = st.text_input(_("Name"), shown_day_name(day.name), max_chars=200)
        if st.form_submit_button(_("Save"), type="primary"):
            with errors_shown():
                history.rename_day(day.day_id, name.strip(), state.browser_id())
                st.rerun()


def _ask_to_delete(day: DaySummary, is_open: bool) -> None:
    st.text(isolated(day_name(day.name)))
    st.caption(plain(_day_facts(day)))
    st.write(_("The day and its plans will be deleted for everyone. This cannot be undone."))
    if st.button(_("Delete for everyone"), type="primary"):
        with errors_shown():
            history.delete_day(day.day_id)
            if is_open:
                state.leave_day()
            st.rerun()
