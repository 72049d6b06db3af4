"""Every setting of `ma-plus`, with its default. A "share" is from 0 to 1."""

from typing import NamedTuple


class Parameters(NamedTuple):
    # Ruin
    strings: float = 2.0  # at most so many near the seed
    string_length: float = 5.5
    long_string: float = 0.04  # share of strings that may be as long as their route
    far_string: float = 0.33  # share of steps that also cut a string anywhere
    tail_exchange: float = 0.1  # share of steps
    hospital_change: float = 0.08  # share of steps

    # Recreate
    unvisited_candidates: float = 10.0
    forced: float = 0.45  # share of unvisited seeds that go in at any cost
    overfill: float = 0.5  # share of steps that insert past the limits, and trim afterwards
    overfill_stops: float = 1.5  # by how many visits at most
    least_thrift: float = 0.3  # the lowest share of a minute's price that an insertion heeds
    reorder_long: float = 0.7  # share of steps that run 2-opt on a long route
    reorder_short: float = 0.3
    or_opt: float = 0.8  # share of those that run Or-opt too
    refill: float = 0.2  # share of trimmed steps that insert once more

    # Temperatures, as shares of a typical visit's points
    founder_temperature: float = 0.4
    child_temperature: float = 0.12
    packed_temperature: float = 0.04
    last_temperature: float = 0.028
    split_temperature: float = 0.3
    split_last_temperature: float = 0.012

    # Prices, relative to a typical visit's points a minute
    first_price: float = 1.2  # of breaking a limit
    price_step: float = 0.01
    minute_share: float = 0.33  # a minute's price, as a share of a late minute's
    minute_cap: float = 0.4  # its ceiling
    fade: float = 0.5  # the share of that ceiling left at the end
    late_share: float = 0.6  # of steps that a lone route spends late at first
    late_routes: float = 0.35  # how many routes are late at a time in the end
    strict: float = 0.5  # share of children that start with a higher price of breaking a limit
    strict_first_price: float = 6.0
    frugal: float = 0.5  # share of children whose minutes are dearer, and do not fade
    frugal_minute_share: float = 0.5
    frugal_minute_cap: float = 0.8

    # Population
    steps_per_stop: float = 2.6  # of a child's annealing, for a lone route
    children_per_member: float = 30.0  # with the time allowed, this sets the population's size
    diversity: float = 0.35  # share of legs in which members differ at first
    pressure: float = 2.0
    focus: float = 0.6  # share of a child's seeds drawn where it differs from its mother
    queued: float = 0.3  # children bred ahead, as a share of the population
    packing: float = 0.08  # share of children
    packing_rounds: float = 55.0  # for each vehicle
    lure: float = 0.22  # share of children
    lure_factor: float = 3.0
    mutation: float = 0.12  # share of children
    split_below: float = 20.0  # steps for each pair of visits


# What `modtop tune` races.
GRID: dict[str, tuple[float, ...]] = {
    "child_temperature": (0.06, 0.12, 0.24),
    "steps_per_stop": (1.3, 2.6, 5.2),
    "packing": (0.0, 0.08),
}
