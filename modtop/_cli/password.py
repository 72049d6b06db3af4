"""`modtop password`."""

import argparse
import sys
from getpass import getpass

from modtop._errors import InputError
from modtop._i18n import _
from modtop._store.access import OpenId, remove_password, set_password, sign_in_method


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The password is asked for, or read from standard input if that is not a terminal."
    parser.add_argument("--remove", action="store_true", help="go back to use on this computer alone")


def run(arguments: argparse.Namespace) -> int:
    if arguments.remove:
        remove_password()
        print(_("The password is removed."))
        return 0
    set_password(_asked() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n"))
    if isinstance(sign_in_method(), OpenId):
        print(_("The password is set, but is not used while openid.toml exists."))
    else:
        print(_("The password is set. Everyone must sign in again."))
    return 0


def _asked() -> str:
    try:
        password, again = getpass(_("New password:") + " "), getpass(_("The same again:") + " ")
    except EOFError:
        raise KeyboardInterrupt from None
    if password != again:
        raise InputError(_("The two passwords differ."))
    return password
