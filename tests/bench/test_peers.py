from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest

from modtop._bench.contenders import Contender
from modtop._bench.peers.dealing import Deal, first_deal, next_deal
from modtop._bench.runs import Task, Workers
from modtop._planning.rules import with_patient_fields
from modtop._solve.instance import Tour
from modtop._solve.reduction import reduce_scenario
from tests.days import random_day, street_day
from tests.real_days import real_day


@pytest.mark.parametrize("peer", ["pyvrp", "ortools"])
@pytest.mark.slow
def test_a_peer_gives_valid_plans_and_refuses_rules(peer):
    if not find_spec(peer):
        pytest.skip("the peers are not installed")
    exact_fit = street_day([(10, 30), (20, 30), (-25, 50)], tmax=40, hospitals=[(0, 5), (90, 5)])
    with_must = replace(exact_fit, patients=(replace(exact_fit.patients[0], must_visit=True),))
    days = [exact_fit, with_must, street_day([]), *(random_day(seed, patients=20) for seed in range(4))]
    tasks = [Task(str(n), day, Contender(peer, 0.1 if n else 1.0), 1) for n, day in enumerate(days)]
    late = with_patient_fields(exact_fit, ["P1", "P2"], not_before="08:30")
    timed = [late, *(real_day(seed, 12, ("windows", "households", "setup", "hours")) for seed in range(4))]
    with Workers(1) as workers:
        first, refused, *others = workers.results(tasks)
        waited, *ruled = workers.results(Task("", day, Contender(peer, 0.05), 1) for day in timed)
    if peer == "pyvrp":
        assert waited.plan.score == 30
        assert [result.error for result in ruled] == [""] * 4
    else:
        assert "availability" in waited.error
    assert first.plan.score == 60
    assert "must-visit patients" in refused.error
    assert [result.error for result in others] == [""] * 5


@pytest.mark.parametrize("seed", range(10))
def test_a_deal_hands_out_exactly_the_capacity_of_each_hospital_in_use(seed):
    instance = reduce_scenario(random_day(seed, patients=40)).instance
    deal = first_deal(instance)
    dealt = np.bincount(deal.hospital, deal.share, len(instance.capacity))
    assert dealt[deal.hospital].tolist() == instance.capacity[deal.hospital].tolist()


def test_unused_capacity_goes_to_the_route_that_is_full():
    instance = reduce_scenario(street_day([(n, 1) for n in range(9)], ambulances=2, hospitals=[(0, 6)])).instance
    deal = next_deal(instance, Deal(np.array([0, 0]), np.array([3, 3])), [Tour(0, (0,), 0), Tour(1, (1, 2, 3), 0)])
    assert deal.share.tolist() == [1, 5]
