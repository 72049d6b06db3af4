"""The optional rules that an instance may hold, and the refusal by an algorithm that does not support one.

Locked routes, exclusions, crews' own hours and the set-up time are not among them: `reduction.py` turns those into a
plain instance. Nor does a rule count on a day on which it cannot bind.
"""

from collections.abc import Collection
from enum import Enum

from modtop._errors import InputError
from modtop._i18n import N_, _
from modtop._solve.instance import Instance
from modtop._solve.timing import binding_rules


class Rule(Enum):
    MUST_VISITS = N_("must-visit patients")
    TIES = N_("patients tied to an ambulance")
    SPECIMENS_ON_BOARD = N_("specimens already on board")
    WINDOWS = N_("patients' availability")
    HOUSEHOLDS = N_("households")
    HOURS = N_("laboratories' hours")
    TIME_ON_BOARD = N_("the limit on time on board")
    TRIPS = N_("several trips")
    BREAK = N_("the crews' break")
    MARGIN = N_("the safety margin")

    def is_used_by(self, instance: Instance) -> bool:
        match self:
            case Rule.MUST_VISITS:
                return instance.must_prize > 0
            case Rule.TIES:
                return bool((instance.nodes["tie"][: instance.patients] >= 0).any())
            case Rule.SPECIMENS_ON_BOARD:
                return bool(instance.vehicles["load"].any())
        return instance.timing is not None and binding_rules(instance.timing, instance.patients)[self.name]


def require_supported(algorithm: str, supported: Collection[Rule], instance: Instance) -> None:
    """Raises InputError with each rule that the instance uses and the algorithm does not support."""
    if refused := [_(rule.value) for rule in Rule if rule not in supported and rule.is_used_by(instance)]:
        message = _("{algorithm} cannot plan this day. It does not support: {rules}.")
        raise InputError(message.format(algorithm=algorithm, rules=", ".join(refused)))
