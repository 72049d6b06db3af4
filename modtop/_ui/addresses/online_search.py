"""The controls that say what online geocoding sends, turn it on, and run it."""

from functools import partial

import streamlit as st

from modtop._geo.geocoding.online import PUBLIC_SERVER
from modtop._i18n import _, number
from modtop._intake.edits.review import located_again
from modtop._planning.office.addresses import (
    OfficeGeocoder,
    ask_online,
    not_yet_asked,
    online_server,
    set_online_server,
)
from modtop._progress import Monitor
from modtop._store import days
from modtop._store.merge import merged
from modtop._ui.shared import state
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.text import errors_shown, isolated, plain


def progress(day: state.Day) -> None:
    jobs.watch_once(_job_name(day), _("Searching online…"))


def controls(day: state.Day) -> None:
    url = online_server()
    with st.expander(_("Online search"), expanded=url is not None):
        if url is None:
            _turn_on()
        else:
            _search(day, url)


def _turn_on() -> None:
    st.write(
        _(
            "Online search is off. Once it is on, the addresses that you look up are sent to a Nominatim server, "
            "without names, telephone numbers or scores. An address is still personal data, which the public server's "
            "rules forbid: prefer your ministry's own server."
        )
    )
    with st.form("online_server", border=False):
        url = st.text_input(_("Address of the Nominatim server"), PUBLIC_SERVER, key="online_url")
        if st.form_submit_button(_("Turn on online search")):
            with errors_shown():
                set_online_server(url)
                st.rerun()


def _search(day: state.Day, url: str) -> None:
    st.write(plain(_("Addresses are sent to {url}, one a second.").format(url=isolated(url))))
    everyone = st.checkbox(_("Also refine the addresses that are placed only roughly"), key="online_everyone")
    rough = ("neighbourhood", "delegation") if everyone else ()
    wanted = (p.address for p in day.scenario.patients if p.doubtful or p.lat is None or p.precision in rough)
    addresses = not_yet_asked(wanted)
    st.caption(_("Addresses to send: {count}").format(count=number(len(addresses))))
    with st.container(horizontal=True):
        if st.button(_("Search online"), disabled=not addresses or jobs.find(_job_name(day)) is not None):
            jobs.start(_job_name(day), partial(_ask, day, addresses), light=True)
            st.rerun()
        st.button(_("Turn off online search"), on_click=set_online_server, args=(None,))


def _ask(day: state.Day, addresses: list[str], monitor: Monitor) -> str:
    try:
        skipped = ask_online(addresses, monitor)
    finally:  # what was found before a failure stays
        seen = days.read_day(day.day_id).scenario
        changed = located_again(seen, OfficeGeocoder())
        days.edit_day(day.day_id, lambda latest: merged(seen, changed, latest), day.browser)
    message = _("Addresses that the server failed on: {count}. The next search asks for them again.")
    return message.format(count=number(skipped)) if skipped else ""


def _job_name(day: state.Day) -> str:
    return f"online_{day.day_id}"
