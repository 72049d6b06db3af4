"""Every setting of the rearrangement. A "share" is of the moves, from 0 to 1."""

# Effort
PARTNERS = 12  # nearest routes with which a route may trade stops
MOVES_PER_STOP = 3000
MOST_LEGS = 6_000_000  # evaluated in one round, which caps the time on days of any size
TIMED_LEGS_PER_STOP, TIMED_MOST_LEGS = 8000, 18_000_000  # under timed rules, a round has so many more, up to a cap
MOVES_PER_SIMULATION = 100  # a round simulates no more margins than this allows, since each takes as long as these

# First temperatures, each in its own objective's units
EVEN_TEMPERATURE = 0.03
URGENT_TEMPERATURE = 3.0
CLOSEST_TEMPERATURE = 0.5
HEATS = (0.0, 1.0, 0.25)  # there is a round at each of these multiples
COOLING_SPEED = 1.2  # over 1, so that a round ends with a pure descent

# Costs
MINUTE_COST = 1e-5  # only breaks ties
REORDERED_COST = 0.3  # of a stop visited out of its former order; a stop gained or lost costs 1

# The strings that a move exchanges, by one uniform draw; above the last, a short string
WHOLE_ROUTE_BELOW, TAIL_BELOW, ANY_STRING_BELOW = 0.03, 0.15, 0.3
SHORT_STRING = 2  # stops at most

# Moves
ONE_ROUTE_SHARE = 0.25
SAME_PLACE_SHARE = 0.5  # the string goes where the other one was
REVERSED_SHARE = 0.3
HOSPITAL_SWAP_WITH_TAILS, HOSPITAL_SWAP_WITH_STRINGS = 0.7, 0.05
HOSPITAL_CHANGE_SHARE = 0.15
TWIN_SWAP_SHARE = 0.1  # a stop gives way to an unvisited patient of the same prize

# Under timed rules
ANY_PARTNER_SHARE = 0.15  # so that an idle ambulance far from every route is found too
SAME_HOSPITAL_SHARE = 0.6  # an idle ambulance takes the other's laboratory, which has room for what it takes over
HANDOVER_SHARE = 0.15  # a handover is added, or goes to another hospital
UNSCREENED_SHARE = 0.12  # judged in full even if they gain only by the break or by a delayed first visit
# The gain for which an idle ambulance leaves, as a share of the dearest route's cost. It falls, and ends at 0.
FIRST_FEE, LAST_FEE, FEE_SHARE = 0.3, 0.01, 0.6
# A margin is simulated only if its estimated risk is between these multiples of the risk allowed.
SAFE_RISK, UNSAFE_RISK = 0.4, 1.1
