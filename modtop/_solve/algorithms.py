"""The algorithms by name. Each is imported and compiled only when it is first wanted."""

from functools import cache
from importlib import import_module
from typing import Protocol, cast

from modtop._model.settings import Settings
from modtop._solve.control import Clock, Outcome
from modtop._solve.instance import Instance, Solution
from modtop._solve.rules import Rule, require_supported

_MODULES = {
    "ma-plus": "modtop._solve.plus.search",
    "ma": "modtop._solve.published.search",
    "hga": "modtop._solve.published.search",
    "exact": "modtop._solve.proof.exact",
}


class Algorithm(Protocol):
    SUPPORTED_RULES: frozenset[Rule]  # listed one by one, so that a new rule is refused until it is added

    def warm_up(self) -> None:
        """Compiles every kernel, or loads it from disk, so that no search is timed with that."""

    def warm_up_timed(self) -> None:
        """The same, for an instance with timed rules, if it supports any. Only the first call takes time."""

    def search(self, instance: Instance, settings: Settings, clock: Clock, start: Solution | None) -> Outcome:
        """A feasible solution, no worse than the feasible `start`. There is a patient, a vehicle and a hospital."""


def algorithm_for(name: str, instance: Instance) -> Algorithm:
    """Raises InputError if it does not support a rule of the instance, and does so before any compiling."""
    module = import_module(_MODULES[name])
    require_supported(name, module.SUPPORTED_RULES, instance)
    if instance.timing is None:
        return algorithm(name)
    module.warm_up_timed()
    return cast(Algorithm, module)


def supported_rules(name: str) -> frozenset[Rule]:
    return import_module(_MODULES[name]).SUPPORTED_RULES


def algorithm(name: str) -> Algorithm:
    return _warm(_MODULES[name])


@cache
def _warm(module_name: str) -> Algorithm:
    module = cast(Algorithm, import_module(module_name))
    module.warm_up()
    return module
