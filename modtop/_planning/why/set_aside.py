"""The patients whom a plan's score says nothing of: those whom no search considers, and the doubtfully placed."""

from collections.abc import Iterator

from modtop._i18n import N_, _, number
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Patient, Scenario
from modtop._planning.why.reasons import NOT_FINAL

GROUPS = {
    "under_threshold": N_("Under the threshold: {count}"),
    "unplaced": N_("Unplaced: {count}"),
    "doubtful": N_("Doubtful position: {count}"),
    "held": N_("Rows to check: {count}"),
    "excluded": N_("Excluded: {count}"),
    "threshold_waived": N_("Admitted under the threshold: {count}"),
}
_GROUP_OF_REASON = {
    "under_threshold": "under_threshold",
    "no_location": "unplaced",
    "bad_row": "held",
    "no_score": "held",
    "excluded": "excluded",
}


def set_aside(scenario: Scenario) -> dict[str, list[Patient]]:
    """The members of each group that has any. The doubtful may be in a second group too, or be planned."""
    members: dict[str, list[Patient]] = {group: [] for group in GROUPS}
    for patient in scenario.patients:
        for group in _groups(scenario, patient):
            members[group].append(patient)
    return {group: patients for group, patients in members.items() if patients}


def group_text(group: str, count: int) -> str:
    return _(GROUPS[group]).format(count=number(count))


def set_aside_sentence(scenario: Scenario) -> str:
    return " ".join(f"{group_text(group, len(patients))}." for group, patients in set_aside(scenario).items())


def unconsidered_count(plan: Plan) -> int:
    """The patients who need a visit, but whom the search and its bound left out of account."""
    return sum(entry.reason in _GROUP_OF_REASON and entry.reason != "excluded" for entry in plan.unvisited)


def overtaking_sentence(scenario: Scenario, plan: Plan) -> str:
    """Says so if the plan has patients under the threshold while some above it wait for time or room."""
    if not any(_is_admitted(scenario, scenario.patient_by_id[name]) for name in visited_ids(plan)):
        return ""
    waiting = (scenario.patient_by_id[entry.patient] for entry in plan.unvisited if entry.reason in NOT_FINAL)
    count = sum(not scenario.is_under_threshold(patient) for patient in waiting)
    text = _("Some under the threshold are planned, while others above it are not: {count}.")
    return text.format(count=number(count)) if count else ""


def _groups(scenario: Scenario, patient: Patient) -> Iterator[str]:
    if patient.absent or patient.id in scenario.tested:
        return
    reason = scenario.why_unplannable(patient)
    if reason:
        yield _GROUP_OF_REASON[reason]
    elif _is_admitted(scenario, patient):
        yield "threshold_waived"
    if patient.doubtful and not patient.excluded and scenario.is_located(patient.place):
        yield "doubtful"


def _is_admitted(scenario: Scenario, patient: Patient) -> bool:
    return patient.threshold_waived and not patient.must_visit and scenario.is_under_threshold(patient)
