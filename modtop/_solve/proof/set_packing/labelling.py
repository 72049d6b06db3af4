"""The labelling algorithm for pricing: the ng-routes to one hospital with the highest reduced profit.

Each patient has an ng-set of nearby patients. An ng-route may return to patient i only after passing a patient whose
ng-set lacks i. Every elementary route is an ng-route, so the best ng-route gives an upper bound. Labels are extended in
one direction, and stored in buckets by patient and time.

Source: Baldacci, Mingozzi and Roberti (2011), "New route relaxation and pricing strategies for the vehicle routing
problem".
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, inline, kernel
from modtop._jit.numba_internals import lowest_bit
from modtop._solve.proof.reach import Floats, Ints
from modtop._solve.proof.set_packing.paths import (
    CompletionBound,
    Graph,
    Labels,
    PricingProblem,
    as_index,
    cut_penalty,
    extend_label,
    route_value,
    start_at_hospital,
)


class NgSets(NamedTuple):
    members: NDArray[np.uint16]  # [patient, bit]: the patient's ng-set; bit 0 is the patient itself
    bit: NDArray[np.int8]  # [patient, other]: the bit of `other` in the patient's ng-set, or -1


class LabelBuckets(NamedTuple):
    labels: Labels
    first: NDArray[np.int32]  # [patient, bucket]: a list of labels, linked by `next`; -1 to begin with
    top: Floats  # [patient, bucket]: the highest value up to that bucket
    width: int  # the most labels in one list, in heuristic pricing; 0 for no limit
    beam: Floats  # scratch; its length is how many of a bucket's best lists are extended; empty for no limit
    value: Floats  # [vehicle type, first patient]: of the best route; the threshold to begin with
    label: Ints  # of that route


@entry
def label_ng_routes(
    graph: Graph, problem: PricingProblem, completion: CompletionBound, ng_sets: NgSets, table: LabelBuckets
) -> tuple[int, float]:
    """Fills `table.value` and `table.label` with the best routes.

    Returns the number of labels made, and an upper bound on the routes missed because it was halted or out of labels.
    """
    labels = table.labels
    patients, buckets = table.first.shape
    start_at_hospital(labels[0])
    used = as_index(1)
    for node in range(patients):
        bucket = int(min(problem.last_leg[node] * problem.buckets_per_minute, buckets))
        labels[used]["node"], labels[used]["parent"], labels[used]["memory"] = node, 0, 1
        if bucket < buckets and extend_label(
            graph, problem, completion, labels[0], problem.last_leg[node], bucket, labels[used]
        ):
            used = _insert(problem, table, _bucket_in_window(problem, node, bucket), used)

    unexplored_bound = -np.inf
    for bucket in range(buckets):
        least = _prune_bucket(problem, completion, table, bucket)
        for node in range(patients):
            index = as_index(table.first[node, bucket])
            while index >= 0:
                bound = _label_bound(problem, completion, labels[index], bucket)
                if used + patients >= len(labels) or problem.halt[0]:
                    unexplored_bound = max(unexplored_bound, bound)
                elif bound >= least:
                    _close(graph, problem, table, index)
                    used = _extend(graph, problem, completion, ng_sets, table, index, bucket, used)
                index = labels[index]["next"]
    return used, unexplored_bound


@inline
def _bucket_in_window(problem: PricingProblem, node: int, bucket: int) -> int:
    return max(bucket, int(problem.least_time[node] * problem.buckets_per_minute))


@inline
def _label_bound(problem: PricingProblem, completion: CompletionBound, label: np.void, bucket: int) -> float:
    """An upper bound on the reduced profit of any route that completes this label."""
    return label["value"] - problem.profit[label["node"]] + completion.bound[bucket, label["node"]]


@inline
def _prune_bucket(problem: PricingProblem, completion: CompletionBound, table: LabelBuckets, bucket: int) -> float:
    """Removes the bucket's dominated labels, and returns the least bound that keeps a label in the beam."""
    beam = table.beam
    for place in range(len(beam)):
        beam[place] = -np.inf
    for node in range(len(problem.profit)):
        _remove_dominated(problem, table, node, bucket)
        if len(beam) and table.first[node, bucket] >= 0:
            bound, place = _label_bound(problem, completion, table.labels[table.first[node, bucket]], bucket), 0
            while place + 1 < len(beam) and beam[place + 1] < bound:
                beam[place] = beam[place + 1]
                place += 1
            beam[place] = max(beam[place], bound)
    return beam[0] if len(beam) else -np.inf


@inline
def _close(graph: Graph, problem: PricingProblem, table: LabelBuckets, index: int) -> None:
    """Completes the label to a route for each vehicle type, and records the route if it is the best so far."""
    label = table.labels[index]
    for vehicle_type in range(len(graph.limit)):
        value = route_value(graph, problem, label, vehicle_type)
        if value > table.value[vehicle_type, label["node"]]:
            table.value[vehicle_type, label["node"]], table.label[vehicle_type, label["node"]] = value, index


@kernel
def _extend(
    graph: Graph,
    problem: PricingProblem,
    completion: CompletionBound,
    ng_sets: NgSets,
    table: LabelBuckets,
    index: int,
    bucket: int,
    used: int,
) -> int:
    """Extends a label to each patient that its memory and the completion bound allow. Returns the number of labels."""
    label = table.labels[index]
    node, needed = label["node"], problem.threshold - label["value"]
    for arc in range(problem.arcs if label["stops"] < problem.most_stops else 0):
        minutes = graph.minutes[node, arc]
        later = max(bucket + 1, int((label["time"] + minutes) * problem.buckets_per_minute))
        if later >= len(completion.bucket_max) or completion.bucket_max[np.uint64(later)] <= needed:
            break
        other = graph.predecessors[node, arc]
        if completion.bound[np.uint64(later), other] <= needed:
            continue
        bit = ng_sets.bit[node, other]
        if bit >= 0 and label["memory"] >> bit & 1:
            continue
        new = table.labels[used]
        new["node"], new["parent"] = other, index
        if extend_label(graph, problem, completion, label, minutes, later, new):
            new["memory"] = _extended_memory(ng_sets, label, other)
            used = _insert(problem, table, _bucket_in_window(problem, other, later), used)
    return used


@inline
def _extended_memory(ng_sets: NgSets, label: np.void, other: int) -> int:
    """The ng-memory after extending to `other`: (memory & ng-set of `other`) | {`other`}, as bits of that ng-set."""
    carried, memory = 1, label["memory"]
    while memory:
        bit = ng_sets.bit[other, ng_sets.members[label["node"], lowest_bit(memory)]]
        if bit >= 0:
            carried |= 1 << bit
        memory &= memory - 1
    return carried


@kernel
def _insert(problem: PricingProblem, table: LabelBuckets, bucket: int, used: int) -> int:
    """Links the label at `used` into its list, by falling value, unless it is dominated or the list is full.

    Unlinks the labels that it dominates, and returns the new number of labels.
    """
    labels = table.labels
    new = labels[used]
    previous, index, rank = -1, table.first[new["node"], bucket], 0
    while index >= 0 and labels[index]["value"] >= new["value"]:
        rank += 1
        if rank == table.width or _dominates(problem, labels[index], new):
            return used
        previous, index = index, labels[index]["next"]
    new["next"] = index
    if previous < 0:
        table.first[new["node"], bucket] = used
    else:
        labels[previous]["next"] = used
    previous, rank = used, rank + 1
    while index >= 0:
        if rank == table.width or _dominates(problem, new, labels[index]):
            labels[previous]["next"] = labels[index]["next"]
        else:
            previous, rank = index, rank + 1
        index = labels[index]["next"]
    return used + 1


@kernel
def _remove_dominated(problem: PricingProblem, table: LabelBuckets, node: int, bucket: int) -> None:
    """Unlinks the labels of this patient and bucket that a label of an earlier bucket dominates."""
    previous, index = -1, table.first[node, bucket]
    top = table.top[node, bucket - 1] if bucket else -np.inf
    while index >= 0:
        label = table.labels[index]
        if not _is_dominated_earlier(problem, table, label, bucket):
            previous, top = index, max(top, label["value"])
        elif previous < 0:
            table.first[node, bucket] = label["next"]
        else:
            table.labels[previous]["next"] = label["next"]
        index = label["next"]
    table.top[node, bucket] = top


@inline
def _is_dominated_earlier(problem: PricingProblem, table: LabelBuckets, label: np.void, bucket: int) -> bool:
    for earlier in range(bucket - 1, -1, -1):
        if table.top[label["node"], earlier] < label["value"] or problem.halt[0]:
            break
        index = table.first[label["node"], earlier]
        while index >= 0 and table.labels[index]["value"] >= label["value"]:
            if _dominates(problem, table.labels[index], label):
                return True
            index = table.labels[index]["next"]
    return False


@inline
def _dominates(problem: PricingProblem, label: np.void, other: np.void) -> bool:
    """Whether every completion of `other` is feasible for `label` too, with no less value.

    `label` must be no later and no more restricted, and still worth as much after paying the duals of the cuts whose
    state is 1 in it and 0 in `other`.
    """
    if label["memory"] & ~other["memory"] or label["time"] > other["time"]:
        return False
    if (label["required_type"] >= 0 and label["required_type"] != other["required_type"]) or (
        problem.counts_stops and label["stops"] > other["stops"]
    ):
        return False
    return label["value"] - cut_penalty(problem, label["cut_states"] & ~other["cut_states"]) >= other["value"]
