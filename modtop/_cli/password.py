"""`modtop password`."""

import argparse

from modtop._cli.operator import as_operator, new_password
from modtop._i18n import _
from modtop._store.access import Passwords, remove_password, set_password, sign_in_method
from modtop._store.accounts.open_id import OpenId


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The password is asked for, or read from standard input if that is not a terminal."
    parser.add_argument("--remove", action="store_true", help="with no accounts, go back to use on this computer alone")


@as_operator
def run(arguments: argparse.Namespace) -> int:
    if arguments.remove:
        remove_password()
        print(_("The password is removed."))
        if isinstance(sign_in_method(), Passwords):
            print(_("Sign-in stays on, since there are accounts."))
        return 0
    set_password(new_password())
    if isinstance(method := sign_in_method(), OpenId):
        print(_("The password is set, but is not used while openid.toml exists."))
    elif method and method.accounts:
        print(_("The shared password is set. It signs in as a planner, beside the accounts."))
    else:
        print(_("The password is set. Everyone must sign in again."))
    return 0
