"""From a caller's answers to a score.

In `Patient.answers`, None is a question left blank. A question that is absent was not on that caller's form.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import replace

from modtop._i18n import _
from modtop._intake.vocabulary import RISKS, SYMPTOMS, role_label
from modtop._model.scenario import Fault, Patient, Scenario, Triage
from modtop._paths import BUNDLED_DATA

QUESTIONS = (*SYMPTOMS, *RISKS)
BLANK = "blank_answer"

Answers = Mapping[str, bool | float | None]


def example_triage() -> Triage:
    example = json.loads((BUNDLED_DATA / "triage.json").read_bytes())
    weights = {name: float(weight) for name, weight in example["weights"].items()}
    return Triage(weights=weights, threshold=float(example["threshold"]))


def triage_of(scenario: Scenario) -> Triage:
    return scenario.triage or example_triage()


def weight_label(name: str) -> str:
    age = _band_start(name)
    return role_label(name) if age is None else _("Aged {age} or over").format(age=age)


def score_parts(answers: Answers, triage: Triage) -> dict[str, float]:
    """The points of each weight that applies. Of the age bands, that is the highest reached."""
    names = [question for question in QUESTIONS if answers.get(question)]
    if (age := answers.get("age")) is not None:
        bands = [(start, name) for name in triage.weights if (start := _band_start(name)) is not None and age >= start]
        names += [max(bands)[1]] if bands else []
    return {name: triage.weights.get(name, 0.0) for name in names}


def blank_questions(answers: Answers) -> list[str]:
    return [question for question, answer in answers.items() if answer is None]


def scored(patient: Patient, triage: Triage) -> Patient:
    """A blank earns no points, but is no "no": if it could lift a caller over the threshold, the row awaits it."""
    if not patient.triaged:
        return patient
    blanks = blank_questions(patient.answers)
    score = math.fsum(score_parts(patient.answers, triage).values())
    faults = tuple(fault for fault in patient.faults if fault.code != BLANK)
    if len(blanks) == len(patient.answers):
        return replace(patient, score=None, faults=faults)
    at_most = score + sum(_most_points(question, triage) for question in blanks)
    if score < triage.threshold <= at_most and not patient.must_visit:
        unread = {fault.field for fault in faults}
        faults += tuple(Fault(field=question, code=BLANK) for question in blanks if question not in unread)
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


def _band_start(name: str) -> int | None:
    digits = name.removeprefix("age_")
    return int(digits) if digits != name and digits.isdecimal() and len(digits) < 4 else None


def _most_points(question: str, triage: Triage) -> float:
    if question != "age":
        return triage.weights.get(question, 0.0)
    return max((weight for name, weight in triage.weights.items() if _band_start(name) is not None), default=0.0)
