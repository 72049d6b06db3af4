"""What can be wrong with a cell or a row, in the planner's words."""

from collections.abc import Iterable
from dataclasses import dataclass

from modtop._i18n import N_, _
from modtop._intake.vocabulary import role_label
from modtop._model.scenario import Fault

_CAUSES = {
    # These keep a row out of the plan until it is mended.
    "missing": N_("the cell is empty"),
    "not_a_number": N_("“{text}” is not a number"),
    "not_whole": N_("“{text}” is not a whole number"),
    "negative": N_("“{text}” is negative"),
    "out_of_range": N_("“{text}” is out of range"),
    "ambiguous_number": N_("“{text}” could be a decimal or thousands; write it another way"),
    "ambiguous_duration": N_("“{text}” could be hours or minutes; write the number of minutes"),
    "not_degrees": N_("“{text}” is not in degrees: it has lost its decimal point, or is in metres on an unknown grid"),
    "not_a_position": N_("“{text}” is not a position"),
    "link_without_position": N_("the link “{text}” holds no coordinates; open it, and copy the full link"),
    "zero_position": N_("0, 0 is not a real position"),
    "not_yes_or_no": N_("“{text}” is neither yes nor no"),
    "which_symptoms": N_("“{text}” does not say which symptoms"),
    "not_a_date": N_("“{text}” is not a date of birth"),
    "ambiguous_date": N_("“{text}” can be read as different dates; write it as 1950-12-31"),
    "blank_answer": N_("left blank, which is not read as no"),
    "repeated_id": N_("the id “{text}” is already used"),
    "extra_cells": N_("the row has more cells than the header (“{text}”); a separator may have split a value"),
    "unknown_kind": N_("“{text}” is neither hospital nor depot"),
    "address_not_found": N_("the address “{text}” was not found"),
    "error_cell": N_("the cell shows the error “{text}”"),
    "no_stored_value": N_("the formula “{text}” has no stored value; open the file in a spreadsheet and save it"),
    "unknown_level": N_("“{text}” is no known level of urgency"),
    # These mark a score that may be too low. A row is held back if that could keep it under the threshold.
    "unknown_words": N_("“{text}” was not understood"),
    "unclear_denial": N_("it is unclear what is denied in “{text}”"),
    "danger_sign": N_("“{text}” may be serious, but has no weight of its own"),
    "uncounted_symptom": N_("“{text}” names a symptom that the answers lack"),
    "age_band": N_("“{text}” spans several age bands; the lowest was used"),
    # Times that set no limit. They mark a patient, who is still planned, and refuse a list of hospitals.
    "unread_time": N_("“{text}” was not understood as a time of day"),
    "two_spans": N_("“{text}” gives separate spans of time, and only one can be kept"),
    "names_a_day": N_("“{text}” names a day; give only the hours on the day that is planned"),
    "lone_time": N_("“{text}” does not say whether it is the earliest time or the latest"),
    # These only warn.
    "ends_before_start": N_("{text} ends before it begins"),
    "new_household": N_("another home has the same label, so this one became “{text}”"),
    "household_apart": N_("{text} km from the rest of the household, which is planned as one stop"),
    "unread_answer": N_("“{text}” earns no points, since the question is not known"),
    "read_as_no": N_("the code “{text}” was read as no"),
    "unknown_unit": N_("“{text}” is no unit of age, so years were assumed"),
    "long_visit": N_("“{text}” is a very long visit; it may be in seconds"),
    "hidden_row": N_("hidden in the workbook, and read all the same"),
    "from_grid": N_("converted from metres on the grid {text}"),
    "lost_point": N_("“{text}” had lost its decimal point, which was put back"),
    "no_score": N_("no score, and no answer to make one from"),
    "no_location": N_("no position and no address"),
    "doubtful_address": N_("the place found for “{text}” is doubtful"),
    "swapped": N_("latitude and longitude look swapped, and were exchanged"),
    "far_away": N_("{text} km from the nearest hospital or depot"),
    "address_used": N_("“{text}” is not a real position, so the address was used"),
    "likely_duplicate": N_("likely the same person as {text}"),
    "new_id": N_("no id of its own, so it was given “{text}”"),
    "read_as_thousands": N_("“{text}” was read as thousands"),
    "read_as_decimal": N_("“{text}” was read as a decimal number"),
    "read_day_first": N_("“{text}” was read with the day first"),
    "not_a_record": N_("left out as a total, a heading or a remark: “{text}”"),
}


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Something about one row of a file that its reader should know."""

    row: int
    column: str  # as headed in the file; empty for the whole row
    code: str
    text: str = ""
    blocks: bool = False  # the row cannot be planned as it is
    record: str | None = None  # the id that the row was given

    @property
    def cause(self) -> str:
        return cause_text(self.code, self.text)

    def __str__(self) -> str:
        pattern = _("row {row}, column “{column}”: {cause}") if self.column else _("row {row}: {cause}")
        return pattern.format(row=self.row, column=shortened(self.column), cause=self.cause)


def cause_text(code: str, text: str = "") -> str:
    return _(_CAUSES[code]).format(text=shortened(text)) if code in _CAUSES else code


def _fault_text(fault: Fault) -> str:
    cause = cause_text(fault.code, fault.text)
    if fault.field in ("row", "symptoms"):  # the cause says enough
        return cause
    return _("{field}: {cause}").format(field=role_label(fault.field), cause=cause)


def faults_text(faults: Iterable[Fault]) -> str:
    return " · ".join(map(_fault_text, faults))


def shortened(text: str, length: int = 60) -> str:
    """On one line, and without the control characters that would steer a terminal."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text[:200]).split())
    return line if len(line) <= length else line[: length - 1] + "…"
