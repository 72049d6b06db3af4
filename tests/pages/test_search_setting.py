"""One search setting serves every page."""

from dataclasses import replace

import pytest

from modtop._planning import study
from modtop._server.job_queue import QUEUE
from modtop._store import days, values
from tests.days import street_day
from tests.pages.test_under_way import BROWSER, checked, clock, links_as_text, page, stored, text  # noqa: F401

pytestmark = pytest.mark.usefixtures("untimed")
HGA = {"algorithm": "hga", "generations": 1, "population": 4, "seed": 7}


def new_day(setting, **changes):
    day_id = days.create_day(replace(street_day([(5, 20), (6, 30), (-9, 10)], service=5), **changes))
    values.set_day_value(day_id, "search", setting)
    return day_id


def finish(name):
    job = QUEUE.find(BROWSER, name)
    assert job.finished.wait(300)
    return job.result()


@pytest.mark.parametrize("name", ["rules", "what_if", "during_day"])
def test_optimize_uses_the_setting_as_last_changed(name):
    day_id = new_day(HGA)
    app = page(name, day_id)
    app.number_input("search_seed").set_value(11)
    checked(app.button("optimize_here").click().run())
    finish(f"optimize_{day_id}")
    settings = days.read_day(day_id).plan_record.settings
    assert (settings.algorithm, settings.generations, settings.seed) == ("hga", 1, 11)


def test_a_refusal_comes_with_its_offer_on_any_page():
    app = page("what_if", new_day(HGA, max_on_board_min=12))
    checked(app.button("optimize_here").click().run())
    assert "HGA cannot plan with" in text(app)
    checked(app.button("plan_refused_copy").click().run())
    copy = app.session_state["shown_day"]
    finish(f"optimize_{copy}")
    assert days.read_day(copy).plan_record.plan.algorithm == "hga"


@pytest.mark.parametrize(("setting", "seconds"), [({"seconds": 9, "seed": 7}, 9), (HGA | {"seconds": 9}, 0.45)])
def test_a_replan_uses_the_setting_or_says_that_it_cannot(setting, seconds, monkeypatch):
    used = []
    monkeypatch.setattr(study, "require_valid", used.append)
    day_id = stored()
    values.set_day_value(day_id, "search", setting)
    app = checked(page("during_day", day_id).button("replan").click().run())
    finish(f"replan_{day_id}")
    assert (used[0].seed, used[0].seconds) == (7, pytest.approx(seconds))
    assert ("HGA only plans a whole day" in text(checked(app.run()))) == ("algorithm" in setting)
