"""The person at the command line, who has the office's files and so every right."""

import argparse
import getpass
import sys
from collections.abc import Callable
from functools import wraps

from modtop._errors import InputError
from modtop._i18n import _
from modtop._store.accounts.actor import Actor, acting
from modtop._store.accounts.passwords import confirmed

Command = Callable[[argparse.Namespace], int]


def as_operator(run: Command) -> Command:
    """Has a command's acts logged under the system's name for its user."""

    @wraps(run)
    def logged(arguments: argparse.Namespace) -> int:
        with acting(Actor("command_line", "planner", _system_user())):
            return run(arguments)

    return logged


def new_password() -> str:
    """Asked for twice, or read from standard input if that is not a terminal."""
    if not sys.stdin.isatty():
        password = sys.stdin.readline().rstrip("\r\n")
        if "\N{REPLACEMENT CHARACTER}" in password or "\0" in password:  # nobody could type it at sign-in
            raise InputError(_("The piped password is not UTF-8 text. Run the command without a pipe, and type it."))
        return password
    try:
        return confirmed(getpass.getpass(_("New password:") + " "), getpass.getpass(_("The same again:") + " "))
    except EOFError:
        raise KeyboardInterrupt from None


def _system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # a container's user may have no name
        return ""
