"""`modtop backup`."""

import argparse
from pathlib import Path

from modtop._cli.operator import as_operator
from modtop._store.backups import back_up, backup_name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    help_text = "the file to write, or a folder for a dated one (default: this folder)"
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, default=Path(), help=help_text)


@as_operator
def run(arguments: argparse.Namespace) -> int:
    target = arguments.file / backup_name() if arguments.file.is_dir() else arguments.file
    back_up(target)
    print(target)
    return 0
