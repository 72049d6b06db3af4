"""What each safety margin costs in points."""

from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.what_if.curves import Curve, curve
from modtop._progress import Monitor


def margin_costs(
    scenario: Scenario, plan: Plan | None, monitor: Monitor | None = None, seconds: float | None = None
) -> Curve:
    """The day planned with no margin (a `value` of 0), with each usual one, and with its own.

    A safer margin never scores more. `plan` is only a start for the searches, so it may be out of date.
    """
    start = plan or Plan(score=0, total_min=0, routes=(), unvisited=())
    return curve(scenario, start, "on_time", None, None, monitor, seconds)
