from dataclasses import replace
from pkgutil import resolve_name

from modtop._model.settings import ALGORITHMS
from modtop._planning.day_rules import with_dispatch_defaults
from modtop._server import kernels
from tests.days import street_day


def test_every_algorithm_has_a_warm_up_that_exists_and_a_lane():
    assert all(callable(resolve_name(name)) for name in kernels._WARM_UPS.values())
    assert sorted(name for lane in kernels._LANES for name in lane) == sorted(kernels._WARM_UPS)
    day = replace(street_day([]), max_trips=2)
    assert {name for each in ALGORITHMS for name in kernels.needed(day, each, replans=True)} == set(kernels._WARM_UPS)


def test_a_day_needs_only_the_kernels_of_its_kind_and_a_new_days_come_first():
    assert kernels.needed(street_day([])) == {"ma-plus"}
    assert kernels.needed(street_day([]), "hga") == {"published"}
    assert kernels.needed(with_dispatch_defaults(street_day([]))) == {lane[0] for lane in kernels._LANES}


def test_a_search_waits_for_the_other_process_even_if_that_fails(monkeypatch, tmp_path):
    gate = tmp_path / "gate"
    script = f"import os, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.01)\nraise SystemExit(1)"
    monkeypatch.delenv("MODTOP_TEST_LAZY_KERNELS", raising=False)
    monkeypatch.setattr(kernels, "_COMPILE", script)
    monkeypatch.setattr(kernels, "_LANES", (("published",),))
    monkeypatch.setattr(kernels, "_compiled", {})

    kernels.start_compiling()
    was_ready = kernels.are_ready(["published"])
    gate.touch()
    assert not was_ready
    assert kernels._compiled["published"].wait(60) and kernels.are_ready(["published"])
