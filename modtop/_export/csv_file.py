"""The plan as CSV: a row for each stop and each patient left out."""

from modtop._export.cells import Cell, csv_bytes
from modtop._export.patient_table import COLUMNS, LATER_COLUMNS, Record, in_words, later_keys, patient_records
from modtop._i18n import _, language
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario


def plan_csv(scenario: Scenario, plan: Plan) -> bytes:
    records, later = patient_records(scenario, plan), later_keys(scenario)
    if language.get() == "en":
        return csv_bytes([[*COLUMNS, "as_typed", *later], *(_row(record, later) for record in records)])
    header = [*map(_, COLUMNS.values()), _("Id and telephone as typed"), *(_(LATER_COLUMNS[key]) for key in later)]
    return csv_bytes([header, *(_row(in_words(record), later) for record in records)])


def _row(record: Record, later: list[str]) -> list[Cell]:
    return [*map(record.get, COLUMNS), as_typed(record["patient"], record["phone"]), *map(record.get, later)]


def as_typed(patient: Cell, phone: Cell) -> str:
    """Excel reads 007 as 7 whatever the quoting. This cell cannot pass for a number, so it keeps the zeros."""
    return "№ " + " / ".join(str(part) for part in (patient, phone) if part)
