"""Adding, changing and removing accounts, for Settings and the command line."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from modtop._errors import InputError
from modtop._i18n import _
from modtop._store.access import sign_in_method
from modtop._store.accounts import registry
from modtop._store.accounts.actor import Actor, current_actor, doing
from modtop._store.accounts.open_id import ID_PREFIX, OpenId, alias_key
from modtop._store.accounts.passwords import hashed
from modtop._store.accounts.registry import Account, name_key
from modtop._store.accounts.roles import Act, Role

_LONGEST_NAME = 60
_ALIAS = re.compile(rf"{ID_PREFIX}.{{1,255}}|[^@\s]{{0,64}}@[^@\s]{{1,255}}|\*")


def uses_open_id() -> bool:
    return isinstance(sign_in_method(), OpenId)


def accounts_in_use() -> list[Account]:
    """Those without a password under OpenID Connect, and otherwise those with one."""
    method = sign_in_method()
    return list(method.accounts) if method else []


def add_account(name: str, role: Role, password: str = "", note: str = "") -> None:
    """Under OpenID Connect it has no password, and `name` is an address, a domain or an id."""
    name, actor = name.strip(), current_actor()
    with doing(Act.ADD_ACCOUNT, f"{name} {role}"):
        _check_name(name)
        account = Account(name, role, None if uses_open_id() else hashed(password), note.strip())
        with registry.lock:
            if _named(name):
                raise InputError(_("There is already an account named {name}.").format(name=name))
            _save([*registry.read_accounts(), account], actor)


def set_role(name: str, role: Role) -> None:
    _change(Act.SET_ROLE, name, lambda account: replace(account, role=role), f" {role}")


def set_account_password(name: str, password: str) -> None:
    if uses_open_id():
        raise InputError(_("Passwords are kept by the sign-in provider, and not by modtop."))
    new = hashed(password)
    _change(Act.SET_PASSWORD, name, lambda account: replace(account, password=new))


def set_own_password(present: str, password: str) -> None:
    actor, new = current_actor(), hashed(password)
    account = _named(actor.name) if actor and actor.kind == "account" else None
    if not (account and account.password and account.password.matches(present)):
        if actor:
            actor.log(Act.SET_OWN_PASSWORD, refused=True)
        raise InputError(_("Wrong password."))
    _change(Act.SET_OWN_PASSWORD, account.name, lambda latest: replace(latest, password=new))


def remove_account(name: str) -> None:
    _change(Act.REMOVE_ACCOUNT, name, lambda account: None)


def remove_all_accounts() -> None:
    """The one way to remove the last planner's. It also mends a damaged file."""
    with doing(Act.REMOVE_ACCOUNT, "*"):
        registry.write_accounts([])


def account_named(name: str) -> Account:
    if account := _named(name):
        return account
    raise InputError(_("There is no account named {name}.").format(name=name))


def _named(name: str) -> Account | None:
    key = alias_key if uses_open_id() else name_key
    return next((account for account in accounts_in_use() if key(account.name) == key(name)), None)


def _check_name(name: str) -> None:
    if uses_open_id():
        if not (_ALIAS.fullmatch(name) and name.isprintable()):
            raise InputError(_("Give an e-mail address, a domain after @, or the id that the person is shown."))
    elif not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise InputError(_("An account's name needs 1 to {count} visible characters.").format(count=_LONGEST_NAME))


def _change(act: Act, name: str, change: Callable[[Account], Account | None], detail: str = "") -> None:
    actor = current_actor()
    with registry.lock:
        old = account_named(name)
        with doing(act, old.name + detail):
            changed = (change(account) if account == old else account for account in registry.read_accounts())
            _save([account for account in changed if account], actor)


def _save(accounts: list[Account], actor: Actor | None) -> None:
    """Refuses a change that would leave no planner, or take the role from the planner who makes it."""
    method = sign_in_method()
    roles: Sequence[Role]
    if isinstance(method, OpenId):
        after = replace(method, accounts=[account for account in accounts if not account.password])
        roles, own_role = list(after.roles.values()), after.role_of(actor.aliases if actor else ())
    else:
        by_name = {account.name: account.role for account in accounts if account.password}
        roles, own_role = list(by_name.values()), by_name.get(actor.name if actor else "")
    if "planner" not in roles:
        raise InputError(_("At least one account must be a planner's. Give that role to an account first."))
    if actor and actor.kind in ("account", "open_id") and own_role != actor.role:
        raise InputError(_("You cannot take away your own role. Ask another planner."))
    registry.write_accounts(accounts)
