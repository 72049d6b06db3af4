"""`modtop log`."""

import argparse
import time

from modtop._cli.operator import as_operator
from modtop._errors import InputError
from modtop._export.log import log_csv
from modtop._i18n import _
from modtop._store.accounts import audit
from modtop._store.accounts.actor import doing
from modtop._store.accounts.roles import Act


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--days", type=int, metavar="N", help="only the last N days (default: all)")


@as_operator
def run(arguments: argparse.Namespace) -> int:
    if arguments.days is not None and arguments.days < 1:
        raise InputError(f"--days: {_('must be at least {limit}').format(limit=1)}")
    with doing(Act.READ_LOG):
        events = audit.events(time.time() - min(arguments.days, 36_500) * 86400 if arguments.days else 0)
    print(log_csv(events).decode().replace("\r\n", "\n"), end="")
    return 0
