"""The kernels of `ma-plus` for a day with timed rules: simulated annealing over ruin-and-recreate steps.

Unlike those of `plus/annealing`, they keep routes as arrays and every limit on time as a hard one, since a visit's cost
depends on the whole route. Only the laboratories may overflow, at a penalty.
"""
