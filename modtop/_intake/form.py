"""A row's answers to the call form, gathered from all the columns that bear on each question."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from modtop._intake import header_words
from modtop._intake.ages import Age, parse_age, unit_years
from modtop._intake.answers import (
    UNKNOWN_CODES,
    Answer,
    code_of,
    named_in,
    parse_answer,
    parse_symptoms,
    stated_codes,
)
from modtop._intake.birth_dates import is_month_first, possible_ages
from modtop._intake.cells import EMPTY_LIST, CellError, is_blank, is_error, parse_yes_no
from modtop._intake.column_cells import is_tick, mostly, names_symptoms
from modtop._intake.header_parts import header_parts
from modtop._intake.headers import EXACT
from modtop._intake.layout import Layout
from modtop._intake.records import Record
from modtop._intake.symptom_text import read_symptom_text
from modtop._intake.triage import age_band
from modtop._intake.vocabulary import QUESTIONS, SYMPTOMS
from modtop._intake.words import phrase, phrases, words
from modtop._model.scenario import Triage

Answers = dict[str, bool | float | None]

# Elsewhere these words stand for a missing value. Of a list, they say that it is empty.
_LISTS, _EMPTY = ("symptoms", "other_symptom", "condition"), ("none", "nil", EMPTY_LIST)
_MOST_CODES = 12
_LONGEST_CODE = 30


class _AnswerColumn(NamedTuple):
    number: int
    role: str
    parse: Callable[[str], Answer]
    is_optional: bool  # a temperature or a "please specify", which is blank for most callers
    blank: Answer | None = None  # where the export itself writes nothing for a no


class FormReader:
    def __init__(self, layout: Layout, triage: Triage, today: date) -> None:
        self._layout, self._triage, self._today = layout, triage, today
        self._columns = [_answer_column(layout, column) for column in _answer_columns(layout)]
        self._required = {name for column in self._columns if not column.is_optional for name in _asks(column.role)}
        self._asked = [name for name in QUESTIONS if any(name in _asks(column.role) for column in self._columns)]
        self._age_units = {column: _age_unit(layout, column) for column in layout.columns("age")}
        self._asks_age = bool(layout.columns("age", "birth_date"))
        self._month_first = is_month_first(text for c in layout.columns("birth_date") for text in layout.cells(c))
        self._unread_answers = dict(_unread_answers(layout)) if len(self._asked) < len(QUESTIONS) else {}
        self._remarks = [c for c in (*layout.columns("note"), *layout.unread) if any(map(_is_prose, layout.sample(c)))]

    @property
    def has_form(self) -> bool:
        """An age alone is on many lists that were never meant to be scored by it."""
        return bool(self._columns)

    def answers(self, record: Record) -> Answers:
        answers: Answers = {**self._yes_or_no(record)}
        if self._asks_age:
            answers["age"] = self._age(record)
        for column, marked in self._unread_answers.items():
            if code_of(text := record.cell(column)) in marked:
                record.mark("symptoms", "unread_answer", f"{self._layout.title(column)}: {text}", column)
        for column in self._remarks:
            said = read_symptom_text(text := record.cell(column))
            if said.danger_signs or any(
                not answers.get(name) for name in said.stated & {*SYMPTOMS} - {"other_symptom"}
            ):
                record.mark("symptoms", "uncounted_symptom", text, column)
        return answers

    def _yes_or_no(self, record: Record) -> dict[str, bool | None]:
        """Any yes wins. Failing that a blank does, unless a list of symptoms answers for it."""
        given: dict[str, list[bool | None]] = {name: [] for name in self._asked}
        listed: dict[str, bool | None] = {}
        doubts: dict[tuple[str, str], _AnswerColumn] = {}
        for column in self._columns:
            text = record.cell(column.number)
            if column.role in _LISTS and text.lower() in _EMPTY:
                answer: Answer | None = column.parse("no")
            else:
                answer = record.read_cell(column.number, column.role, column.parse) if text else column.blank
            if (
                answer is None
                and column.role != "symptoms"
                and not (column.is_optional and column.role in self._required)
            ):
                given[column.role].append(None)
            for name, value in answer.values.items() if answer else ():
                if value is False and column.role == "symptoms":
                    listed[name] = False
                elif value is not None or not column.is_optional:
                    given.setdefault(name, []).append(value)
            doubts |= dict.fromkeys(answer.doubts, column) if answer and answer.doubts else {}
        answers = {
            name: True if True in values else listed.get(name) if None in values or not values else False
            for name, values in given.items()
        }
        for (code, text), column in doubts.items():
            if code != "which_symptoms":
                record.mark("condition" if column.role == "condition" else "symptoms", code, text, column.number)
            elif not any(answers.get(name) for name in SYMPTOMS):
                record.fault("symptoms", code, text, column.number)
        return answers

    def _age(self, record: Record) -> float | None:
        """Years, months and days may each have a column, of which the largest says enough."""
        unit = unit_years(record.text("age_unit"))
        ages: dict[Age, int] = {}
        for column, own_unit in self._age_units.items():
            if age := record.read_cell(column, "age", partial(parse_age, unit=unit or own_unit)):
                ages[age] = column
        if not ages:
            return record.read("birth_date", partial(self._age_from_birth, record))
        if unit is None and not is_blank(record.text("age_unit")):
            record.mark("age", "unknown_unit", record.text("age_unit"), self._layout.columns("age_unit")[0])
        age = max(ages, key=lambda age: (age.least == age.most, age.least))
        if age.least != age.most and age_band(age.least, self._triage) != age_band(age.most, self._triage):
            record.mark("age", "age_band", record.cell(ages[age]), ages[age])
        return age.least

    def _age_from_birth(self, record: Record, born: str) -> float:
        ages = possible_ages(born, self._today, self._month_first)
        if max(ages) - min(ages) > 1:
            raise CellError("ambiguous_date")
        if len(ages) > 1:
            record.mark("birth_date", "read_day_first", born)
        return float(ages[0])


def open_codes(layout: Layout) -> dict[str, bool | None]:
    """The answers that are no plain yes or no, each with its present meaning, for the planner to settle."""
    found: dict[str, bool | None] = {}
    for column in layout.columns(*QUESTIONS):
        known = {**_guessed_codes(layout, column), **layout.choices.codes}
        legend = _legend(layout, column)
        for text in dict.fromkeys(layout.sample(column)):
            code = code_of(text)
            if code in known:
                found[code] = known[code]
            elif code not in legend and len(code) <= _LONGEST_CODE:
                try:
                    parse_answer(layout.roles[column], text)
                except CellError:
                    found[code] = None
    return dict(sorted(found.items())[:_MOST_CODES])


def _asks(role: str) -> tuple[str, ...]:
    return tuple(SYMPTOMS) if role == "symptoms" else (role,)


def _answer_columns(layout: Layout) -> list[int]:
    """KoboToolbox writes a question's choices twice: in one cell, perhaps as codes, and with a column for each."""
    columns = layout.columns(*QUESTIONS, "symptoms")
    groups = {words(header_parts(layout.headers[column]).group) for column in columns} - {()}
    return [
        column
        for column in columns
        if header_parts(layout.headers[column]).bare not in groups or mostly(is_tick, layout.sample(column))
    ]


def _answer_column(layout: Layout, column: int) -> _AnswerColumn:
    role, cells = layout.roles[column], layout.sample(column)
    if role == "symptoms":
        return _AnswerColumn(column, role, cache(parse_symptoms), is_optional=False)
    guessed = _guessed_codes(layout, column)
    settled = {**_legend(layout, column), **layout.choices.codes}
    choice = header_parts(layout.headers[column]).own
    # A tick under "Chest pain" says as much as those words would in a list.
    is_named = role == "other_symptom" and column not in layout.choices.roles and not _is_plain(layout, column)
    ticked = Answer({role: True}, named_in(read_symptom_text(choice)).doubts if is_named else ())

    @cache
    def parse(text: str) -> Answer:
        code = code_of(text)
        if code in settled:
            answer = Answer({role: settled[code]})
        elif code in guessed:
            answer = Answer({role: guessed[code]}, (("read_as_no", code),) * (guessed[code] is False))
        else:
            answer = ticked if code == phrase(choice) else parse_answer(role, text)
        return ticked if answer == Answer({role: True}) else answer

    if cells and all(phrase(text) == phrase(choice) for text in cells):  # a ticked box is written as its label
        return _AnswerColumn(column, role, parse, is_optional=False, blank=Answer({role: False}))
    return _AnswerColumn(column, role, parse, is_optional=not mostly(is_tick, cells))


def _is_plain(layout: Layout, column: int) -> bool:
    return any(claim.closeness == EXACT for claim in layout.matcher.claims(layout.headers[column]))


def _legend(layout: Layout, column: int) -> Mapping[str, bool | None]:
    return stated_codes(layout.headers[column]) or next(filter(None, map(stated_codes, layout.labels(column))), {})


def _guessed_codes(layout: Layout, column: int) -> dict[str, bool | None]:
    """Surveys write 1 for yes and 2 for no. Beside a 0, though, a 2 is a degree or "does not know"."""
    used = {other: {code_of(text) for text in layout.sample(other)} for other in layout.columns(*QUESTIONS)}
    guessed: dict[str, bool | None] = {}
    if "2" in used[column] and not any({"0", "2"} <= codes for codes in used.values()):
        guessed = {"1": True, "2": False}
    if used[column] <= {"0", "1", "2", "3", *UNKNOWN_CODES}:
        guessed |= dict.fromkeys(used[column].intersection(UNKNOWN_CODES))
    return {code: meaning for code, meaning in guessed.items() if code not in _legend(layout, column)}


def _age_unit(layout: Layout, column: int) -> float:
    """Years, which never lower a score, unless the header names another unit and nothing else."""
    parts = header_parts(layout.headers[column])
    said = layout.matcher.telling_words(layout.headers[column]) - phrases("age, old, عمر, سن") - {*words(parts.group)}
    return (unit_years(said.pop()) if len(said) == 1 else None) or 1.0


def _unread_answers(layout: Layout) -> Iterator[tuple[int, set[str]]]:
    """Columns of yes and no that may ask for a symptom in words that are not known, with the answers that may tell."""
    for column in layout.unread:
        parts, cells = header_parts(layout.headers[column]), layout.sample(column)
        if column in layout.choices.roles or not all(map(is_tick, cells)):
            continue
        # Under "Breathes normally?", it is the no that counts.
        is_clinical = names_symptoms(parts.own) and not read_symptom_text(parts.own).stated <= {"other_symptom"}
        is_inverted = bool(read_symptom_text(parts.own).denied - {"other_symptom"})
        if is_clinical or is_inverted or not phrases(header_words.NOT_CLINICAL).intersection(words(parts.own)):
            answers = {code_of(text) for text in layout.cells(column) if is_clinical or is_inverted or _is_yes(text)}
            yield column, answers


def _is_yes(text: str) -> bool:
    with suppress(CellError):
        return bool(parse_yes_no(text))
    return False


def _is_prose(text: str) -> bool:
    return not is_error(text) and names_symptoms(text)
