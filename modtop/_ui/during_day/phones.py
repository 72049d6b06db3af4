"""The tab that turns crews' phones on, and hands out and withdraws their links."""

import datetime as dt
from urllib.parse import urlsplit

import segno
import streamlit as st

from modtop._i18n import _, date_text
from modtop._model.plan import by_ambulance
from modtop._planning.office.live import city_now, plan_of
from modtop._server.crew import links
from modtop._server.crew.links import unconfirmed
from modtop._store.access import is_loopback
from modtop._store.accounts.actor import may
from modtop._store.crew_links import Link
from modtop._ui.shared import state
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import errors_shown, left_to_right, plain

_REFRESH_SECONDS = 10


def phones_tab(day: state.Day) -> None:
    if not may("administer"):  # whoever sees a link can report as its crew
        st.caption(_("Only a planner can see the crews' links."))
        return
    address = links.phones_address()
    if address is None:
        st.write(
            _(
                "Crews can see their stops and report from their own phones, by a QR code on their sheet. "
                "This is off. It needs an address at which phones reach this server: ask whoever installed modtop."
            )
        )
        _address_form(day, "", _("Turn on crews' phones"))
        return
    _warn_about(address)
    issued = links.links_of(day)
    if issued:
        _dates(day)
        if issued.keys() != day.scenario.ambulance_by_id.keys():  # the fleet has grown
            issued = links.links_of(links.issue_links(day.day_id))
        table, card = st.columns([3, 2], gap="large")
        with table:
            _contacts()
        with card:
            _card(day, address, issued)
    elif st.button(_("Give the crews their links"), icon=":material/qr_code:"):
        _issue(day)
    with st.expander(plain(_("Phones reach this server at {url}").format(url=address))):
        _address_form(day, address, _("Change the address"))
        st.button(_("Turn off crews' phones"), on_click=links.set_phones_address, args=(None,))


def _address_form(day: state.Day, address: str, action: str) -> None:
    with st.form("phones_address", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(_("Address for phones"), address, placeholder="https://crews.example.org", width=420)
        is_sent = st.form_submit_button(action)
    if is_sent:
        with errors_shown():
            links.set_phones_address(typed)
            _issue(day)


def _issue(day: state.Day, *renewed: str) -> None:
    with errors_shown():
        links.issue_links(day.day_id, renewed)
        st.rerun()


def _warn_about(address: str) -> None:
    parts = urlsplit(address)
    if is_loopback(parts.hostname or ""):
        st.warning(_("This address means this computer itself, so no phone can reach it."))
    elif parts.scheme != "https":
        st.warning(
            _(
                "This address is not encrypted (https): links and patients' details can be read on their way, "
                "and phones cannot save a door's position."
            )
        )


def _dates(day: state.Day) -> None:
    scenario = day.scenario
    assert scenario.date
    date = date_text(scenario.date)
    end = max(links.link_end(scenario, name) for name in scenario.ambulance_by_id)
    if end <= city_now():
        text = _("The shift of {date} is over, so its links have ended. For another shift, change the day's date.")
        st.warning(text.format(date=date))
        return
    if scenario.date > city_now().date():
        st.info(_("These links are for the shift of {date}, not for today.").format(date=date))
    st.caption(
        _("Each crew's QR code is on its sheet in the PDF. The last link ends on {date}.").format(date=date_text(end))
    )


@st.fragment(run_every=_REFRESH_SECONDS)
def _contacts() -> None:
    day = state.current()
    issued, waiting, routed = links.links_of(day), unconfirmed(day), by_ambulance(plan_of(day).routes)
    rows = [
        {
            _("Ambulance"): name,
            _("Last contact"): _contact_text(link),
            _("Confirmation"): _("Change not confirmed") if name in waiting else _standing_text(day, link),
        }
        for name in sorted(day.scenario.ambulance_by_id, key=lambda name: name not in waiting)
        if (link := issued.get(name)) and (name in routed or name in waiting or link.seen_at)
    ]
    table(rows)


def _contact_text(link: Link) -> str:
    if link.seen_at is None:
        return _("Not opened yet")
    now = city_now()
    seen = dt.datetime.fromtimestamp(link.seen_at, now.tzinfo)
    return f"{seen:%H:%M}" if seen.date() == now.date() else date_text(seen)


def _standing_text(day: state.Day, link: Link) -> str:
    if link.withdrawn:
        return _("Link withdrawn")
    return _("Link ended") if links.has_ended(day.scenario, link.ambulance) else _("Nothing to confirm")


def _card(day: state.Day, address: str, issued: dict[str, Link]) -> None:
    fleet, routed = list(day.scenario.ambulance_by_id), by_ambulance(plan_of(day).routes)
    first = next((index for index, name in enumerate(fleet) if name in routed), 0)
    name = st.selectbox(_("Link of the ambulance"), fleet, first, format_func=left_to_right, key="phones_ambulance")
    if links.has_ended(day.scenario, name):
        st.caption(_("Link ended"))
        return
    if issued[name].withdrawn:
        st.caption(_("Link withdrawn"))
    else:
        url = links.link_url(address, issued[name])
        code = segno.make_qr(url, error="M")
        # Drawn in the page: Streamlit would serve an image file to any signed-in role that had its address.
        st.html(f"<img alt='QR' width='196' src='{code.png_data_uri(scale=4)}'>")
        st.code(url, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        if st.button(_("Withdraw the link"), disabled=bool(issued[name].withdrawn)):
            links.withdraw_link(day.day_id, name)
            st.rerun()
        if st.button(_("Make a new link"), help=_("The old link, and the code on the printed sheet, stop working.")):
            _issue(day, name)
