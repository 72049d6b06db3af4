"""The settings of HGA and MA: the published ones, which users may change, and ours where the article has none."""

from dataclasses import dataclass

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.settings import Settings

GENERATIONS = 300
# The values from which the article chose its settings.
GRID: dict[str, tuple[float, ...]] = {
    "population": (100, 200, 300),
    "generations": (100, 200, 300),
    "crossover": (0.7, 0.8),
    "mutation": (0.05, 0.1),
}
_LIMITS = {"population": (2, 10_000), "crossover": (0, 1), "mutation": (0, 1)}

# Initial population
LEAST_DRAWN_SHARE = 0.8  # an individual is built from at least this share of the patients, as published
K_MEANS_ROUNDS = 10  # at most
K_MEANS_DISTANCES = 10_000_000  # caps rounds x points x clusters, because a k-means cannot be interrupted
LANDMARKS = 40  # nodes from which travel times are embedded in the plane, when coordinates are missing
INITIAL_POPULATION_TIME_SHARE = 0.25  # of a time limit; once it is used, the population stays smaller
LEAST_POPULATION = 4  # a population cut short by time is filled up to this size with empty individuals

# Steady-state selection, as shares of the population
PARENT_SHARE = 0.5  # the best, from whom parents are drawn
REPLACED_SHARE = 0.4  # the worst, whom the offspring replace

# Mutation, insertion and local search
NEIGHBOURS = 16  # moves are tried beside this many of a patient's nearest patients
MOST_PATIENTS_RANKED_BY_MINUTES = 1500  # on larger days, neighbours are found by distance in the plane
INVERSION_PASSES = 2  # over the patients beside new legs, before inversions are tried at random
LONGEST_SCANNED_ROUTE = 24  # up to this many stops, an insertion is tried at every place of a route
SCAN_CHANCE = 6  # a longer route is scanned in full with probability SCAN_CHANCE / stops

# The safety margin
PILOT_TIME_SHARE = 0.1  # of a time limit, at most, for the short run whose routes show how far to cut the shifts
PILOT_ROUTES = 40  # at most this many of them are measured


@dataclass(frozen=True)
class Parameters:
    population: int
    crossover: float
    mutation: float


PUBLISHED = {"hga": Parameters(300, 0.8, 0.05), "ma": Parameters(300, 0.7, 0.05)}


def parameters_of(settings: Settings) -> Parameters:
    """The algorithm's published values, overridden by `settings.parameters`. Refuses an unknown name or a bad value."""
    for name, value in settings.parameters.items():
        if name not in _LIMITS or not _LIMITS[name][0] <= value <= _LIMITS[name][1]:
            raise InputError(_("{name} cannot be {value}.").format(name=name, value=value))
    chosen = vars(PUBLISHED[settings.algorithm]) | settings.parameters
    return Parameters(int(chosen["population"]), float(chosen["crossover"]), float(chosen["mutation"]))
