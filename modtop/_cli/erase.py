"""`modtop erase`."""

import argparse
import sys

from modtop._cli.operator import as_operator
from modtop._errors import InputError
from modtop._i18n import _
from modtop._store.backups import require_database
from modtop._store.erasure import days_older_than, erase_days, erase_person
from modtop._store.people import find_people


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--patient", metavar="WHO", help="a patient's id, full name or phone number")
    what.add_argument("--older-than", metavar="DAYS", type=int, help="every day unchanged for longer than this")
    parser.add_argument("--yes", action="store_true", help="do not ask")


@as_operator
def run(arguments: argparse.Namespace) -> int:
    require_database()
    if arguments.patient is None:
        _erase_old_days(arguments.older_than, arguments.yes)
    else:
        _erase_patient(arguments.patient, arguments.yes)
    return 0


def _erase_old_days(age_days: int, agreed: bool) -> None:
    if age_days < 0:
        raise InputError(f"--older-than: {_('must be at least {limit}').format(limit=0)}")
    old = days_older_than(age_days)
    if old and not agreed:
        _confirm(_("Days to erase: {count}").format(count=len(old)))
    if old:
        erase_days([day.day_id for day in old])
    print(_("Days erased: {count}").format(count=len(old)))


def _erase_patient(who: str, agreed: bool) -> None:
    # Errors and unattended runs name nobody, because they may end in a log.
    people = find_people(who, whole=True)
    if not people:
        raise InputError(_("No stored patient has this id, name or phone number."))
    if len(people) > 1:
        raise InputError(_("Several patients match. Give the phone number, or choose on the Settings page."))
    if not agreed:
        _confirm(people[0].description)
    erase_person(people[0])
    print(_("The patient was erased."))


def _confirm(what: str) -> None:
    if not sys.stdin.isatty():
        raise InputError(_("Nothing was erased. Add --yes to erase without being asked."))
    print(what)
    if input(_("This cannot be undone. Type {word} to erase:").format(word="yes") + " ").strip().lower() != "yes":
        raise InputError(_("Nothing was erased."))
