"""From a caller's answers to a score.

In `Patient.answers`, None is a question left blank. A question that is absent was not on that caller's form.
"""

import json
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

from modtop._i18n import _, number
from modtop._intake.values.ages import parse_age
from modtop._intake.values.cells import CellError
from modtop._intake.vocabulary import QUESTIONS, SYMPTOMS, role_label
from modtop._model.scenario import Fault, Patient, Scenario, Triage
from modtop._paths import BUNDLED_DATA

BLANK = "blank_answer"
# Marks for words that may hide a yes.
_MAY_HIDE_A_YES = ("unknown_words", "unclear_denial", "danger_sign", "uncounted_symptom")

Answers = Mapping[str, bool | float | None]


@cache
def example_triage() -> Triage:
    example = json.loads((BUNDLED_DATA / "triage.json").read_bytes())
    weights = {name: float(weight) for name, weight in example["weights"].items()}
    return Triage(weights=weights, threshold=float(example["threshold"]))


def triage_of(scenario: Scenario) -> Triage:
    return scenario.triage or example_triage()


def rests_on_example(scenario: Scenario, patient: Patient) -> bool:
    """Whether the patient's score comes from the example weights."""
    return patient.triaged and triage_of(scenario).weights == example_triage().weights


def example_note(scenario: Scenario, patients: Iterable[Patient] | None = None) -> str:
    """Says so if the example weights or threshold decide anything about these patients, by default the day's."""
    patients = scenario.patients if patients is None else tuple(patients)
    has_example_threshold = triage_of(scenario).threshold == example_triage().threshold
    if any(rests_on_example(scenario, patient) for patient in patients):
        if has_example_threshold:
            return _("The scores and the threshold rest on example weights, which are not clinically validated.")
        return _("The scores rest on example weights, which are not clinically validated.")
    if has_example_threshold and any(map(scenario.is_under_threshold, patients)):
        return _("The threshold is an example, which is not clinically validated.")
    return ""


def weight_label(name: str) -> str:
    age = _band_start(name)
    return role_label(name) if age is None else _("Aged {age} or over").format(age=age)


def score_parts(answers: Answers, triage: Triage) -> dict[str, float]:
    """The points of each weight that applies. Of the age bands, that is the highest reached."""
    names = [question for question in QUESTIONS if answers.get(question)]
    if (age := answers.get("age")) is not None and (band := age_band(age, triage)):
        names.append(band)
    return {name: triage.weights.get(name, 0.0) for name in names}


def score_in_words(answers: Answers, triage: Triage) -> str:
    return " + ".join(
        f"{weight_label(name)} ({number(points)})" for name, points in score_parts(answers, triage).items()
    )


def age_band(age: float, triage: Triage) -> str | None:
    bands = [(start, name) for name in triage.weights if (start := _band_start(name)) is not None and age >= start]
    return max(bands)[1] if bands else None


def blank_questions(answers: Answers) -> list[str]:
    return [question for question, answer in answers.items() if answer is None]


def scored(patient: Patient, triage: Triage) -> Patient:
    """The patient with the score that their answers earn.

    Blank and marked answers earn no points. If they could lift the caller over the threshold, they become faults, which
    hold the row for review.
    """
    if not patient.triaged:
        return patient
    blanks = blank_questions(patient.answers)
    parts = score_parts(patient.answers, triage)
    score = math.fsum(parts.values())
    faults = tuple(fault for fault in patient.faults if fault.code != BLANK and fault not in patient.marks)
    if len(blanks) == len(patient.answers):
        return replace(patient, score=None, faults=faults)
    if score < triage.threshold and not patient.must_visit:
        hidden = {mark: gains for mark in patient.marks if (gains := _may_hide(mark, parts, triage))}
        gains = {question: _most_points(question, triage) for question in blanks}
        gains |= {question: gain for more in hidden.values() for question, gain in more.items()}
        if score + sum(gains.values()) >= triage.threshold:
            unread = {fault.field for fault in faults}
            faults += (*hidden, *(Fault(field=question, code=BLANK) for question in blanks if question not in unread))
    return replace(patient, score=score, faults=faults)


def with_triage(scenario: Scenario, triage: Triage) -> Scenario:
    return replace(scenario, triage=triage, patients=tuple(scored(patient, triage) for patient in scenario.patients))


def with_blanks_as_no(scenario: Scenario) -> Scenario:
    """For lists in which only each yes is marked. It is the planner's decision, never the reader's."""

    def answered(patient: Patient) -> Patient:
        blanks = set(blank_questions(patient.answers)) & set(QUESTIONS) - {
            fault.field for fault in patient.faults if fault.code != BLANK
        }
        return replace(patient, answers={**patient.answers, **dict.fromkeys(blanks, False)})

    return with_triage(replace(scenario, patients=tuple(map(answered, scenario.patients))), triage_of(scenario))


@lru_cache(maxsize=100)
def _band_start(name: str) -> int | None:
    digits = name.removeprefix("age_")
    return int(digits) if digits != name and digits.isdecimal() and len(digits) < 4 else None


def _may_hide(mark: Fault, parts: Mapping[str, float], triage: Triage) -> dict[str, float]:
    """The further points that each question would earn, if what is marked were read at its worst."""
    if mark.code in _MAY_HIDE_A_YES:
        questions = SYMPTOMS if mark.field == "symptoms" else (mark.field,)
        return {name: triage.weights.get(name, 0.0) for name in questions if name not in parts}
    if mark.code == "age_band":
        with suppress(CellError):
            oldest = sum(score_parts({"age": parse_age(mark.text).most}, triage).values())
            return {"age": max(0.0, oldest - sum(points for name, points in parts.items() if name not in QUESTIONS))}
    return {}


def _most_points(question: str, triage: Triage) -> float:
    if question != "age":
        return triage.weights.get(question, 0.0)
    return max((weight for name, weight in triage.weights.items() if _band_start(name) is not None), default=0.0)
