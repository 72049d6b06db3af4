"""The learned times that the office has adopted for new days."""

from dataclasses import asdict

from pydantic import TypeAdapter

from modtop._model.learned import Learned
from modtop._model.scenario import Scenario
from modtop._planning.learning.adoption import is_given, with_learned
from modtop._store.values import office_value, update_office_value

_ADOPTIONS = "times.adopted"  # a list, whose last entry is in force
_KEPT_ADOPTIONS = 20
_ADAPTER = TypeAdapter(Learned)


def adopted() -> Learned | None:
    kept = office_value(_ADOPTIONS)
    return _ADAPTER.validate_python(kept[-1]) if kept else None


def adopt(learned: Learned) -> None:
    """For new days. No stored day changes."""
    entry = asdict(learned)
    update_office_value(
        _ADOPTIONS, lambda kept: kept if kept[-1:] == [entry] else [*kept, entry][-_KEPT_ADOPTIONS:], []
    )


def take_back() -> None:
    """Goes back to the figures that were adopted before, or else to the days' own."""
    update_office_value(_ADOPTIONS, lambda kept: kept[:-1], [])


def with_office_times(scenario: Scenario) -> Scenario:
    """For a new day. One that has had these figures already keeps what the planner has changed since."""
    return with_learned(scenario, adopted()) if lacks_office_times(scenario) else scenario


def lacks_office_times(scenario: Scenario) -> bool:
    # An office that never adopted any has none to put in place of those that came with a file.
    return office_value(_ADOPTIONS) is not None and not is_given(scenario, adopted())
