"""Who is being passed over: the share of patients planned, by delegation and by score band."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from modtop._i18n import _, language, number
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Patient, Scenario

_BANDS = 5


class Group(NamedTuple):
    name: str
    patients: int
    visited: int
    points: float
    points_visited: float

    @property
    def share(self) -> float:
        return self.visited / self.patients


def by_delegation(scenario: Scenario, plan: Plan) -> list[Group]:
    """The coverage of each delegation, the least covered first."""
    from modtop._geo.areas import areas_of

    patients = waiting_list(scenario)
    names = [
        area.label(language.get()) if area else _("No location") if patient.lat is None else _("Elsewhere")
        for patient, area in zip(patients, areas_of([(p.lat, p.lon) for p in patients]), strict=True)
    ]
    return sorted(_groups(scenario, plan, patients, names), key=lambda group: (group.share, -group.points, group.name))


def by_score_band(scenario: Scenario, plan: Plan) -> list[Group]:
    """The coverage of each score band, the most urgent first."""
    patients = sorted(waiting_list(scenario), key=lambda patient: 1 if patient.score is None else -patient.score)
    return _groups(scenario, plan, patients, score_bands(patients))


def score_bands(patients: Sequence[Patient]) -> list[str]:
    """The name of each patient's score band. There are at most five bands, whose width is a round number."""
    top = max((patient.score or 0.0 for patient in patients), default=0.0) or 1.0
    unit = 10.0 ** math.floor(math.log10(max(top / _BANDS, 0.01)))
    width = next(unit * factor for factor in (1, 2, 2.5, 5, 10) if unit * factor * _BANDS >= top)
    names = [
        _("Over {low}, up to {high}").format(low=number(band * width), high=number((band + 1) * width))
        for band in range(_BANDS)
    ]
    names[0] = _("Up to {high}").format(high=number(width))
    return [
        _("No score") if patient.score is None else names[max(0, math.ceil(patient.score / width - 1e-9) - 1)]
        for patient in patients
    ]


def coverage_to_dict(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    return {
        "delegations": [group._asdict() for group in by_delegation(scenario, plan)],
        "score_bands": [group._asdict() for group in by_score_band(scenario, plan)],
    }


def waiting_list(scenario: Scenario) -> list[Patient]:
    """The patients who count toward coverage: all but the excluded."""
    return [p for p in scenario.patients if scenario.why_unplannable(p) != "excluded"]


def _groups(scenario: Scenario, plan: Plan, patients: Sequence[Patient], names: Sequence[str]) -> list[Group]:
    visited = visited_ids(plan)
    members = defaultdict(list)
    for patient, name in zip(patients, names, strict=True):
        members[name].append(patient)
    groups = []
    for name, group in members.items():
        seen = [scenario.points(patient) for patient in group if patient.id in visited]
        groups.append(Group(name, len(group), len(seen), math.fsum(map(scenario.points, group)), math.fsum(seen)))
    return groups
