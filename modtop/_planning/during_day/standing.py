"""A plan as it stands under way: what the crews have reported, then what is left of their routes."""

import math
from dataclasses import replace

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan, Unvisited, by_ambulance
from modtop._model.scenario import Scenario
from modtop._planning.during_day.remaining import expected_shift


def as_it_stands(day: Scenario, plan: Plan) -> Plan:
    """`day` is the one that `plan` was made for, with later reports taken in.

    The result is for showing and printing. The checker might refuse it: a crew that is late may break any rule of time.
    """
    planned = by_ambulance(plan.routes)
    shifts = [expected_shift(day, ambulance, planned.get(name, ())) for name, ambulance in day.ambulance_by_id.items()]
    if stranded := next((shift for shift in shifts if shift and math.isinf(shift.end_min)), None):
        cause = _("There is no way through between two of its stops.")
        raise InputError(_("Ambulance {id}: {cause}").format(id=stranded.ambulance.id, cause=cause))
    routes = tuple(route for shift in shifts if shift for route in shift.routes)
    visited = {name for route in routes for name in route.patients}
    reasons = {entry.patient: entry.reason for entry in plan.unvisited}
    left_out = [patient for patient in day.patients if patient.id not in visited]
    return replace(
        plan,
        score=day.base_score + math.fsum(day.points(day.patient_by_id[name]) for name in visited),
        total_min=math.fsum(route.duration_min for route in routes),
        bound=None,
        routes=routes,
        unvisited=tuple(
            Unvisited(patient=p.id, reason=day.why_unplannable(p) or reasons.get(p.id, "")) for p in left_out
        ),
        musts_unmet=tuple(patient.id for patient in left_out if day.is_must(patient)),
    )
