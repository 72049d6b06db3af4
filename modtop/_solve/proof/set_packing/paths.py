"""The pricing problem, labels and completion bounds, which ng-route labelling and route enumeration share.

Both grow a path backwards, from one hospital towards the vehicles' starts. Time is cut into buckets. An extension moves
on by at least one bucket, so `PricingProblem.extra_buckets` at the end make up for legs shorter than a bucket.

Source for completion bounds in ng-route pricing: Martinelli, Pecin and Poggi (2014), "Efficient elementary and
restricted non-elementary route pricing".
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, inline, kernel
from modtop._jit.numba_internals import lowest_bit
from modtop._solve.proof.reach import Floats, Ints

# A label is a partial route, from patient `node` to the hospital. `value` is its reduced profit so far.
LABEL = np.dtype(
    [
        ("time", "f8"),
        ("value", "f8"),
        ("memory", "i8"),  # ng-memory: the patients it may not be extended to, as bits of its node's ng-set
        ("cut_states", "i8"),  # a bit for each cut: 1 after an odd number of remembered visits to its three
        ("parent", "i4"),
        ("next", "i4"),
        ("node", "u2"),
        ("stops", "i2"),
        ("required_type", "i4"),  # the vehicle type that its patients are tied to, or -1
    ]
)
Labels = NDArray[np.void]

# A plain 0 or 1 is a type of its own to numba, and each kernel that it is passed to would be compiled twice.
as_index = cast(Callable[[int], int], np.int64)


class Graph(NamedTuple):
    predecessors: NDArray[np.uint16]  # for each patient, the others in order of the minutes from them
    minutes: Floats  # of those legs
    first_leg: Floats  # [patient, vehicle type]
    limit: Floats
    tie: Ints


class PricingProblem(NamedTuple):
    """Find the routes to one hospital whose reduced profit is above `threshold`.

    reduced profit = sum of `profit` over the visits + `fixed_profit` of the vehicle type - `minute_cost` x minutes
    - sum over the cuts of `cut_duals` x the route's coefficient.
    """

    profit: Floats
    last_leg: Floats
    earliest: Floats  # the least time of any label at each patient
    least_time: Floats  # each patient's window: see `Horizon`
    most_time: Floats
    fixed_profit: Floats  # for a route of each vehicle type
    room: Ints  # the most stops for each vehicle type
    most_stops: int
    counts_stops: bool  # whether `room` can bind, so that dominance must compare numbers of stops
    minute_cost: float
    threshold: float
    cut_members: Ints  # for each patient, a bit for each cut whose three include it
    cut_memory: Ints  # for each patient, a bit for each cut whose memory set includes it
    cut_duals: Floats  # paid at every second visit to a cut's three
    buckets_per_minute: float
    extra_buckets: int
    arcs: int  # how many of each patient's nearest predecessors are tried
    halt: Ints


class CompletionBound(NamedTuple):
    """Upper bounds on the reduced profit that a path can still collect, by which labels are pruned."""

    bound: Floats  # [bucket, patient]: on the part from a start up to and including that patient
    bucket_max: Floats  # the highest bound in each bucket


@entry
def fill_completion_bound(graph: Graph, problem: PricingProblem, completion: CompletionBound) -> bool:
    """Dynamic programming over walks without 2-cycles, with legs rounded down to whole buckets. False if halted."""
    bound, bucket_max = completion
    buckets, patients = bound.shape
    second = np.empty((buckets, patients))  # the bound for walks that do not go on to `towards`, the best next patient
    towards = np.empty((buckets, patients), np.int32)
    for bucket in range(buckets - 1, -1, -1):
        if problem.halt[0]:
            return False
        bucket_max[bucket] = -np.inf
        time = (bucket - problem.extra_buckets - 1e-6) / problem.buckets_per_minute  # no label in it has less
        for node in range(patients):
            if bucket + 1 < min(buckets, problem.earliest[node] * problem.buckets_per_minute - 1e-6):
                bound[bucket, node], second[bucket, node] = bound[bucket + 1, node], second[bucket + 1, node]
                towards[bucket, node] = towards[bucket + 1, node]
            elif time > max(problem.most_time[node], problem.least_time[node]):
                bound[bucket, node], second[bucket, node], towards[bucket, node] = -np.inf, -np.inf, -1
            else:
                _fill_cell(graph, problem, completion, second, towards, bucket, node)
            bucket_max[bucket] = max(bucket_max[bucket], bound[bucket, node])
    return True


@inline
def _fill_cell(
    graph: Graph,
    problem: PricingProblem,
    completion: CompletionBound,
    second: Floats,
    towards: NDArray[np.int32],
    bucket: int,
    node: int,
) -> None:
    best = runner_up = _best_start_profit(graph, problem, node, bucket)
    chosen = -1
    predecessors, legs = graph.predecessors[node], graph.minutes[node]
    for arc in range(problem.arcs):
        later = np.uint64(bucket + max(1, int(legs[arc] * problem.buckets_per_minute)))
        if later >= np.uint64(len(completion.bucket_max)) or completion.bucket_max[later] <= runner_up:
            break
        other = predecessors[arc]
        if completion.bound[later, other] > runner_up:
            value = second[later, other] if towards[later, other] == node else completion.bound[later, other]
            value -= problem.minute_cost * legs[arc]
            runner_up = max(runner_up, min(best, value))
            if value > best:
                best, chosen = value, other
    completion.bound[bucket, node], second[bucket, node] = best + problem.profit[node], runner_up + problem.profit[node]
    towards[bucket, node] = chosen


@inline
def _best_start_profit(graph: Graph, problem: PricingProblem, node: int, bucket: int) -> float:
    """The most that a path in this bucket can gain by going straight back to a vehicle's start."""
    best = -np.inf
    time = (bucket - problem.extra_buckets - 1e-6) / problem.buckets_per_minute
    for vehicle_type in range(len(graph.limit)):
        if time + graph.first_leg[node, vehicle_type] <= graph.limit[vehicle_type]:
            best = max(
                best, problem.fixed_profit[vehicle_type] - problem.minute_cost * graph.first_leg[node, vehicle_type]
            )
    return best


@inline
def route_value(graph: Graph, problem: PricingProblem, label: np.void, vehicle_type: int) -> float:
    """The reduced profit of the route from this vehicle type's start along the label; minus infinity if infeasible."""
    minutes = graph.first_leg[label["node"], vehicle_type]
    if label["time"] + minutes > graph.limit[vehicle_type] or label["stops"] > problem.room[vehicle_type]:
        return -np.inf
    if label["required_type"] >= 0 and label["required_type"] != vehicle_type:
        return -np.inf
    return label["value"] + problem.fixed_profit[vehicle_type] - problem.minute_cost * minutes


@inline
def extend_label(
    graph: Graph,
    problem: PricingProblem,
    completion: CompletionBound,
    label: np.void,
    minutes: float,
    bucket: int,
    new: np.void,
) -> bool:
    """Fills in `new`, the extension of `label` by a leg of `minutes`, which falls in `bucket`. Its node must be set.

    False if it misses the node's window, its patients are tied to different vehicles, or its completion bound does not
    pass the threshold.
    """
    node = new["node"]
    tie = graph.tie[node]
    cut_states = label["cut_states"] & problem.cut_memory[node]
    value = (
        label["value"] - problem.minute_cost * minutes - cut_penalty(problem, cut_states & problem.cut_members[node])
    )
    time = label["time"] + minutes
    new["time"] = max(time, problem.least_time[node])
    new["value"] = value + problem.profit[node]
    new["cut_states"] = cut_states ^ problem.cut_members[node]
    new["stops"] = label["stops"] + 1
    new["required_type"] = max(tie, label["required_type"])
    are_ties_compatible = tie < 0 or label["required_type"] < 0 or tie == label["required_type"]
    return (
        are_ties_compatible
        and time <= problem.most_time[node]
        and value + completion.bound[bucket, node] > problem.threshold
    )


@inline
def cut_penalty(problem: PricingProblem, cuts: int) -> float:
    """The sum of the duals of the cuts whose bits are set."""
    total = 0.0
    while cuts:
        total += problem.cut_duals[lowest_bit(cuts)]
        cuts &= cuts - 1
    return total


@kernel
def start_at_hospital(label: np.void) -> None:
    label["time"] = label["value"] = 0.0
    label["memory"] = label["cut_states"] = label["stops"] = label["node"] = 0
    label["parent"] = label["required_type"] = -1


def stops_of(labels: Labels, ends: Ints) -> NDArray[np.int16]:
    """The rows of `Routes.stops` for these labels."""
    position = labels["stops"][ends] - 1
    stops = np.full((len(ends), position.max(initial=0) + 1), -1, np.int16)
    rows = np.arange(len(ends))
    while len(rows):
        stops[rows, position] = labels["node"][ends]
        going = position > 0
        rows, position, ends = rows[going], position[going] - 1, labels["parent"][ends[going]]
    return stops
