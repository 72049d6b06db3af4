"""`modtop account`."""

import argparse

from modtop._cli.operator import as_operator, new_password
from modtop._i18n import _
from modtop._store.accounts import management
from modtop._store.accounts.roles import RIGHTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A password is asked for, or read from standard input if that is not a terminal."
    actions = parser.add_subparsers(title="actions", dest="action", metavar="ACTION")
    actions.add_parser("list", help="print each account and its role (the default)")
    named = {
        "add": "add an account; under OpenID Connect, NAME is an address, @domain or id:…",
        "role": "change an account's role",
        "password": "give an account a new password",
        "remove": "remove an account",
    }
    for action, summary in named.items():
        command = actions.add_parser(action, help=summary, description=summary, allow_abbrev=False)
        command.add_argument("name", metavar="NAME")
        if action in ("add", "role"):
            command.add_argument("role", choices=list(RIGHTS))
    actions.add_parser("remove-all", help="remove every account, the last planner's too")


@as_operator
def run(arguments: argparse.Namespace) -> int:
    """Prints the accounts as they are afterwards."""
    match arguments.action:
        case "add":
            management.add_account(arguments.name, arguments.role, "" if management.uses_open_id() else new_password())
        case "role":
            management.set_role(arguments.name, arguments.role)
        case "password":
            management.set_account_password(management.account_named(arguments.name).name, new_password())
        case "remove":
            management.remove_account(arguments.name)
        case "remove-all":
            management.remove_all_accounts()
    lines = [f"{account.name}\t{account.role}" for account in management.accounts_in_use()]
    print("\n".join(lines) or _("There are no accounts."))
    return 0
