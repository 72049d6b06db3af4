"""The Compare page's stored benchmark results, with their method."""

from datetime import date
from typing import Any

import streamlit as st

from modtop._bench.stored import Stored
from modtop._i18n import N_, _, comma_list, date_text, number
from modtop._ui.shared.choices import algorithm_name
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import isolated, plain

_LIMITS = {
    "s": N_("{value} s"),
    "g": N_("generations: {value}"),
    "t": N_("threads: {value}"),
    "b": N_("bound: {value} s"),
}
_SMALLEST_P = 0.001


def stored_results(benchmarks: list[Stored]) -> None:
    if not benchmarks:
        st.info(_("No test results are stored in this installation."))
        return
    by_name = {stored.name: stored for stored in benchmarks}
    name = st.pills(_("Test set"), list(by_name), default=benchmarks[0].name, required=True, key="stored_benchmark")
    stored = by_name[name or benchmarks[0].name]
    names_sets = len({row["collection"] for row in stored.summary}) > 1
    table([_set(row, names_sets) | _summary_row(row) for row in stored.summary])
    st.caption(plain(" ".join(_method(stored))))
    if stored.tests:
        with st.expander(_("Are the differences real?")):
            st.caption(_("One-sided paired tests on the gap. With p under 0.05, the lead is unlikely to be chance."))
            table([_set(row, names_sets) | _test_row(row) for row in stored.tests])


def _method(stored: Stored) -> list[str]:
    method = stored.method
    sentences = [
        _("The gap is how far a score falls below the best known for its problem, averaged over the problems."),
        _("Runs on each problem, of which the best counts: up to {count}.").format(count=method["seeds"]),
        _("Measured on {date} on {processor} (cores: {cores}); every plan was checked.").format(
            date=date_text(date.fromisoformat(method["date"])), processor=method["processor"], cores=method["cores"]
        ),
    ]
    if method["runs_missing"]:
        message = _("This test is unfinished. Complete rounds of runs: {count}.")
        sentences.append(message.format(count=method["seeds_complete"]))
    if not all(row["measured"] for row in stored.summary):
        sentences.append(_("Rows without a time are quoted from their source, and were not run here."))
    return sentences


def _set(row: dict[str, Any], is_shown: bool) -> dict[str, str]:
    return {_("Test set"): row["collection"]} if is_shown else {}


def _summary_row(row: dict[str, Any]) -> dict[str, str]:
    return {
        _("Algorithm"): _contender_text(row["algorithm"]),
        _("Problems"): number(row["instances"]),
        _("Best known score reached"): number(row["reached"]),
        _("Gap (%)"): number(row["best_gap"], 3),
        _("Search time (s)"): "" if row["seconds"] is None else number(row["seconds"], 1),
    }


def _test_row(row: dict[str, Any]) -> dict[str, str]:
    return {
        _("Ahead"): _contender_text(row["better"]),
        _("Behind"): _contender_text(row["worse"]),
        _("Problems won"): number(row["wins"]),
        _("Problems lost"): number(row["losses"]),
        "p (Student)": _p_text(row["t_p"]),
        "p (Wilcoxon)": _p_text(row["wilcoxon_p"]),
    }


def _p_text(p: float) -> str:
    return number(p, 3) if p >= _SMALLEST_P else f"< {number(_SMALLEST_P, 3)}"


def _contender_text(label: str) -> str:
    """The name to show for a label such as `ma-plus:2s:2t`, or for a column such as `published_ma` or `pyvrp_20s`."""
    if label.startswith("published_"):
        return _("{algorithm}, figures of the article").format(algorithm=algorithm_name(label.partition("_")[2]))
    code, *parts = label.split(":" if ":" in label else "_")
    limits = [_(_LIMITS[part[-1]]).format(value=part[:-1]) if part[-1] in _LIMITS else part for part in parts]
    return f"{algorithm_name(code)} ({isolated(comma_list(limits))})" if limits else algorithm_name(code)
