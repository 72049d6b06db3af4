"""HGA and MA under the safety margin."""

from dataclasses import replace

import pytest

from modtop._geo.sample_days import sample_day
from modtop._solve.published.breeding import breed
from tests.days import street_day
from tests.planning.ruled_days import solved
from tests.proof.ruled_days import ruled_day


@pytest.mark.parametrize("name", ["hga", "ma"])
def test_every_route_is_safe_and_most_of_the_score_is_kept(name):
    day = replace(sample_day(60, seed=1, tmax_min=150, ambulances=3, capacity=60), setup_min=3)
    plain, safe = solved(day, name), solved(replace(day, on_time=0.9), name)
    assert min(route.on_time for route in plain.routes) < 0.9 <= min(route.on_time for route in safe.routes)
    assert safe.score > 0.75 * plain.score
    assert len(breed.signatures) == 1


def test_it_is_never_worse_than_its_start():
    for seed in range(12):
        day = replace(ruled_day(seed, 6), on_time=0.9)
        first = solved(day, "ma")
        again = solved(day, "hga", start=first)
        assert (-len(again.musts_unmet), again.score) >= (-len(first.musts_unmet), first.score)


def test_a_route_that_only_just_fits_is_not_taken():
    assert solved(replace(street_day([(29, 100), (-10, 1)]), on_time=0.9), "ma").score == 1
