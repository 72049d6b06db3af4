"""`modtop times`."""

import argparse
import json

from modtop._errors import InputError
from modtop._export.learned_times import basis_sentence, times_notes, times_table
from modtop._i18n import _
from modtop._planning.office.learned import office_times


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")


def run(arguments: argparse.Namespace) -> int:
    if (times := office_times()) is None:
        raise InputError(_("No stored day has a visit with a reported time."))
    if arguments.json:
        print(json.dumps(times.to_dict(), indent=2))
        return 0
    rows = times_table(times)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for title, *cells in rows:
        print("  ".join([title.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))
    print("", basis_sentence(times), *times_notes(times), sep="\n")
    return 0
