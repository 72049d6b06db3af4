"""The end of a day: who was tested, who was not, and the planned times beside the real ones."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from modtop._model.plan import Plan, visited_ids
from modtop._model.reports import CALLS, last_words
from modtop._model.scenario import Patient, Scenario
from modtop._planning.during_day.following import full_log
from modtop._planning.during_day.remaining import visit_times
from modtop._planning.during_day.tomorrow import tested_ids

# "unreported": the plan visits them, and nobody has said what happened.
Ending = Literal["done", "absent", "refused", "unreported", "not_planned"]
ENDINGS: tuple[Ending, ...] = get_args(Ending)


class Line(NamedTuple):
    patient: Patient
    ending: Ending
    ambulance: str | None
    planned_min: float | None  # when the visit was to end
    real_min: float | None  # when it was reported; None if nobody gave the time
    is_carried_over: bool

    @property
    def real_minute(self) -> float | None:
        """As a clock read then."""
        return None if self.real_min is None else self.real_min // 1

    @property
    def delay_min(self) -> float | None:
        """Real less planned minutes, for a visit that was done and has both."""
        if self.ending != "done" or self.real_min is None or self.planned_min is None:
            return None
        return self.real_min - self.planned_min


@dataclass(frozen=True)
class DayReport:
    scenario: Scenario
    lines: tuple[Line, ...]

    @property
    def counts(self) -> dict[Ending, int]:
        found = Counter(line.ending for line in self.lines)
        return {ending: found[ending] for ending in ENDINGS}

    @property
    def carried_over(self) -> int:
        return sum(line.is_carried_over for line in self.lines)

    @property
    def score(self) -> float:
        """The points of those who are reported as tested."""
        return sum(self.scenario.points(line.patient) for line in self.lines if line.ending == "done")

    @property
    def delays(self) -> list[float]:
        return [line.delay_min for line in self.lines if line.delay_min is not None]

    def to_dict(self) -> dict[str, Any]:
        return {
            "date": self.scenario.date and self.scenario.date.isoformat(),
            **{str(ending): count for ending, count in self.counts.items()},
            "carried_over": self.carried_over,
            "score": self.score,
            "patients": [
                {
                    "patient": line.patient.id,
                    "outcome": line.ending,
                    "ambulance": line.ambulance,
                    "planned_at_min": line.planned_min,
                    "at_min": line.real_min,
                    "carried_over": line.is_carried_over,
                }
                for line in self.lines
            ],
        }


def endings(scenario: Scenario, plan: Plan) -> dict[str, Ending]:
    """How each patient's day would end if nothing more were reported."""
    planned = visited_ids(plan)

    def ending(patient: Patient) -> Ending:
        if patient.id in scenario.tested:
            return "done"
        if patient.absent:
            return "refused" if patient.refused else "absent"
        return "unreported" if patient.id in planned else "not_planned"

    return {patient.id: ending(patient) for patient in scenario.patients}


def day_report(scenario: Scenario, plan: Plan, planned: dict[str, float] | None = None) -> DayReport:
    """`scenario` has taken the reports in. `planned` are the starts first promised for visits, if not `plan`'s."""
    words, tested, ending = last_words(full_log(scenario)), tested_ids(scenario, plan), endings(scenario, plan)
    visitor = {name: route.ambulance for route in plan.routes for name in route.patients}
    starts = visit_times(plan.routes) if planned is None else planned
    lines = []
    for patient in scenario.patients:
        word = words.get(patient.id)
        call = word if word and word.outcome in CALLS else None
        start = starts.get(patient.id)
        lines.append(
            Line(
                patient,
                ending[patient.id],
                call.ambulance if call else visitor.get(patient.id),
                None if start is None else start + patient.service_min,
                call.at if call and call.source != "assumed" else None,
                patient.id not in tested,
            )
        )
    return DayReport(scenario, tuple(lines))
