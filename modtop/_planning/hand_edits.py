"""The planner's edits of a plan: a move with the rules that go with it, and what it costs in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from modtop._i18n import _, comma_list, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import evaluate_shift
from modtop._model.households import household_of
from modtop._model.plan import Plan, by_ambulance, musts_lost, visited_ids
from modtop._model.scenario import Scenario
from modtop._model.trips import itineraries
from modtop._planning.assembly import assemble
from modtop._planning.hand_moves import same_routes, stop_of, trial_move
from modtop._planning.rules import with_patient_fields, with_tie
from modtop._planning.what_if.comparison import signed
from modtop._planning.why.limits import musts_lost_sentence


class Move(NamedTuple):
    """The arguments of `move_stop`. With `keep`, the move also becomes a rule, which later searches keep."""

    patient: str
    ambulance: str | None
    position: int | None = None
    keep: bool = False
    make_room: bool = False


def tried(scenario: Scenario, plan: Plan, move: Move) -> Plan:
    """The plan after the move, without reasons or a bound. Raises InputError with the rule that it would break."""
    return _trial(_freed(scenario, plan, move), plan, move)


def _trial(freed: Scenario, plan: Plan, move: Move) -> Plan:
    return trial_move(freed, plan, move.patient, move.ambulance, move.position, make_room=move.make_room)


def moved(scenario: Scenario, plan: Plan, move: Move) -> tuple[Scenario, Plan]:
    """The day and its plan after the move."""
    freed = _freed(scenario, plan, move)
    found = _trial(freed, plan, move)
    changed = as_rule(freed, move) if move.keep else freed
    if freed != scenario or plan.musts_unmet or found.musts_unmet:
        return changed, same_routes(changed, found)
    # No rule is lifted, so the bound still holds. It is quicker than a new one, and may have been tightened.
    kept = assemble(changed, found.routes, plan.bound)
    return changed, replace(kept, algorithm=plan.algorithm, search_seconds=plan.search_seconds)


def _freed(scenario: Scenario, plan: Plan, move: Move) -> Scenario:
    """A move by hand overrides the patient's tie to an ambulance, their exclusion and the triage threshold."""
    freed, patient = with_tie(scenario, move.patient, None), scenario.patient_by_id[move.patient]
    home = household_of(scenario, patient)
    if move.ambulance is None or not scenario.why_unplannable(patient) or visited_ids(plan) & set(home):
        return freed
    if patient.excluded:
        freed = with_patient_fields(freed, home, excluded=False)
    if freed.why_unplannable(freed.patient_by_id[patient.id]) == "under_threshold":
        freed = with_patient_fields(freed, [patient.id], threshold_waived=True)
    return freed


def as_rule(scenario: Scenario, move: Move) -> Scenario:
    """The day in which the stop must be visited by that ambulance, or is excluded."""
    is_visit = move.ambulance is not None
    names = stop_of(scenario, move.patient)
    return with_patient_fields(scenario, names, ambulance=move.ambulance, must_visit=is_visit, excluded=not is_visit)


def move_sentence(scenario: Scenario, before: Plan, after: Plan, move: Move) -> str:
    """Where the stop lands, what that does to the score and the routes' minutes, and who is dropped for it."""
    return " ".join(_move_parts(scenario, before, after, move))


def _move_parts(scenario: Scenario, before: Plan, after: Plan, move: Move) -> Iterator[str]:
    if move.ambulance is not None:
        shift = evaluate_shift(scenario, move.ambulance, itineraries(by_ambulance(after.routes)[move.ambulance]))
        stop = next(stop for stop in shift.stops if stop.patient.id == move.patient)
        text = _("{id}, stop {number}, at {time}.")
        yield text.format(id=move.ambulance, number=stop.number, time=clock_text(stop.start_min or 0))
    elif move.keep:
        yield _("Excluded, on the following days too, until you allow a visit.")
    gain, minutes = round(after.score - before.score, 6), round(after.total_min - before.total_min)
    yield _("Score: {gain}.").format(gain=signed(gain)) if gain else _("Same score.")
    yield _("Routes: {minutes} min.").format(minutes=signed(minutes)) if minutes else _("Same time in all.")
    own = stop_of(scenario, move.patient)
    if len(own) > 1:
        yield _("The household of {count} moves as one.").format(count=number(len(own)))
    if dropped := visited_ids(before) - visited_ids(after) - set(own):
        labels = sorted(scenario.patient_by_id[name].label for name in dropped)
        yield _("No longer planned: {names}.").format(names=comma_list(labels))
    if lost := musts_lost(before, after):
        yield musts_lost_sentence(scenario, lost)
