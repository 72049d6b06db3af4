"""This browser's background jobs. They live in the server, so they survive a refresh and a change of page."""

import math
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

import streamlit as st

from modtop._i18n import _, in_current_language
from modtop._progress import Monitor
from modtop._server import kernels
from modtop._server.job_queue import QUEUE, Job, Kind
from modtop._ui.shared.state import browser_id, current
from modtop._ui.shared.text import errors_shown, plain

_POLL_SECONDS = 0.5
_POLL_SECONDS_PER_JOB = 1.5  # a little under the usual search
_SLOWEST_POLL_SECONDS = 8.0


def start(
    name: str,
    work: Callable[[Monitor], Any],
    *,
    about: Any = None,
    light: bool = False,
    spare: bool = False,
    needs: Collection[str] | None = None,
) -> Job:
    """Queues `work`, replacing any job of that name. It runs in another thread, so it cannot call Streamlit.

    It waits for the kernels that it `needs`: by default, those that plan and re-plan the open day.
    """
    if needs is None:
        needs = () if light else kernels.needed(current().scenario, replans=True)
    kind: Kind = "light" if light else "spare" if spare else "search"
    return QUEUE.start(browser_id(), name, in_current_language(work), kind, about, partial(kernels.are_ready, needs))


def find(name: str) -> Job | None:
    return QUEUE.find(browser_id(), name)


def forget(name: str) -> None:
    QUEUE.forget(browser_id(), name)


def watch(name: str, text: str | Callable[[Job], str]) -> Job | None:
    """Returns the job if it is done. Until then, draws its progress and a Stop button, and returns None."""
    job = find(name)
    if job is None or job.done:
        return job
    _poll(name, text, job, sooner_than=math.inf)
    return None


def watch_once(name: str, text: str) -> None:
    """Watches a job that saves its own result. When it ends, shows its error or warning once, and forgets it."""
    # Drawn even when empty: if the elements below moved, Streamlit would draw them twice and reload the map.
    with st.container():
        if job := watch(name, text):
            forget(name)
            with errors_shown():
                if warning := job.result():
                    st.warning(plain(warning))


def _poll(name: str, text: str | Callable[[Job], str], job: Job, sooner_than: float) -> None:
    """Each poll redraws the browser's page, so a job far back in the queue polls seldom.

    A fragment's timer cannot be changed. As the job's turn nears, a quicker fragment is drawn inside the slower.
    """
    seconds = min(_SLOWEST_POLL_SECONDS, _POLL_SECONDS + _POLL_SECONDS_PER_JOB * QUEUE.ahead_of(job))
    if seconds < sooner_than / 2:
        st.fragment(_check, run_every=seconds)(name, text, seconds)
    else:
        _progress(name, text, job)


def _check(name: str, text: str | Callable[[Job], str], seconds: float) -> None:
    job = find(name)
    if job is None or job.done:
        st.rerun()
    _poll(name, text, job, sooner_than=seconds)


def _progress(name: str, text: str | Callable[[Job], str], job: Job) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"progress_{name}"):
        st.progress(min(1.0, max(0.0, job.monitor.progress)), plain(_status(job, text)))
        st.button(_("Stop"), key=f"stop_{name}", icon=":material/stop:", on_click=job.monitor.stop.set)


def _status(job: Job, text: str | Callable[[Job], str]) -> str:
    if job.monitor.stop.is_set():
        return _("Stopping…")
    if not job.is_ready():
        return preparing_text()
    if job.started is None and (ahead := QUEUE.ahead_of(job)):
        return _("Waiting for its turn. Searches ahead: {count}").format(count=ahead)
    return text if isinstance(text, str) else text(job)


def preparing_text() -> str:
    return _("Preparing the solver. The very first time, this takes up to a minute.")
