"""The Settings page: what leaves this computer, backups, erasing, accounts and the log of who did what."""

import streamlit as st

from modtop._i18n import _
from modtop._planning.office.addresses import online_server, set_online_server
from modtop._planning.office.travel import osrm_server, set_osrm_server
from modtop._server.street_tiles import online_tiles_on, set_online_tiles
from modtop._store.accounts.actor import may
from modtop._store.backups import backup_bytes, backup_name
from modtop._ui.settings.accounts import accounts_section, own_account_section
from modtop._ui.settings.erasing import erase_days_section, erase_patient_section, erased_notice
from modtop._ui.settings.log import log_section
from modtop._ui.shared.downloads import download_button
from modtop._ui.shared.text import errors_shown, plain


def save_tiles() -> None:
    with errors_shown():
        set_online_tiles(st.session_state["street_tiles"])


st.header(_("Settings"))
erased_notice()
left, right = st.columns(2, gap="medium")

if not may("administer"):
    with left, st.container(border=True):
        own_account_section()
    st.stop()

with left, st.container(border=True):
    st.subheader(_("What leaves this computer"), anchor=False)
    st.session_state["street_tiles"] = online_tiles_on()
    st.toggle(_("Fetch street pictures from the internet"), key="street_tiles", on_change=save_tiles)
    st.caption(
        _("Street pictures come from OpenStreetMap, which learns what area you look at, and no patient's details.")
    )
    if geocoder := online_server():
        st.warning(plain(_("Patients' addresses are sent to {server}").format(server=geocoder)))
        st.button(_("Turn off"), key="geocoder_off", on_click=errors_shown()(set_online_server), args=(None,))
    else:
        st.write(_("Online address search is off: no address is sent."))
    if router := osrm_server():
        st.warning(plain(_("Patients' positions are sent to {server}").format(server=router)))
        st.button(_("Turn off"), key="router_off", on_click=errors_shown()(set_osrm_server), args=(None,))
    else:
        st.write(_("The road-time server is off: no position is sent."))

with left, st.container(border=True):
    st.subheader(_("Backup"), anchor=False)
    st.caption(_("One file with every day, plan and correction. It names patients, so keep it somewhere safe."))
    download_button(_("Download a backup"), backup_bytes, backup_name(), kind="backup")

with right, st.container(border=True):
    st.subheader(_("Erase a patient"), anchor=False)
    erase_patient_section()

with right, st.container(border=True):
    st.subheader(_("Erase old days"), anchor=False)
    erase_days_section()

with st.container(border=True):
    own_account_section()
    accounts_section()

log_section()
