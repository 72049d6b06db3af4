"""Presolve: the instance without the patients whom no route can reach, on whom the search would waste its steps."""

import numpy as np

from modtop._solve.instance import Instance, Solution
from modtop._solve.proof.reach import reachable
from modtop._solve.relaxation import relaxed


class Presolve:
    def __init__(self, whole: Instance) -> None:
        kept = np.flatnonzero(reachable(relaxed(whole)))
        if len(kept) in (0, whole.patients):
            self.instance, self._whole_node = whole, list(range(whole.patients))
            return
        nodes = np.concatenate([kept, np.arange(whole.patients, len(whole.nodes))])
        vehicles = whole.vehicles.copy()
        vehicles["start"] -= whole.patients - len(kept)
        matrix = whole.matrix[np.ix_(nodes, nodes)] if whole.matrix.size else whole.matrix
        timing = whole.timing and whole.timing._replace(windows=whole.timing.windows[nodes])
        self.instance = whole._replace(
            patients=len(kept), nodes=whole.nodes[nodes], vehicles=vehicles, matrix=matrix, timing=timing
        )
        self._whole_node = kept.tolist()

    def reduced(self, feasible: Solution) -> Solution:
        node_of = {whole: node for node, whole in enumerate(self._whole_node)}
        return [tour._replace(patients=tuple(node_of[patient] for patient in tour.patients)) for tour in feasible]

    def restored(self, solution: Solution) -> Solution:
        return [tour._replace(patients=tuple(self._whole_node[node] for node in tour.patients)) for tour in solution]
