"""The `modtop` command. Each command's module has `add_arguments(parser)` and `run(arguments) -> int`."""

import argparse
import atexit
import gc
import io
import sys
from contextlib import suppress
from importlib import import_module

from modtop._errors import ModtopError
from modtop._version import VERSION

_COMMANDS = {
    "app": "open the dashboard",
    "solve": "plan a day, and write the plan",
    "check": "recompute a plan, and name each rule that it breaks",
    "patients": "print a patient list as it was understood, after triage and geocoding",
    "why": "say what limits a plan, and why a patient is not planned",
    "what-if": "compare a changed day with its baseline",
    "times": "print planned against real times, from the crews' stored reports",
    "roads": "install the city's streets, or say which are installed",
    "bench": "compare algorithms over a folder of instances",
    "tune": "race an algorithm's settings against each other",
    "backup": "copy all stored days to one file",
    "restore": "replace the stored days with a backup",
    "erase": "erase a patient, or old days, for good",
    "password": "set the shared password for signing in",
    "account": "list, add, change or remove named accounts",
    "log": "print the log of who did what, as CSV",
}


def _use_utf8() -> None:
    """On Windows, a pipe or a redirection would have a code page, which lacks Arabic or French."""
    # Notepad and PowerShell begin their text with a byte-order mark.
    for stream, encoding in ((sys.stdin, "utf-8-sig"), (sys.stdout, "utf-8"), (sys.stderr, "utf-8")):
        if isinstance(stream, io.TextIOWrapper):
            with suppress(io.UnsupportedOperation):  # a caller has already read from it
                stream.reconfigure(encoding=encoding, errors="replace" if stream is sys.stdin else "backslashreplace")


def main(argv: list[str] | None = None) -> int:
    if argv is None:
        argv = sys.argv[1:]
        atexit.register(gc.freeze)  # or Python searches the compiler's objects for garbage before it ends
    _use_utf8()
    parser = argparse.ArgumentParser(prog="modtop", description="Plan a day of at-home tests.")
    parser.add_argument("--version", action="version", version=f"modtop {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        # No abbreviated flags: a later flag would change what an abbreviation means.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if argv[:1] == [name]:  # importing every command would slow each one's start
            module = import_module(f"modtop._cli.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    try:
        return arguments.run(arguments)
    except ModtopError as error:
        print(f"modtop: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
