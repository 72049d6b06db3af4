"""The settings that only the timed kernels have. A "share" is from 0 to 1."""

from typing import NamedTuple


class Tuning(NamedTuple):
    waiting: float = 0.5  # the most that a minute of waiting counts in choosing a place, as a share of a minute's drive
    blink: float = 0.02  # share of places that an insertion overlooks
    late_force: float = 0.3  # share of steps that end by forcing a candidate in, and trimming
    trip_change: float = 0.15  # share of steps that add, move or remove a handover
    new_trip: float = 0.5  # share of open routes with time and a trip to spare that begin another
    reversal: float = 0.3
    split_string: float = 0.3
    floor: float = 1.0
    early_force: float = 1.0


SMALL_DAY = 20  # patients; such a day has steps to spare for random tries
RANDOM_INSERTION_SHARE, MOST_RANDOM_INSERTIONS = 0.3, 4
UNVISITED_SEED_KEPT = 0.5  # the other unvisited seeds give way to a visited patient
WHOLE_ROUTE_SWAP = 0.15  # share of 2-opt* moves
NEIGHBOUR_TAKEN = 0.5  # the chance that a 2-opt* takes each neighbour in turn
SHORT_ROUTE = 18  # stops; a longer route may lose several strings in a step
CANDIDATE_CENTRES = 3  # patients around whom unvisited candidates are gathered
BY_PRIZE_BELOW, BY_RATIO_BELOW, BY_DEADLINE_BELOW = 0.35, 0.65, 0.75  # the order of insertion, by one uniform draw
ORDER_NOISE = 0.5  # as a share of the prize
MARGIN_GROWTH = 0.05  # of a route's margin for each minute added; only a filter, so it errs low
WAITING_DISTANCE, LATENESS_DISTANCE = 0.2, 1.0  # what a minute of each adds to the distance between neighbours
