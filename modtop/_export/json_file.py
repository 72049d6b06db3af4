"""The plan format, for other programs."""

import json

from modtop._model.plan import Plan
from modtop._model.scenario import Scenario


def plan_json(scenario: Scenario, plan: Plan) -> bytes:
    return (json.dumps(plan.to_dict(), ensure_ascii=False, indent=1, allow_nan=False) + "\n").encode()
