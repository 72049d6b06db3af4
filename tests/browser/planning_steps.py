"""Steps that the tests of the What if, Rules and During the day pages share."""


def open_tab(app, name):
    app.page.get_by_role("tab", name=name).click()
    app.settle()


def choose_many(app, label, option):
    app.page.get_by_test_id("stMultiSelect").filter(has_text=label).get_by_role("combobox").click()
    app.page.get_by_role("option", name=option).first.click()
    app.page.keyboard.press("Escape")
    app.settle()


def optimize_here(app):
    app.click("Optimize")
    app.page.get_by_test_id("stProgress").wait_for(state="hidden")
    app.settle()
    day = app.day()
    assert day.plan_record and not day.plan_is_stale
    return day.plan_record.plan


def press(app, name, nth=0):
    """One of a row of choices."""
    app.page.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).nth(nth).click()
    app.settle()


def set_time(app, label, clock):
    app.page.get_by_test_id("stTimeInput").filter(has_text=label).get_by_role("spinbutton").first.click()
    app.page.keyboard.type(clock.replace(":", ""))
    app.page.keyboard.press("Enter")
    app.page.get_by_role("heading").first.click()
    app.settle()


def set_now(app, clock, label="Use another time"):
    """On During the day, so that a test does not depend on the hour at which it runs."""
    set_time(app, label, clock)
    app.page.locator(".clock.typed").get_by_text(clock).wait_for()
