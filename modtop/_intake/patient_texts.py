"""How a patient is identified to a crew or the planner: by a labelled id, by age, and apart from a namesake."""

from collections import Counter
from collections.abc import Callable, Iterable

from modtop._i18n import DIRECTION_MARKS, _, ngettext
from modtop._intake.values.ages import OLDEST
from modtop._intake.words import words
from modtop._model.scenario import Patient, Scenario

_IN_MONTHS_UNDER = 2  # years


def id_and_age(patient: Patient) -> str:
    """Such as "Id 12 · 67 years", to stand under `patient.label`. Where that label is the id, only the age."""
    return " · ".join(filter(None, [id_text(patient.id) if patient.name else "", age_text(patient)]))


def id_text(patient_id: str) -> str:
    return _("Id {id}").format(id=DIRECTION_MARKS.sub("", patient_id))


def age_text(patient: Patient) -> str:
    """Empty if the age is not known."""
    age, most = patient.answers.get("age"), patient.age_at_most
    if age is None or isinstance(age, bool) or not 0 <= age <= OLDEST:
        return ""
    years = int(age)
    if most is not None and most >= OLDEST:
        return _("{age} years or over").format(age=years)
    if most is not None and int(most) > years:
        return _("{least} to {most} years").format(least=years, most=int(most))
    if most is None and age < _IN_MONTHS_UNDER and age != years and (months := int(age * 12 + 0.1)):
        return ngettext("{count} month", "{count} months", months).format(count=months)
    return ngettext("{count} year", "{count} years", years).format(count=years) if years else _("under 1 year")


def told_apart(scenario: Scenario, ids: Iterable[str], show: Callable[[str], str] = str) -> list[str]:
    """These patients' labels, each with its id if the day has a namesake. `show` formats a name for a sentence."""
    known, shared = scenario.patient_by_id, namesakes(scenario)
    labels = ((patient_id, show(known[patient_id].label if patient_id in known else patient_id)) for patient_id in ids)
    return [f"{label} ({id_text(patient_id)})" if patient_id in shared else label for patient_id, label in labels]


def namesakes(scenario: Scenario) -> set[str]:
    """The ids of the patients who share a name, whatever its accents, its case and the order of its words."""
    keys = {patient.id: tuple(sorted(words(patient.name))) for patient in scenario.patients if patient.name}
    counts = Counter(keys.values())
    return {patient_id for patient_id, key in keys.items() if counts[key] > 1}
