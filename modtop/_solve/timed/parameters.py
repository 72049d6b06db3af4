"""The fixed settings that only the timed kernels have. A "share" is from 0 to 1."""

SMALL_DAY = 20  # patients; such a day has steps to spare for random tries
UNVISITED_SEED_KEPT = 0.5  # the other unvisited seeds give way to a visited patient

# Ruin
TRIP_CHANGE = 0.3  # share of steps that add, move or remove a handover
NEW_TRIP = 0.5  # share of open routes with time and a trip to spare that begin another
REVERSAL, REVERSAL_NEIGHBOURS = 0.3, 8  # share of steps that begin with a 2-opt
WHOLE_ROUTE_SWAP = 0.15  # share of 2-opt* moves
NEIGHBOUR_TAKEN = 0.5  # the chance that a 2-opt or 2-opt* takes each neighbour in turn
SPLIT_STRING = 0.3  # share of strings that keep some stops in their middle
SHORT_ROUTE = 18  # stops; a longer route may lose several strings in a step

# Recreate
CANDIDATE_CENTRES = 3  # patients around whom unvisited candidates are gathered
PRIZE_NOISE = 1.0  # at most, as a share of the prize
SPECIMEN_VISITS = 0.5  # at most, what a specimen adds to an insertion's cost in ranking it, in typical visits
BLINK = 0.01  # share of gaps that an insertion overlooks
LATE_FORCE, SPARED = 0.3, 0.5  # share of steps that end by forcing a patient in; of those, that then trim others
RANDOM_INSERTION_SHARE, MOST_RANDOM_INSERTIONS = 0.3, 4  # on a small day
MARGIN_GROWTH = 0.05  # of a route's margin for each minute added; only a filter, so it errs low

# Neighbour lists: what a minute of unavoidable waiting, or of lateness, adds to the distance between two patients
WAITING_DISTANCE, LATENESS_DISTANCE = 0.2, 1.0
