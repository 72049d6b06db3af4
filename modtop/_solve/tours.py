"""Tours of several trips: as paths of nodes, as loads, and without some of their stops."""

from collections.abc import Collection, Iterable, Sequence

from modtop._solve.instance import Instance, Tour

Trip = tuple[Sequence[int], int]  # its patients and its hospital


def trips_of(tour: Tour) -> list[Trip]:
    ends = [*tour.handovers, (len(tour.patients), tour.hospital)]
    begins = [0, *(position for position, _hospital in tour.handovers)]
    return [(tour.patients[begin:end], hospital) for begin, (end, hospital) in zip(begins, ends, strict=True)]


def tour_of(instance: Instance, vehicle: int, trips: Sequence[Trip]) -> Tour:
    """Skips the trips that would bring nothing. If all do, the tour is idle."""
    is_loaded = bool(instance.vehicles["load"][vehicle])
    kept = [trip for number, trip in enumerate(trips) if trip[0] or (is_loaded and not number)] or trips[-1:]
    patients: list[int] = []
    handovers = []
    for stops, hospital in kept:
        patients += stops
        handovers.append((len(patients), hospital))
    return Tour(vehicle, tuple(patients), kept[-1][1], tuple(handovers[:-1]))


def path_of(instance: Instance, tour: Tour) -> list[int]:
    """The nodes that a tour drives to, hospitals included."""
    return [node for stops, hospital in trips_of(tour) for node in (*stops, instance.patients + hospital)]


def tour_of_path(instance: Instance, vehicle: int, path: Iterable[int]) -> Tour:
    trips: list[Trip] = []
    stops: list[int] = []
    for node in path:
        if node < instance.patients:
            stops.append(node)
        else:
            trips.append((stops, node - instance.patients))
            stops = []
    return tour_of(instance, vehicle, trips)


def without(instance: Instance, tour: Tour, nodes: Collection[int]) -> Tour:
    trips = [([node for node in stops if node not in nodes], hospital) for stops, hospital in trips_of(tour)]
    return tour_of(instance, tour.vehicle, trips)


def size_of(instance: Instance, stops: Sequence[int]) -> int:
    """The specimens that these stops give."""
    return len(stops) if instance.timing is None else int(instance.timing.windows["size"][list(stops)].sum())


def loads_of(instance: Instance, tour: Tour) -> dict[int, int]:
    """The specimens that a tour brings, by hospital."""
    loads: dict[int, int] = {}
    on_board = int(instance.vehicles["load"][tour.vehicle])
    for stops, hospital in trips_of(tour):
        loads[hospital], on_board = loads.get(hospital, 0) + on_board + size_of(instance, stops), 0
    return loads
