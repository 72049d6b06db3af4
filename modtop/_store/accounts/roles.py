"""The table of rights: what each role may do, and which right each page and each act needs."""

from enum import Enum
from typing import Literal, NamedTuple, get_args

from modtop._i18n import N_

Role = Literal["planner", "call-taker", "read-only"]
Right = Literal["view", "view_plans", "take_calls", "plan", "upload", "export", "administer"]

RIGHTS: dict[Role, set[Right]] = {
    "planner": set(get_args(Right)),
    "call-taker": {"view", "take_calls"},
    "read-only": {"view", "view_plans"},
}
ROLE_TITLES: dict[Role, str] = {
    "planner": N_("Planner"),
    "call-taker": N_("Call taker"),
    "read-only": N_("Read-only"),
}


class Page(NamedTuple):
    title: str
    right: Right = "plan"


PAGES = {
    "plan": Page(N_("Plan"), "view_plans"),
    "patients": Page(N_("Patients"), "view"),
    "sites": Page(N_("Hospitals and fleet"), "view_plans"),
    "what_if": Page(N_("What if")),
    "during_day": Page(N_("During the day"), "view_plans"),
    "call": Page(N_("Call form"), "take_calls"),
    "addresses": Page(N_("Addresses"), "take_calls"),
    "travel": Page(N_("Travel times")),
    "rules": Page(N_("Rules")),
    "history": Page(N_("History"), "view"),  # where a day is opened
    "compare": Page(N_("Compare algorithms")),
    "settings": Page(N_("Settings"), "view"),  # where one signs out
}


class Act(Enum):
    """Something that a person does: the right that it needs, and its words in the log. The log stores its name."""

    SIGN_IN = "view", N_("Sign-in")
    SIGN_OUT = "view", N_("Sign-out")
    VIEW = "view", N_("Page viewed")
    EDIT_PATIENTS = "take_calls", N_("Patients added or changed")
    EDIT_ADDRESSES = "take_calls", N_("Remembered addresses changed")
    UNDO = "take_calls", N_("Change undone")
    REMOVE_PATIENTS = "plan", N_("Patients taken off the list")
    EDIT_SITES = "plan", N_("Hospitals or fleet changed")
    EDIT_DAY = "plan", N_("Day's rules or settings changed")
    SEARCH = "plan", N_("Calculation started")
    EDIT_PLAN = "plan", N_("Plan made or changed")
    REPORT = "plan", N_("Crews' reports entered or corrected")
    EDIT_LINKS = "plan", N_("Crews' links changed")
    CREATE_DAY = "plan", N_("Day created")
    DELETE_DAY = "plan", N_("Day deleted")
    DELETE_PLAN = "plan", N_("Plan deleted")
    CHANGE = "plan", N_("Other data changed")
    UPLOAD = "upload", N_("File uploaded")
    EXPORT = "export", N_("File downloaded")
    EDIT_OFFICE = "administer", N_("Office's settings changed")
    ERASE_PATIENT = "administer", N_("Patient erased for good")
    ERASE_DAYS = "administer", N_("Days erased for good")
    BACK_UP = "administer", N_("Backup made")
    RESTORE = "administer", N_("Backup restored")
    READ_LOG = "administer", N_("Log read")
    ADD_ACCOUNT = "administer", N_("Account added")
    SET_ROLE = "administer", N_("Role changed")
    SET_PASSWORD = "administer", N_("Account's password changed")
    SET_OWN_PASSWORD = "view", N_("Own password changed")
    REMOVE_ACCOUNT = "administer", N_("Account removed")
    SET_SHARED_PASSWORD = "administer", N_("Shared password set")
    REMOVE_SHARED_PASSWORD = "administer", N_("Shared password removed")

    def __init__(self, right: Right, title: str) -> None:
        self.right, self.title = right, title
