"""Variants of a day, each compared with the baseline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from modtop._i18n import _, in_order, ngettext, number
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan, musts_lost, visited_ids
from modtop._model.scenario import Scenario
from modtop._planning.optimize import as_preferred
from modtop._planning.rules import with_patient_fields
from modtop._planning.study import Effort, Version, settle, tidy_baseline
from modtop._planning.why.limits import listed, musts_lost_sentence
from modtop._planning.why.reasons import NOT_FINAL
from modtop._progress import Monitor

_SECONDS = 1.45  # for each variant, on 300 patients


@dataclass(frozen=True)
class Comparison:
    baseline_problem: Scenario
    baseline: Plan  # the plan that was given, or a better one found on the way
    problem: Scenario
    plan: Plan

    @property
    def gain(self) -> float:
        return round(self.plan.score - self.baseline.score, 6) + 0.0

    @property
    def gained(self) -> list[str]:
        return self._most_urgent_first(visited_ids(self.plan) - visited_ids(self.baseline))

    @property
    def lost(self) -> list[str]:
        return self._most_urgent_first(visited_ids(self.baseline) - visited_ids(self.plan))

    @property
    def musts_lost(self) -> list[str]:
        """Those of `lost` who must be visited."""
        return self._most_urgent_first(set(musts_lost(self.baseline, self.plan)))

    def _most_urgent_first(self, names: set[str]) -> list[str]:
        return sorted(names, key=lambda name: (-self.problem.points(self.problem.patient_by_id[name]), name))

    def to_dict(self) -> dict[str, Any]:
        return {
            "gain": self.gain,
            "gained": self.gained,
            "lost": self.lost,
            "musts_lost": self.musts_lost,
            "baseline_loads": laboratory_loads(self.baseline_problem, self.baseline.routes),
            "loads": laboratory_loads(self.problem, self.plan.routes),
            "baseline": self.baseline.to_dict(),
            "plan": self.plan.to_dict(),
        }


def compare(
    scenario: Scenario,
    plan: Plan,
    variants: Sequence[Scenario],
    monitor: Monitor | None = None,
    seconds: float | None = None,
    known: Mapping[Scenario, Plan] | None = None,
) -> list[Comparison]:
    """Compares each variant with one shared baseline. After Stop, the comparisons hold the best plans so far.

    Variants with a `known` plan, from an earlier comparison, need less time.
    """
    known = known or {}
    weights = {variant: 0.3 if variant in known else 1.0 for variant in variants if variant != scenario}
    total = sum(weights.values())
    effort = Effort(scenario, _SECONDS * total, monitor, seconds)
    baseline = Version(scenario, plan.routes)
    others = [Version(variant, known.get(variant, plan).routes, baseline) for variant in weights]
    versions = {version.scenario: version for version in (baseline, *others)}
    for forth, back in ((0.35, 0.25), (0.2, 0.1)):  # the rest is for tidying up
        for version, weight in zip(others, weights.values(), strict=True):
            version.offer(baseline.routes)
            effort.search(version, forth * weight / total)
            effort.search(baseline, back * weight / total, start=version.routes)
    settle(list(combinations(versions.values(), 2)), lambda: _tidy(baseline, plan, others))
    plans = {day: version.plan() for day, version in versions.items()}
    return [Comparison(scenario, plans[scenario], variant, plans[variant]) for variant in variants]


def _tidy(baseline: Version, given: Plan, variants: Sequence[Version]) -> None:
    tidy_baseline(baseline, given)
    for version in variants:
        version.draw_toward(baseline.routes)
        if version.routes != baseline.routes:
            version.take(as_preferred(version.reduction, version.solution, same_patients=True))


def visit_cost(
    scenario: Scenario, plan: Plan, patient_id: str, monitor: Monitor | None = None, seconds: float | None = None
) -> Comparison:
    """The day in which the patient must be visited, compared with the day as it is.

    If only the place of other must-visit patients would do, the plan takes it, and `musts_lost` names them.
    """
    variant = with_patient_fields(scenario, [patient_id], must_visit=True, excluded=False, absent=False)
    if patient_id in visited_ids(plan):
        return compare(scenario, plan, [scenario], monitor, seconds)[0]
    if seconds is not None and any(map(scenario.is_must, scenario.patients)):
        seconds /= 2  # the rest is for `_ahead_of_musts`
    found = compare(scenario, plan, [variant], monitor, seconds)[0]
    might_fit = any(entry.patient == patient_id and entry.reason in NOT_FINAL for entry in found.plan.unvisited)
    if might_fit and any(variant.is_must(variant.patient_by_id[name]) for name in visited_ids(found.plan)):
        forced = _ahead_of_musts(variant, found.plan, patient_id, Effort(scenario, _SECONDS, monitor, seconds))
        if patient_id in visited_ids(forced):
            return replace(found, plan=forced)
    return found


def _ahead_of_musts(day: Scenario, plan: Plan, patient_id: str, effort: Effort) -> Plan:
    """A plan of `day` that puts this patient first, then the other must-visits, then the points."""
    bonus = 1 + sum(map(day.points, day.patients))
    patients = (
        replace(p, must_visit=False, threshold_waived=True, score=(p.score or 0.0) + bonus)
        if p.id != patient_id and day.is_must(p) and not day.why_unplannable(p)
        else p
        for p in day.patients
    )
    ranked = Version(replace(day, patients=tuple(patients), must_visit_above=None), plan.routes)
    effort.search(ranked, 0.9)
    ranked.draw_toward(plan.routes)
    return Version(day, ranked.routes).plan()


def visit_cost_sentence(comparison: Comparison, patient_id: str) -> str:
    if patient_id not in visited_ids(comparison.plan):
        return _("No plan was found that visits this patient with today's ambulances, laboratories and rules.")
    cost = -comparison.gain
    text = ngettext("Visiting this patient costs {count} point.", "Visiting this patient costs {count} points.", cost)
    points = text.format(count=number(cost)) if cost > 0 else ""
    if lost := comparison.musts_lost:
        names = listed([comparison.problem.patient_by_id[name].label for name in lost])
        stake = _("This visit would take the place of a must-visit: {names}.").format(names=names)
        return f"{stake} {points}".strip()
    return points or _("This patient can be visited at no cost in points.")


def baseline_sentence(scenario: Scenario, given: Plan, baseline: Plan) -> str:
    """Says that the baseline beats the given plan, and which must-visits it drops; empty if it is no better."""
    if not is_better(baseline, given):
        return ""
    text = ngettext(
        "A better plan for the unchanged day turned up: {count} point instead of {before}. It is the baseline.",
        "A better plan for the unchanged day turned up: {count} points instead of {before}. It is the baseline.",
        baseline.score,
    )
    sentences = [text.format(count=number(baseline.score), before=number(given.score))]
    if more := len(given.musts_unmet) - len(baseline.musts_unmet):
        sentences.append(_("Must-visits met: {count}").format(count=signed(more)) + ".")
    return " ".join(filter(None, [*sentences, musts_lost_sentence(scenario, musts_lost(given, baseline))]))


def is_better(plan: Plan, other: Plan) -> bool:
    """Whether `plan` meets more must-visits than `other`, or as many with a higher score. Both are for one day."""
    return (-len(plan.musts_unmet), round(plan.score, 6)) > (-len(other.musts_unmet), round(other.score, 6))


def signed(value: float) -> str:
    return in_order(f"+{number(value)}" if value > 0 else number(value))
