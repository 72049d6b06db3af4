from tests.browser.harness import small_day

SHIFT = "Shift length (Tmax, min)"


def test_a_call_taker_and_a_planner_keep_each_others_work(app):
    planner = app.open()
    caller = planner.another().open("call")
    caller.fill("Name", "Synthetic caller")
    planner.fill(SHIFT, 95)
    caller.page.locator(".st-key-add_caller button").click()
    caller.see("was added to the list")
    planner.fill(SHIFT, 100)  # on a page that does not show the caller yet
    planner.goto("Patients")
    planner.undo()
    scenario = planner.day().scenario
    assert (scenario.tmax_min, scenario.patients[-1].name) == (95, "Synthetic caller")
    assert scenario.patients[:-1] == small_day().patients


def test_the_second_to_change_a_value_is_told(app):
    first = app.open()
    second = first.another().open()
    first.fill(SHIFT, 95)
    second.fill(SHIFT, 100)
    second.see("theirs is 95, yours is 100")
    assert second.day().scenario.tmax_min == 95
