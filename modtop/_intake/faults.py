"""What can be wrong with a cell or a row, in the planner's words."""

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
    # These only warn.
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


def fault_text(fault: Fault) -> str:
    cause = cause_text(fault.code, fault.text)
    return _("{field}: {cause}").format(field=role_label(fault.field), cause=cause) if fault.field != "row" else cause


def shortened(text: str) -> str:
    """On one line, and without the control characters that would steer a terminal."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text[:200]).split())
    return line if len(line) <= 60 else line[:59] + "…"
