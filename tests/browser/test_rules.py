from modtop._planning.rules import with_patient_fields
from tests.browser.planning_steps import choose_many, open_tab, optimize_here, press, set_time
from tests.browser.test_what_if import shot
from tests.days import street_day
from tests.planning.ruled_days import stops


def test_musts_exclusions_and_ties(app):
    day = street_day([(-28, 30), (20, 40), (21, 35), (45, 99)])
    app.open("rules", day=with_patient_fields(day, ["P4"], name="*Leila* <i>"))
    app.choose("A rule for one patient", "P1")
    press(app, "Must visit")
    app.choose("Only by ambulance", "D-1")
    assert stops(optimize_here(app)) == {"D-1": ["P1"]}

    press(app, "Excluded")
    assert app.day().scenario.patients[0].excluded
    app.undo()
    assert app.day().scenario.patients[0].must_visit and not app.day().plan_is_stale

    app.fill("Everyone above this score is a must-visit", 90)
    app.see("*Leila* <i> cannot be visited. Out of reach even alone")
    shot(app, "rules")
    app.fill("Everyone above this score is a must-visit", "")
    assert app.day().scenario.must_visit_above is None


def test_locking_own_hours_and_preference(app):
    app.open("rules", day=street_day([(-28, 30), (20, 40), (21, 35)], ambulances=3))
    before = stops(optimize_here(app))
    busy = next(name for name, route in before.items() if "P2" in route)

    open_tab(app, "Locked routes")
    choose_many(app, "Locked routes", busy)
    assert app.day().scenario.ambulance_by_id[busy].crew.locked == tuple(before[busy]) and not app.day().plan_is_stale

    open_tab(app, "Crews' hours")
    app.choose("Ambulance", busy)
    app.fill("Its shift (min)", 10)
    app.see("Nothing was changed.")
    set_time(app, "Starts at", "09:30")
    assert app.day().scenario.ambulance_by_id[busy].crew.start == "09:30"
    shot(app, "hours")

    open_tab(app, "Preferences")
    app.page.get_by_text("Even workloads").click()
    app.settle()
    assert app.day().scenario.prefer == "even_workloads"
    after = stops(optimize_here(app))
    assert after[busy] == before[busy]
