"""Every setting of `ma-plus`. A "share" is from 0 to 1.

Users can set the fields of `Parameters` by name, so those names stay. The constants below them are fixed.
"""

from typing import NamedTuple


class Parameters(NamedTuple):
    # Ruin
    strings: float = 2.0  # at most so many near the seed
    string_length: float = 5.5
    long_string: float = 0.04  # share of strings that may be as long as their route
    far_string: float = 0.33  # share of steps that also cut a string anywhere
    tail_exchange: float = 0.1  # share of steps that begin with a 2-opt*
    hospital_change: float = 0.08  # share of steps

    # Recreate
    unvisited_candidates: float = 10.0
    forced: float = 0.45  # share of unvisited seeds that go in at any cost
    overfill: float = 0.5  # share of steps that insert past the limits, and trim afterwards
    overfill_stops: float = 1.5  # by how many visits at most
    least_thrift: float = 0.3  # the lowest share of the minutes' cost that an insertion counts
    reorder_long: float = 0.7  # share of steps that run 2-opt on a long route
    reorder_short: float = 0.3
    or_opt: float = 0.8  # share of those that run Or-opt too
    refill: float = 0.2  # share of trimmed steps that insert once more

    # Temperatures, as shares of a typical visit's points
    founder_temperature: float = 0.4  # for the initial population
    child_temperature: float = 0.12
    packed_temperature: float = 0.04
    last_temperature: float = 0.028
    split_temperature: float = 0.3  # for the decomposition
    split_last_temperature: float = 0.012

    # Penalties and costs, relative to a typical visit's points a minute
    first_price: float = 1.2  # the first penalty for breaking a limit
    price_step: float = 0.01  # the share by which a step changes a penalty
    minute_share: float = 0.33  # a minute's cost, as a share of a late minute's penalty
    minute_cap: float = 0.4  # its ceiling
    fade: float = 0.5  # the share of that ceiling left at the end
    late_share: float = 0.6  # of steps that a lone route spends late at first
    late_routes: float = 0.35  # how many routes are late at a time in the end
    strict: float = 0.5  # share of children that start with higher penalties
    strict_first_price: float = 6.0
    frugal: float = 0.5  # share of children whose minutes are dearer, and do not fade
    frugal_minute_share: float = 0.5
    frugal_minute_cap: float = 0.8

    # Population
    steps_per_stop: float = 2.6  # of a child's annealing, for a lone route
    children_per_member: float = 30.0  # with the time allowed, this sets the population's size
    diversity: float = 0.35  # share of legs in which members differ at first
    pressure: float = 2.0  # of selection; 1 is uniform
    focus: float = 0.6  # share of a child's seeds drawn where it differs from its mother
    queued: float = 0.3  # children bred ahead, as a share of the population
    packing: float = 0.08  # share of children
    packing_rounds: float = 55.0  # for each vehicle
    lure: float = 0.22  # share of children made by perturbing the prizes of a region
    lure_factor: float = 3.0
    mutation: float = 0.12  # share of children
    split_below: float = 20.0  # with fewer steps for each pair of visits, the day is decomposed


# On days with timed rules. Their kernels have no late routes, and ignore the settings for those and for reordering.
TIMED_PARAMETERS = Parameters(
    string_length=7.0,
    unvisited_candidates=7.0,
    forced=0.3,
    least_thrift=0.1,
    founder_temperature=0.15,
    child_temperature=0.06,
    last_temperature=0.015,
    split_temperature=0.6,
    first_price=0.6,
    minute_cap=0.25,
    fade=0.35,
    strict=0.0,
    frugal=0.0,
    steps_per_stop=2.0,
    children_per_member=40.0,
    diversity=0.5,
    packing=0.06,
    lure=0.05,
    mutation=0.03,
)

# What `modtop tune` races.
GRID: dict[str, tuple[float, ...]] = {
    "child_temperature": (0.06, 0.12, 0.24),
    "steps_per_stop": (1.3, 2.6, 5.2),
    "packing": (0.0, 0.08),
}

# The driver
DEFAULT_SECONDS = 2.0
STEPS_A_SECOND = 130_000  # only sizes the population; the clock ends the search
SMALL_DAY = 20  # patients; such a day has steps to spare for random tries
FIRST_DESCENT_STEPS = 50  # and one for every two patients
FEWEST_STOPS = 20  # that a child's annealing is sized for
STOPS_SPREAD = 3  # it is sized for up to so many times the visits, and at most this fraction of the patients
FLEET_EXPONENT = 0.6  # its steps grow with this power of the vehicles

# Neighbour lists
NEIGHBOURS = 80
LIKELY_VISITS_FACTOR = 3  # so many times more of the best scores than can be visited count as likely visits
LIKELY_NEIGHBOURS = 64  # their places on each list, where they are under half of the patients
SHORT_ROUTE = 18  # stops; a longer route may lose several strings in a step, and is searched by neighbour lists

# Ruin
UNVISITED_SEED_KEPT = 0.5  # the other unvisited seeds give way to a visited patient
IDLE_HOSPITAL_CHANGE = 0.7  # share of the empty routes opened that draw a new hospital
WHOLE_ROUTE_SWAP = 0.25  # share of 2-opt* moves
NEIGHBOUR_TAKEN = 0.5  # the chance that a 2-opt* takes each neighbour in turn
HOSPITAL_SWAP = 0.5  # share of hospital changes that swap with another route

# Recreate
CANDIDATE_CENTRES = 3  # patients around whom unvisited candidates are gathered
CANDIDATES_PER_CENTRE = 0.6  # at most, as a share of `unvisited_candidates`
SCANNED_PER_CANDIDATE = 12  # neighbours
BY_PRIZE_BELOW, BY_RATIO_BELOW, FARTHEST_BELOW = 0.35, 0.6, 0.7  # the order of insertion, by one uniform draw
ORDER_NOISE = 0.5  # as a share of the prize
NEIGHBOURS_SCANNED, VISITED_NEIGHBOURS_TRIED = 20, 5  # for an insertion in a long route
RANDOM_INSERTION_SHARE, MOST_RANDOM_INSERTIONS = 0.3, 4  # on a small day
OR_OPT_LENGTH, OR_OPT_NEIGHBOURS = 3, 8

# Penalties
LOWEST_PENALTY = 0.01  # relative to a typical visit's points a minute
LATE_SHARE_EXPONENT = 0.2  # `late_share` is divided by this power of the routes
HIGHEST_LATE_SHARE = 0.9

# Population
LARGEST_POPULATION = 100
INITIAL_POPULATION_SHARE = 0.3  # of the budget at most, which matters on a slow machine
PATIENCE = 400  # a small day ends after so many steps without a gain, for each pair of patients
SHORTER_ROUTE_BONUS = 0.01  # of two routes equally like a donor's, the shorter is replaced
REGION_SHARES = (0.02, 0.15)  # of the patients: the range of a perturbed region's size
PERTURBED_STEPS_DIVISOR, PACKED_STEPS_DIVISOR = 5, 2  # of a child's steps
MOST_MUTATED_ROUTES, ROUTES_PER_MUTATED = 3, 4
SMALL_FLEET = 3  # its routes are not emptied by a mutation, but lose a string
MUTATED_SHARES = (0.2, 0.6)  # of the route: the range of that string's length

# Set packing
MOST_COLUMNS = 1500
MOST_PACKING_ROUNDS = 800
PACKING_NOISE = 0.5  # as a share of a typical visit's points
PRIZE_LOST = 0.8  # share of a dropped stop's prize; the time that it frees wins the rest back
FIRST_PACKING_PENALTY_DIVISOR = 3  # of that loss
LOWEST_PACKING_PENALTY = 0.02  # as a share of the noise
PACKING_PENALTY_RISE, PACKING_PENALTY_FALL = 1.2, 0.995  # each round

# Decomposition
FEWEST_VISITS_TO_DECOMPOSE = 150
FEWEST_ROUTES_A_PART = 4
ROUND_STEPS = 5000

# Descents with hard limits. A heat is a temperature, as a share of the cost of a typical visit's minutes
DESCENT_MINUTE_COST = 1e-7  # relative to a typical visit's points a minute, so that no point is given up for time
DESCENT_HEAT, DESCENT_LAST_HEAT, REHEAT_HEAT = 0.2, 0.005, 1.5
MOST_REHEATS, REHEAT_SHARE = 10, 0.5  # none begins after this share of the time
REHEAT_STEPS, REHEAT_STEPS_PER_VISIT, REHEAT_MOST_VISITS = 1000, 30, 200
MOST_POLISHES, POLISH_SHARE = 5, 0.03  # of the time
POLISH_STEPS, POLISH_STEPS_PER_VISIT = 2000, 60
