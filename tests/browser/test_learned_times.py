import os
from unittest import mock

from tests.learning.stored_days import store_reported_day


def test_real_times_are_adopted_reach_a_fresh_day_and_a_caller_and_are_taken_back(app):
    app.open("during_day")
    assert not app.page.get_by_text("Real times").count()
    with mock.patch.dict(os.environ, MODTOP_HOME=str(app.home)):
        store_reported_day()
    app.reload()
    app.see("Visits behind these figures: 100 of 100 reported. Days: 1.")
    app.see("Traffic factor: from 1.3 to 1.8")
    app.click("Adopt these figures")
    app.see("New days use adopted figures")
    assert app.day().scenario.travel.traffic == 1.8

    app.open("call")
    app.fill("Name", "Synthetic caller")
    app.page.locator(".st-key-add_caller button").click()
    app.settle()
    caller = app.day().scenario.patients[-1]
    assert (caller.name, caller.service_min) == ("Synthetic caller", 14)

    app.open("during_day")
    app.click("Take back this adoption")
    scenario = app.day().scenario
    assert (scenario.travel.traffic, scenario.patients[-1].service_min, scenario.learned) == (1.3, 10, None)
