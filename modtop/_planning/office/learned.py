"""The times that the office's stored reports give, and what adopting them would change."""

from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path

from modtop._geo.streets.extracts import installed_origin
from modtop._geo.travel.travel_times import lacks_streets
from modtop._geo.travel.usual_travel import with_usual_allowances, with_usual_estimate
from modtop._model.learned import Learned
from modtop._model.scenario import Scenario
from modtop._model.travel import Travel
from modtop._planning.learning.adoption import figures_of, with_learned
from modtop._planning.learning.estimates import LearnedTimes, Settings, estimated, settings_of
from modtop._planning.learning.intervals import CrewDay, crew_days
from modtop._planning.learning.reported_days import ReportedDay
from modtop._planning.office.adoptions import with_office_times
from modtop._planning.office.live import plan_of
from modtop._store.database import database_path
from modtop._store.days import read_day
from modtop._store.history import emptied
from modtop._store.reported_days import Stamp, latest_reported

# Only the latest days count, so that the figures follow the seasons.
_MOST_DAYS = 30
_ENOUGH_REPORTS = 3_000


def has_reports() -> bool:
    """Whether any stored day has a visit with a real time."""
    return bool(latest_reported(1, 1))


def office_times() -> LearnedTimes | None:
    """Against the settings of the latest day with reports. None if there is no such day."""
    stamps = latest_reported(_MOST_DAYS, _ENOUGH_REPORTS)
    return _times(database_path(), tuple(stamps), installed_origin()) if stamps else None


def changes_for_new_days(present: Scenario, learned: Learned) -> dict[str, tuple[float, float]]:
    """Each setting that adopting would change in a day that follows `present`, with its old and its new value."""
    following = with_office_times(replace(emptied(present, ""), travel=_following_travel(present)))
    old, new = (asdict(figures_of(day)) for day in (following, with_learned(following, learned)))
    return {name: (old[name], new[name]) for name in old if old[name] != new[name]}


def _following_travel(scenario: Scenario) -> Travel:
    """The travel settings of a day that follows this one, without the work of routing it."""
    scenario = with_usual_estimate(scenario)
    if installed_origin() and lacks_streets(scenario):
        return replace(with_usual_allowances(scenario).travel, source="osm")
    return scenario.travel


@lru_cache(maxsize=1)
def _times(database: Path, stamps: tuple[Stamp, ...], _streets: str | None) -> LearnedTimes:
    settings = _settings(stamps)
    days = [_crew_days(database, stamp, settings.travel) for stamp in reversed(stamps)]
    return estimated(days, settings)


def _settings(stamps: tuple[Stamp, ...]) -> Settings:
    """The traffic factor is measured against the free-flow times that new days will have."""
    latest = read_day(stamps[0].day_id).scenario
    days = (read_day(stamp.day_id).scenario for stamp in stamps)
    return settings_of(latest, _following_travel(next((d for d in days if d.travel.source != "matrix"), latest)))


@lru_cache(maxsize=2 * _MOST_DAYS)
def _crew_days(_database: Path, stamp: Stamp, travel: Travel) -> list[CrewDay]:
    day = read_day(stamp.day_id)
    crews = crew_days(ReportedDay(day.scenario, plan_of(day), day.reports), travel)
    return [crew for crew in crews if crew.ambulance in stamp.ambulances]
