"""The Settings page's view of the log of who did what."""

import time
from datetime import datetime, timedelta, timezone

import streamlit as st

from modtop._export.formats import KINDS
from modtop._export.log import actor_text, log_csv, log_header, log_row
from modtop._i18n import N_, _, number
from modtop._store.accounts import audit
from modtop._store.accounts.roles import Act
from modtop._ui.shared.downloads import download_button
from modtop._ui.shared.sign_in import session_actor
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import isolated, unmarked

_SHOWN = 500
_READ_AGAIN_SECONDS = 15 * 60
_PERIODS = {1: N_("Last 24 hours"), 7: N_("Last 7 days"), 30: N_("Last 30 days"), 0: N_("From the beginning")}


def log_section() -> None:
    section = st.expander(_("Who did what"), key="log", on_change="rerun")
    if section.open:
        with section:
            _log()


def _log() -> None:
    actor = session_actor()
    actor.require(Act.READ_LOG)
    actor.log(Act.READ_LOG, quiet_seconds=_READ_AGAIN_SECONDS)
    offset = st.context.timezone_offset
    zone = timezone(timedelta(minutes=-offset)) if isinstance(offset, int) else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        days = st.selectbox(_("When"), _PERIODS, 1, lambda days: _(_PERIODS[days]), key="log_days", width=200)
        since = time.time() - days * 86400 if days else 0
        who = st.selectbox(
            _("Who"),
            audit.actors(since),
            None,
            lambda who: isolated(actor_text(*who)),
            key="log_who",
            placeholder=_("Everyone"),
            width=240,
        )
        titles = {act.name: _(act.title) for act in Act}
        acts = st.multiselect(
            _("What"), titles, format_func=titles.__getitem__, key="log_acts", placeholder=_("Everything"), width=380
        )
        download_button(
            _("Download the log"),
            lambda: log_csv(audit.events(since, who, acts or None), zone),
            f"modtop-log-{time.strftime('%Y-%m-%d')}.csv",
            kind="log",
            mime=KINDS["csv"].mime,
        )
    events = audit.events(since, who, acts or None, most=_SHOWN + 1)
    rows = [log_row(event, zone) for event in events[:_SHOWN]]
    columns: dict[str, list] = {title: [unmarked(row[at]) for row in rows] for at, title in enumerate(log_header())}
    columns[_("When")] = [datetime.fromisoformat(moment).replace(tzinfo=None) for moment in columns[_("When")]]
    table(columns, most_rows=12)
    if len(events) > _SHOWN:
        st.caption(_("The newest {count} are shown. The download has them all.").format(count=number(_SHOWN)))
    st.caption(_("The log names no patient. Days have the numbers that History shows."))
