"""`modtop restore`."""

import argparse
from pathlib import Path

from modtop._cli.operator import as_operator
from modtop._i18n import _
from modtop._store.backups import restore
from modtop._store.history import list_days


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a file written by modtop backup")


@as_operator
def run(arguments: argparse.Namespace) -> int:
    kept = restore(arguments.file)
    print(_("Days restored: {count}").format(count=len(list_days())))
    if kept:
        print(_("What was stored before is kept in {file}").format(file=kept))
    return 0
