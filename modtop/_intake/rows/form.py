"""A row's answers to the call form, gathered from all the columns that bear on each question."""

from modtop._intake.columns.answer_columns import AnswerColumn, answer_columns
from modtop._intake.columns.layout import Layout
from modtop._intake.rows.missed_answers import MissedAnswers
from modtop._intake.rows.records import Record
from modtop._intake.values.answers import Answer
from modtop._intake.values.cells import EMPTY_LIST
from modtop._intake.vocabulary import QUESTIONS, SYMPTOMS

Answers = dict[str, bool | float | None]

# Elsewhere these words stand for a missing value. Of a list, they say that it is empty.
_LISTS, _EMPTY = ("symptoms", "other_symptom", "condition"), ("none", "nil", EMPTY_LIST)


class FormReader:
    def __init__(self, layout: Layout, asks_age: bool) -> None:
        self._columns = answer_columns(layout)
        self._required = {name for column in self._columns if not column.is_optional for name in _asks(column.role)}
        self._asked = [name for name in QUESTIONS if any(name in _asks(column.role) for column in self._columns)]
        self._missed = MissedAnswers(layout, [*self._asked, *["age"] * asks_age])

    def answers(self, record: Record) -> Answers:
        answers: Answers = {**self._yes_or_no(record)}
        self._missed.mark(record, answers)
        return answers

    def _yes_or_no(self, record: Record) -> dict[str, bool | None]:
        """Each question's answer, combined from all its columns.

        It is yes if any column says yes. Otherwise a blank column makes it unknown, unless a list of symptoms leaves
        the symptom out, which counts as no.
        """
        given: dict[str, list[bool | None]] = {name: [] for name in self._asked}
        listed: dict[str, bool | None] = {}
        doubts: dict[tuple[str, str], AnswerColumn] = {}
        for column in self._columns:
            answer = _answer_in(record, column)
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


def _answer_in(record: Record, column: AnswerColumn) -> Answer | None:
    text = record.cell(column.number)
    if column.role in _LISTS and text.lower() in _EMPTY:
        return column.parse("no")
    return record.read_cell(column.number, column.role, column.parse) if text else column.blank


def _asks(role: str) -> tuple[str, ...]:
    return tuple(SYMPTOMS) if role == "symptoms" else (role,)
