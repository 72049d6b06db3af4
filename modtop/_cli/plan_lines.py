"""A plan in a few lines, for the terminal."""

from collections.abc import Iterator, Sequence

from modtop._export.wording import bound_note, bound_sentence, chance_text, list_notes, variation_note
from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.plan import Plan, Route, by_ambulance, visited_ids
from modtop._model.scenario import Scenario

_MOST_AMBULANCES = 20
_MOST_PATIENTS = 12


def plan_lines(scenario: Scenario, plan: Plan) -> Iterator[str]:
    days = list(by_ambulance(plan.routes).values())
    yield _("Score {score}. Patients planned: {planned} of {patients}. Ambulances used: {used} of {fleet}.").format(
        score=number(plan.score),
        planned=number(len(visited_ids(plan))),
        patients=number(len(scenario.patients)),
        used=len(days),
        fleet=len(scenario.ambulance_by_id),
    )
    if plan.bound is not None:
        yield bound_sentence(plan)
        if note := bound_note(scenario, plan):
            yield note
    if plan.musts_unmet:
        yield _("Must-visit patients not planned: {ids}").format(ids=", ".join(plan.musts_unmet))
    yield from list_notes(scenario, plan)
    for trips in days[:_MOST_AMBULANCES]:
        yield from _day_lines(trips)
    if len(days) > _MOST_AMBULANCES:
        yield "…"
    if days:
        yield variation_note(scenario)


def _day_lines(trips: Sequence[Route]) -> Iterator[str]:
    for route in trips:
        line = (
            _("{ambulance} to {hospital}, {minutes} min: {patients}")
            if len(trips) == 1
            else _("{ambulance}, trip {trip}, to {hospital} at {time}: {patients}")
        )
        yield line.format(
            ambulance=route.ambulance,
            trip=route.trip,
            hospital=route.hospital,
            minutes=number(route.duration_min, 0),
            time=clock_text(route.handover_at_min or 0.0),
            patients=", ".join(route.patients[:_MOST_PATIENTS]) + "…" * (len(route.patients) > _MOST_PATIENTS),
        )
    breaks = (clock_text(route.break_at_min) for route in trips if route.break_at_min is not None)
    remarks = [_("Break at {time}.").format(time=time) for time in breaks]
    if (chance := trips[-1].on_time) is not None:
        remarks.append(_("Ends on time: {chance}.").format(chance=chance_text(chance)))
    if remarks:
        yield "  " + " ".join(remarks)
