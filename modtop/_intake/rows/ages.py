"""A row's age, from its columns of ages or from a date of birth."""

from datetime import date
from functools import partial

from modtop._intake.columns.header_parts import header_parts
from modtop._intake.columns.layout import Layout
from modtop._intake.rows.records import Record
from modtop._intake.triage import age_band
from modtop._intake.values.ages import Age, parse_age, unit_years
from modtop._intake.values.birth_dates import is_month_first, possible_ages
from modtop._intake.values.cells import CellError, is_blank
from modtop._intake.words import phrases, words
from modtop._model.scenario import Triage


class AgeReader:
    def __init__(self, layout: Layout, triage: Triage, today: date) -> None:
        self._layout, self._triage, self._today = layout, triage, today
        self._units = {column: _age_unit(layout, column) for column in layout.columns("age")}
        self._month_first = is_month_first(text for c in layout.columns("birth_date") for text in layout.cells(c))
        self.has_column = bool(layout.columns("age", "birth_date"))

    def age(self, record: Record) -> Age | None:
        """Of several columns (years, months, days), the largest exact age is taken."""
        unit = unit_years(record.text("age_unit"))
        ages: dict[Age, int] = {}
        for column, own_unit in self._units.items():
            if age := record.read_cell(column, "age", partial(parse_age, unit=unit or own_unit)):
                ages[age] = column
        if not ages:
            return record.read("birth_date", partial(self._from_birth, record))
        if unit is None and not is_blank(record.text("age_unit")):
            record.mark("age", "unknown_unit", record.text("age_unit"), self._layout.columns("age_unit")[0])
        age = max(ages, key=lambda age: (age.least == age.most, age.least))
        if age.least != age.most and age_band(age.least, self._triage) != age_band(age.most, self._triage):
            record.mark("age", "age_band", record.cell(ages[age]), ages[age])
        return age

    def _from_birth(self, record: Record, born: str) -> Age:
        ages = possible_ages(born, self._today, self._month_first)
        if max(ages) - min(ages) > 1:
            raise CellError("ambiguous_date")
        if len(ages) > 1:
            record.mark("birth_date", "read_day_first", born)
        return Age(float(ages[0]), float(ages[0]))


def _age_unit(layout: Layout, column: int) -> float:
    """The unit of a column's ages, in years. Unless the header is clear it is 1, which never lowers a score."""
    parts = header_parts(layout.headers[column])
    said = layout.matcher.telling_words(layout.headers[column]) - phrases("age, old, عمر, سن") - {*words(parts.group)}
    if len(layout.columns("age")) > 1:  # each has its own, which comes first: "Âge (mois, avant 5 ans)"
        return unit_years(" ".join(word for word in parts.words if word in said), shortest=3) or _lone_unit(said)
    return _lone_unit(said)


def _lone_unit(said: set[str]) -> float:
    return (unit_years(min(said)) if len(said) == 1 else None) or 1.0
