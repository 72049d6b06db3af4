"""The Settings page's parts for one's own sign-in and, for planners, everyone's accounts."""

from collections.abc import Callable

import streamlit as st

from modtop._errors import ModtopError
from modtop._export.log import actor_text
from modtop._i18n import N_, _, comma_list
from modtop._store.access import Passwords, remove_password, sign_in_method
from modtop._store.accounts import management
from modtop._store.accounts.actor import THIS_COMPUTER
from modtop._store.accounts.open_id import OpenId
from modtop._store.accounts.passwords import SHORTEST_PASSWORD, confirmed
from modtop._store.accounts.registry import Account
from modtop._store.accounts.roles import ROLE_TITLES, Role
from modtop._ui.shared.sign_in import session_actor, sign_out_link
from modtop._ui.shared.text import errors_shown, isolated, plain, show_error

_MEANINGS: dict[Role, str] = {
    "planner": N_("Does everything, and manages the accounts."),
    "call-taker": N_("Adds callers, and corrects their details and addresses."),
    "read-only": N_("Looks at the patients and the plans. Changes and downloads nothing."),
}
_REFUSAL = "account_refusal"


def own_account_section() -> None:
    st.subheader(_("Sign-in"), anchor=False)
    actor = session_actor()
    if actor == THIS_COMPUTER or actor.role is None:
        st.caption(_("This computer needs no sign-in. To share modtop, give each person an account."))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        who = isolated(actor_text(actor.kind, actor.name))
        st.text(f"{who} · {_role_title(actor.role)}", width="content", help=_(_MEANINGS[actor.role]))
        if actor.kind == "account" and st.button(_("Change my password")):
            st.dialog(_("Change my password"))(_ask_for_own_password)()
        sign_out_link()


def accounts_section() -> None:
    method = sign_in_method()
    accounts = list(method.accounts) if method else []
    with st.container():  # always there, so that what follows keeps its place
        if accounts:
            st.subheader(_("Accounts"), anchor=False)
        if refusal := st.session_state.pop(_REFUSAL, None):
            show_error(refusal)
    for account in accounts:
        _account_row(account)
    if isinstance(method, OpenId):
        message = _("Planners by openid.toml, unless an account here gives them another role: {names}")
        st.caption(plain(message.format(names=comma_list(map(isolated, method.allowed)))))
    elif isinstance(method, Passwords) and method.shared and accounts:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(_("The shared password still signs in as a planner, and the log cannot tell who used it."))
            if st.button(_("Remove the shared password")):
                st.dialog(_("Remove the shared password"))(_confirm_removal)(_("Shared password"), remove_password)
    if st.button(_("Add an account"), icon=":material/person_add:"):
        st.dialog(_("Add an account"))(_ask_for_account)(isinstance(method, OpenId), not accounts)


def _account_row(account: Account) -> None:
    name = account.name
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(" · ".join(isolated(part) for part in (name, account.note) if part), width=320)
        key = f"role_{name}"
        st.session_state[key] = account.role  # also after a refusal, or another planner's change
        st.selectbox(
            plain(_("Role of {name}").format(name=name)),
            ROLE_TITLES,
            format_func=_role_title,
            key=key,
            on_change=_save_role,
            args=(name, key),
            label_visibility="collapsed",
            filter_mode=None,
            width=220,
        )
        if account.password and st.button(_("New password"), key=f"password_{name}"):
            st.dialog(_("New password"))(_ask_for_password)(name)
        if st.button(_("Remove"), key=f"remove_{name}", icon=":material/delete:"):
            st.dialog(_("Remove this account?"))(_confirm_removal)(name, lambda: management.remove_account(name))


def _role_title(role: Role) -> str:
    return _(ROLE_TITLES[role])


def _save_role(name: str, key: str) -> None:
    try:
        management.set_role(name, st.session_state[key])
    except ModtopError as error:
        st.session_state[_REFUSAL] = str(error)


def _ask_for_account(by_provider: bool, is_first: bool) -> None:
    roles: list[Role] = ["planner"] if is_first and not by_provider else list(ROLE_TITLES)
    if len(roles) == 1:
        st.info(_("The first account is a planner's: make it your own. From then on, modtop asks everyone to sign in."))
    with st.form("new_account", border=False):
        label = _("E-mail address, @domain or id") if by_provider else _("Account's name")
        name = st.text_input(label, autocomplete="off")
        note = st.text_input(_("Whose it is (optional)"), max_chars=60, autocomplete="off") if by_provider else ""
        captions = [_(_MEANINGS[role]) for role in roles]
        role = st.radio(_("Role"), roles, min(1, len(roles) - 1), _role_title, captions=captions)
        typed = ("", "") if by_provider else _password_fields()
        _submit(_("Add"), lambda: management.add_account(name, role, confirmed(*typed), note))


def _ask_for_password(name: str) -> None:
    st.text(isolated(name))
    with st.form("new_password", border=False):
        typed = _password_fields()
        st.caption(_("Whoever is signed in with it is signed out at once."))
        _submit(_("Save"), lambda: management.set_account_password(name, confirmed(*typed)))


def _ask_for_own_password() -> None:
    with st.form("own_password", border=False):
        present = st.text_input(_("Present password"), type="password", autocomplete="current-password")
        typed = _password_fields()
        st.caption(_("You will then sign in again."))
        _submit(_("Save"), lambda: management.set_own_password(present, confirmed(*typed)))


def _password_fields() -> tuple[str, str]:
    label = _("New password (at least {count} characters)").format(count=SHORTEST_PASSWORD)
    password = st.text_input(label, type="password", autocomplete="new-password")
    return password, st.text_input(_("The same again"), type="password", autocomplete="new-password")


def _submit(label: str, save: Callable[[], None]) -> None:
    if st.form_submit_button(label, type="primary"):
        with errors_shown():
            save()
            st.rerun()


def _confirm_removal(name: str, remove: Callable[[], None]) -> None:
    st.text(isolated(name))
    if management.uses_open_id():
        st.write(_("They keep any role that their domain or openid.toml gives them."))
    else:
        st.write(_("Whoever is signed in with it is signed out at once."))
    if st.button(_("Remove for good"), type="primary"):
        with errors_shown():
            remove()
            st.rerun()
