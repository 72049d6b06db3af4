from modtop._model.reports import Report
from modtop._store.days import add_reports, read_day
from modtop._ui.shared.tables import text_width
from tests.browser.grids import click_cell, remove_row, table, table_text, tick_cell, type_in_cell
from tests.export.plans import office_day, planned

FRENCH = """Liste du jour;;;;;
N°;Nom et prénom;Téléphone;Latitude;Longitude;Score
007;Synthétique A;071000001;36,8412;10,1921;80
008;Synthétique B;071000002;36,8095;10,1342;beaucoup
009;![x](x.png) <b>{{7*7}}</b>;071000003;10,2234;36,7531;60
Total;;;;;140
""".encode("cp1252")


def ids(app):
    return [patient.id for patient in app.day().scenario.patients]


def test_an_upload_changes_nothing_until_confirmed_and_its_bad_row_is_mended_in_place(app):
    before = app.open("patients").day().scenario
    app.upload(("liste.csv", FRENCH))
    app.see("Patients read: 3. Rows to mend: 1.")
    app.see("windows-1252")
    assert "4|Score|“beaucoup” is not a number" in table_text(app)
    assert "swapped" in table_text(app)
    assert app.day().scenario == before

    app.click("Replace the list")
    assert ids(app) == ["007", "008", "009"]
    assert "![x](x.png) <b>{{7*7}}</b>" in table_text(app)
    app.see("Need attention: 1")
    type_in_cell(app, 1, "Score", 35.5)
    mended = app.day().scenario.patient_by_id["008"]
    assert (mended.score, mended.faults) == (35.5, ())


def test_one_click_leads_from_a_dropped_file_to_a_plan(app):
    app.open("patients").upload(("liste.csv", FRENCH))
    app.button("Replace the list and optimize").click()
    app.page.locator("[data-plan]").wait_for(timeout=180_000)
    plan = app.day().plan_record.plan
    assert plan.score == 140
    assert [(entry.patient, entry.reason) for entry in plan.unvisited] == [("008", "bad_row")]
    app.see("Rows to check: 1")


def test_a_new_list_on_a_day_under_way_starts_a_new_day(app):
    day, plan = planned(office_day(), [("D1-1", ["008", "P3"], "O1")])
    app.open("patients", day=day, plan=plan)
    add_reports(app.day_id, [Report(ambulance="D1-1", outcome="done", at=495, patient="008")])
    app.upload(("liste.csv", FRENCH))
    app.button("Start a new day and optimize").click()
    app.page.locator("[data-plan]").wait_for(timeout=180_000)
    assert ids(app) == ["007", "008", "009"] and not app.day().is_under_way
    assert read_day(app.day_id).scenario == day and read_day(app.day_id).is_under_way


def test_a_missing_column_is_named_and_can_be_pointed_out(app):
    before = app.open("patients").day().scenario
    app.upload(("list.csv", b"id,lat,lon,niveau\nA,36.8,10.2,7\n"))
    app.see("the column “score” is missing")
    assert app.day().scenario == before
    app.choose("niveau", "Score")
    app.click("Add to the list")
    assert len(ids(app)) == len(before.patients) + 1
    assert app.day().scenario.patient_by_id["A"].score == 7


def scores(app):
    return [patient.score for patient in app.day().scenario.patients]


def test_a_doubt_is_asked_once_and_the_points_of_a_level_are_edited_and_remembered(app):
    ranks = "N°;GPS;Priorité\nA;36.8 10.1;2\nB;36.8 10.2;1"
    app.open("patients").upload(("lundi.csv", ranks.encode()))
    app.see("does not say whether 1 is the most urgent")
    app.click("Rank (1 is the most urgent)")
    assert "50|Priorité: 2" in table_text(app)
    app.fill("2", 70)
    app.click("Replace the list")
    assert scores(app) == [70, 100]

    app.upload(("mardi.csv", f"{ranks}\nC;36.8 10.3;3".encode()))
    app.see("The corrections made to an earlier file")
    app.click("Replace the list")
    assert scores(app) == [70, 100, 33.3]

    app.upload(("mercredi.csv", ranks.encode()))
    app.page.get_by_text("Correct how the file is read").click()
    app.click("Forget the earlier corrections")
    app.see("does not say whether 1 is the most urgent")


def test_guesses_are_shown_and_settled_and_a_column_goes_on_the_crews_sheets(app):
    calls = "id;GPS;Fièvre;Symptômes;Digicode\nA;36.8 10.1;2;dyspnée sans toux;K4711\nB;36.8 10.2;2;zorglub;"
    app.open("patients").upload(("calls.csv", calls.encode()))
    assert "25|Shortness of breath (25)" in table_text(app, 1)
    app.see("Scores that rest on a guess, and are marked: 1.")
    app.click("That is right")
    app.click("Replace the list")
    assert [[mark.code for mark in p.marks] for p in app.day().scenario.patients] == [[], ["unknown_words"]]
    assert "“zorglub” was not understood" in table_text(app)

    app.click("Other columns")
    app.choose("Print on the crews' sheets", "Digicode")
    assert app.day().scenario.crew_columns == ("Digicode",)
    assert "K4711" in table_text(app)


def test_pasted_rows_and_the_template_are_read(app):
    app.open("patients").click("Paste rows")
    app.fill("Rows copied from a spreadsheet, with their header", "Nom\tAdresse\tScore\nSynthétique\tLa Marsa\t40")
    app.click("Read the rows")
    app.page.keyboard.press("Escape")
    app.click("Replace the list")
    assert app.day().scenario.patients[0].lat > 36.8

    app.click("Templates")
    template = app.download("Excel")
    app.page.keyboard.press("Escape")
    app.upload(("patients.xlsx", template))
    app.click("Replace the list")
    assert ids(app) == ["001", "002"]


def test_edits_are_saved_refused_with_a_cause_and_undone(app):
    first, second, *rest = ids(app.open("patients"))
    tick_cell(app, 0, "Must visit")
    tick_cell(app, 1, "Excluded")
    patients = app.day().scenario.patients
    assert (patients[0].must_visit, patients[1].excluded) == (True, True)

    type_in_cell(app, 0, "Score", -4)
    app.see("must be at least 0")
    type_in_cell(app, 1, "Id", first)
    app.see("already used")
    assert app.day().scenario.patients == patients

    app.undo()
    tick_cell(app, 2, "Must visit")
    assert not app.day().scenario.patients[1].excluded
    remove_row(app, 0)
    assert ids(app) == [second, *rest]


def test_blank_answers_are_flagged_until_the_planner_settles_them(app):
    calls = "id;GPS;Fièvre;Toux\nA;36.8 10.1;x;x\nB;36.8 10.2;;x\nA;36.8 10.3;x;x"
    app.open("patients").upload(("calls.csv", calls.encode()))
    app.click("Replace the list")
    assert "Left blank: Fever" in table_text(app)
    app.click("Read all blank answers as no")
    status = table(app).get_by_test_id("glide-cell-1-2").text_content()
    click_cell(app, 2, x=text_width(status) + 100)  # Accept, after the repeated id and its status
    scenario = app.day().scenario
    assert [scenario.why_unplannable(patient) for patient in scenario.patients] == [None, "under_threshold", None]
    app.click("Empty the list")
    app.see("The list is empty")


def test_a_proposed_household_is_declined_another_accepted_and_availability_is_mended(app):
    people = (("Sami Gharbi", 3, "bientôt"), ("Rim Gharbi", 3, ""), ("Ali Mejri", 8, ""), ("Olfa Mejri", 8, ""))
    rows = [f"{name};{number} rue de Rome;36.8 10.2;5;{free}" for name, number, free in people]
    app.open("patients").upload(("liste.csv", "\n".join(["Nom;Adresse;GPS;Score;Dispo", *rows]).encode()))
    app.click("Replace the list")
    assert "“bientôt” was not understood" in table_text(app)
    type_in_cell(app, 0, "Availability", "9h-11h")
    app.page.get_by_text("See them").click()
    app.settle()
    click_cell(app, 0, 135)
    app.see("Households to confirm: 1")
    app.click("Accept all")
    patients = app.day().scenario.patients
    assert [patient.household for patient in patients] == ["", "", "F1", "F1"]
    assert (patients[0].not_before, patients[0].not_after, patients[0].marks) == ("09:00", "11:00", ())
