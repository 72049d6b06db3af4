"""The Compare page's race on the planner's own day."""

from functools import partial
from typing import Any

import streamlit as st

from modtop._bench.race import Entry, race
from modtop._i18n import _, number
from modtop._model.plan import visited_ids
from modtop._model.scenario import Scenario
from modtop._model.settings import ALGORITHMS
from modtop._planning.office.travel import refreshed
from modtop._progress import Monitor
from modtop._server import kernels
from modtop._ui.shared import state
from modtop._ui.shared.charts import chart
from modtop._ui.shared.choices import algorithm_name
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.searching.unsupported import copy_without, offer_copy, refuses, rules_text
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import errors_shown, plain

_REFUSED = "race_refused"
_COLOURS = {"ma-plus": "#0b6478", "ma": "#c2410c", "hga": "#7c3aed", "exact": "#57534e"}


def race_controls(day: state.Day) -> None:
    st.caption(_("Each algorithm plans this day in turn, with the same time. Your own plan does not change."))
    job = jobs.find(_job_name(day))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        names = {code: algorithm_name(code) for code in ALGORITHMS}
        chosen = st.pills(
            _("Algorithms"),
            ALGORITHMS,
            selection_mode="multi",
            default=ALGORITHMS[:3],
            format_func=names.__getitem__,
            key="race_algorithms",
        )
        seconds = st.number_input(_("Seconds for each"), 1, 600, 2, key="race_seconds", width=160)
        is_running = job is not None and not job.done
        clicked = st.button(_("Start the race"), type="primary", key="race", disabled=is_running or not chosen)
    algorithms = [code for code in ALGORITHMS if code in chosen]
    with st.container(), errors_shown():
        if clicked and not refuses(_REFUSED, day, algorithms):
            _start(day, day.scenario, algorithms, seconds, "")
        if rules := offer_copy(_REFUSED, day, algorithms, _("Race on a copy without them")):
            _start(day, copy_without(day.scenario, rules), algorithms, seconds, rules_text(rules))


def race_results(day: state.Day) -> None:
    job = jobs.watch(_job_name(day), _("The race is running…"))
    with errors_shown():
        if not (job and (entries := job.result())):
            return
        revision, dropped = job.about
        if dropped:
            st.info(plain(_("All raced on a copy of the day without: {rules}.").format(rules=dropped)))
        if revision != day.revision:
            st.warning(_("The day has changed since this race."))
        with_musts = any(entry.plan.musts_unmet for entry in entries)
        table([_row(entry, entries[0], with_musts) for entry in entries])
        chart(_chart(entries), height=320)


def _job_name(day: state.Day) -> str:
    return f"race_{day.day_id}"


def _start(day: state.Day, scenario: Scenario, algorithms: list[str], seconds: float, dropped: str) -> None:
    needs = {name for algorithm in algorithms for name in kernels.needed(scenario, algorithm)}
    work = partial(_race, scenario, algorithms, seconds)
    jobs.start(_job_name(day), work, about=(day.revision, dropped), needs=needs)
    st.rerun()


def _race(scenario: Scenario, algorithms: list[str], seconds: float, monitor: Monitor) -> list[Entry]:
    return race(refreshed(scenario), algorithms, seconds, monitor)


def _row(entry: Entry, winner: Entry, with_musts: bool) -> dict[str, str]:
    plan, best = entry.plan, winner.plan.score
    name = algorithm_name(plan.algorithm)
    return {
        _("Algorithm"): _("{algorithm} (stopped early)").format(algorithm=name) if entry.was_stopped else name,
        _("Score"): number(plan.score),
        **({_("Must-visits not planned"): number(len(plan.musts_unmet))} if with_musts else {}),
        _("Behind the winner (%)"): number(100 * (best - plan.score) / best if best else 0),
        _("Patients planned"): number(len(visited_ids(plan))),
        _("All routes (min)"): number(plan.total_min, 0),
        _("Score reached after (s)"): number(entry.seconds_to_best),
    }


def _chart(entries: list[Entry]) -> dict[str, Any]:
    codes = [entry.plan.algorithm for entry in entries]
    # The first scores are so low that they would flatten the differences at the end.
    floor = 0.9 * min(entry.plan.score for entry in entries)
    points = [
        {"algorithm": algorithm_name(entry.plan.algorithm), "seconds": seconds, "score": score}
        for entry in entries
        for seconds, score in entry.history
        if score >= floor
    ]
    names = [algorithm_name(code) for code in codes]
    return {
        "data": {"values": points},
        "mark": {"type": "line", "interpolate": "step-after", "strokeWidth": 2.5},
        "encoding": {
            "x": {"field": "seconds", "type": "quantitative", "title": _("Search time (s)"), "axis": {"tickCount": 8}},
            "y": {"field": "score", "type": "quantitative", "title": _("Best score"), "scale": {"zero": False}},
            "color": {
                "field": "algorithm",
                "title": None,
                "scale": {"domain": names, "range": [_COLOURS[code] for code in codes]},
                "legend": {"orient": "right"},
            },
            "strokeDash": {"field": "algorithm", "title": None, "scale": {"domain": names}},
        },
    }
