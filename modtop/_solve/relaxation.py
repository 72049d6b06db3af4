"""A plain instance that allows every plan of a timed one, so that its bounds hold for both."""

import numpy as np

from modtop._solve.instance import Instance


def relaxed(instance: Instance) -> Instance:
    timing = instance.timing
    if timing is None:
        return instance
    vehicles, capacity, matrix = instance.vehicles.copy(), instance.capacity, instance.matrix
    vehicles["limit"] += timing.setup * (timing.crews["is_in_household"] & (vehicles["limit"] >= 0))
    if (timing.crews["trips"] > 1).any():
        capacity = np.where(capacity > 0, capacity.sum(), 0)
        if matrix.size:
            matrix = matrix.copy()
            for hospital in instance.patients + np.flatnonzero(capacity):
                np.minimum(matrix, matrix[:, hospital, None] + (timing.handover + matrix[hospital]), out=matrix)
    symmetric = instance.symmetric and matrix is instance.matrix
    return instance._replace(vehicles=vehicles, capacity=capacity, matrix=matrix, symmetric=symmetric, timing=None)
