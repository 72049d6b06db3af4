"""The tuning constants of the bounds and proofs.

"The gap" is a node's bound or relaxation value, less the cutoff that a better solution must reach.
"""

from typing import NamedTuple

# The `exact` algorithm
DEFAULT_SECONDS = 60.0
STEPS_PER_GENERATION = 10  # a step is one linear or integer programme
MUST_VISIT_TIME_DIVISOR = 3  # proving the most must-visits gets the time left / this
LEAST_SECONDS_FOR_MINUTES = 2.0  # proving the fewest minutes gets the longer of this
MINUTES_TIME_DIVISOR = 4  # and the time used / this
RELAXED_TIME_SHARE = 2 / 3  # under the margin, for the proof without it; `ma-plus` then looks for a safe plan
LEAST_SECONDS_FOR_SAFE_PLAN = 1.0  # once that proof is complete, it gets the longer of this and the time used

# The runs of `ma-plus` within `exact`. The first takes WARM_START_SECONDS + (patients / WARM_START_PATIENTS)^2 seconds.
WARM_START_SECONDS, WARM_START_PATIENTS = 0.1, 120
WARM_START_TIME_DIVISOR = 2  # it gets at most the time limit / this
WARM_START_GENERATIONS = 20  # at most, when the run is limited by generations
FIRST_RERUN_SECONDS, FIRST_RERUN_FACTOR = 1.5, 4  # the second is due at max(seconds, factor x the time used)
RERUN_FACTOR = 3  # each later one is due at this x the time used when the last one ended
RERUN_TIME_DIVISOR = 3  # a rerun takes the time used / this

# The quick bound
QUICK_NEIGHBOURS = 8  # of each patient, with whom the driving is shared
SHARING_ROUNDS = 3
BISECTIONS = 24  # on the price of a minute
# Multiples of the first price of a minute, at which shares are computed. Larger shares lower the best price.
PRICE_FACTORS = (1.0, 0.9, 0.8, 0.65, 0.5)

# The choice of method. Beyond these two sizes one round of pricing takes too long, and only the quick bound is given.
MOST_PATIENTS = 1500
MOST_PAIRS = 1_000_000  # patients x vehicles, or patients x hospitals
MOST_THREADS = 6  # for pricing
LONG_ROUTE = 12  # a single vehicle that may make this many stops gets branch-and-cut

# Column generation
CONVERGENCE_SHARE = 0.01  # of the gap: it ends once the Lagrangian bound is this close to the master's value
ROUNDS_BETWEEN_EXACT_PRICING = (
    8  # after this many heuristic rounds, exact pricing runs if it looks set to lower the bound
)
CHEAP_LABEL_USAGE = 0.04  # of MOST_LABELS: below it, exact pricing costs no more than the thorough heuristic
BOX_WIDTH = 0.03  # the first half-width of the duals' box, as a share of a typical visit's value
BOX_GROWTH = 1.2  # where the box was binding, each time it moves to better duals
BOX_GROWTH_WHEN_STALLED = 3  # the same, when pricing has converged but artificial columns are still in use

# The clean-up of the master's columns
COLUMNS_PER_DUAL, LEAST_COLUMNS = 3, 300  # it keeps max(least, per dual x nonzero duals) columns
CLEANUP_FACTOR = 1.5  # it runs once there are this many times as many
TIED_COLUMNS_PER_ROW, TIED_COLUMNS = 4, 1000  # when many tie, it keeps the newest (per row x rows + columns)
TIED_CLEANUP_FACTOR = 2  # "many" is more than this many times that number


class Effort(NamedTuple):
    """How widely one run of the labelling searches."""

    arcs: int  # the nearest patients to which a label is extended
    width: int  # the most labels for one patient in one bucket; 0 for no limit
    beam: int  # how many of a bucket's best patients have their labels extended; 0 for no limit
    buckets_per_stop: int


# Pricing
HEURISTIC_PRICING = (Effort(24, 1, 30, 3), Effort(10**6, 4, 60, 4))  # quick, then thorough
MOST_LABELS = 1_000_000  # for one hospital
MOST_CELLS = 600_000  # buckets x patients, in a completion bound
FIRST_NG_NEIGHBOURS, LARGEST_NG_SET = 6, 24
COLUMNS_PER_TYPE = 12  # added to the master in one round, for each vehicle type and hospital
FEWEST_BUCKETS_PER_STOP, FIRST_BUCKETS_PER_STOP, MOST_BUCKETS_PER_STOP = 4, 8, 16  # in exact pricing
BUCKETS_PER_STOP_STEP = 2
LABELS_PER_CELL = (0.15, 0.5)  # within this range, the completion bound and the labelling take about equally long

# Subset-row cuts
LEAST_CUT_VIOLATION = 0.05
TRIPLES_PER_PATIENT = 3  # the most violated triples around each patient are candidates
CUTS_PER_PATIENT, CUTS_PER_ROUND = 2, 30  # the most that one round adds
LEAST_CUT_PROGRESS = 0.1  # of the gap: a round must lower the relaxation by more, or the node is branched on
MOST_LABEL_USAGE_FOR_CUTS = 0.2  # of MOST_LABELS: above it, neither cuts nor ng-sets are added to
MOST_CYCLE_SHARE_FOR_CUTS = 0.2  # while more of the relaxation is on routes with cycles, ng-sets grow first

# Route enumeration
MOST_ENUMERATED = 200_000
ENUMERATION_HEADROOM = 3  # room for this many times as many routes, before the slower orders are removed
ENUMERATION_RETRY_SHARE = 0.6  # after a failure, it is tried again below this share of the gap that failed
POOL_COLUMNS_PER_ROUND = 200
SMALL_POOL = 100  # a pool of up to this many routes is solved as an integer programme at once
LARGEST_MIP_POOL = 30_000  # and one of up to this many, if there is nothing to branch on
MOST_MIP_NODES = 50_000

# Strong branching and the tree
CANDIDATES_PER_KIND = 3
STRONG_BRANCHING_ITERATIONS = 60  # of the dual simplex, for each child
VIOLATION_PENALTY = 10  # a candidate constraint may be violated at a price of this x the gap + 1
LEAST_LOSS, MOST_LOSS = 1e-3, 2  # a child's estimated loss is clamped to these multiples of the gap
POSTPONED_GAP_SHARE = 0.8  # a node is postponed if its gap is below this share of the next node's
MOST_ROUTES_HELD = 4_000_000  # by the open nodes; above it, the search goes depth first
BRANCHINGS_PER_DIVE = 3
DIVE_ROUTES, DIVE_STEPS = 1500, 40  # a dive takes this many routes from the pool, and solves this many programmes

# Branch-and-cut for a single vehicle
FIRST_ARCS_PER_PATIENT = 5
LEAST_SUBTOUR_VIOLATION = 0.01
LEAST_SUBTOUR_PROGRESS = 0.01  # of the gap: below the root, a round must lower the relaxation by more to be repeated
SUBTOUR_CUTS_PER_PATIENT, SUBTOUR_CUTS = 2, 50  # slack cuts are dropped above (per patient x patients + cuts)
SINGLE_ROUTE_CANDIDATES = 6  # for strong branching
MOST_OPEN_NODES = 200_000
