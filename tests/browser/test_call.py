from playwright.sync_api import expect

from modtop._intake.vocabulary import QUESTIONS


def answer(app, question, choice):
    app.page.get_by_role("radiogroup", name=question).get_by_text(choice).click()
    app.settle()


def test_a_caller_is_scored_placed_added_and_rescored(app):
    app.open("call").see("not clinically validated")
    app.fill("Name", "Synthetic *caller*")
    app.fill("Age", 70)
    app.fill("Address", "El Menzah 6")
    app.see("Found:")
    app.fill("Availability", "après 2h")
    app.see("Read as: from 14:00")
    answer(app, "Fever", "Yes")
    app.see("+15  Fever")
    app.see("Questions left blank: 10")

    app.goto("Patients")
    app.goto("Call form")
    app.click("No to all the rest")
    app.click("Add the caller")
    app.see("with the id C001")
    caller = app.day().scenario.patients[-1]
    assert (caller.name, caller.score, caller.precision) == ("Synthetic *caller*", 27, "neighbourhood")
    assert (caller.not_before, caller.not_after) == ("14:00", None)
    assert caller.answers == {**dict.fromkeys(QUESTIONS, False), "fever": True, "age": 70}
    assert app.page.get_by_label("Name", exact=True).input_value() == ""

    app.page.get_by_text("Weights and threshold", exact=True).click()
    app.settle()
    app.page.get_by_role("spinbutton", name="Fever").fill("2")
    app.page.keyboard.press("Enter")
    app.settle()
    scenario = app.day().scenario
    assert scenario.patients[-1].score == 14
    assert scenario.why_unplannable(scenario.patients[-1]) == "under_threshold"


def test_the_form_is_filled_from_the_keyboard(app):
    before = app.open("call").day().scenario
    app.click("Add the caller")
    app.see("Give at least a name")
    assert app.day().scenario == before

    keys = app.page.keyboard
    app.page.get_by_label("Note", exact=True).focus()
    for key in ("Tab", "Space", "Tab", "ArrowRight"):
        keys.press(key)
        app.settle()
    app.page.get_by_label("Telephone", exact=True).focus()
    keys.type("071 000 001")
    keys.press("Control+Enter")
    app.see("was added")
    caller = app.day().scenario.patients[-1]
    assert [caller.answers[name] for name in ("fever", "cough", "fatigue")] == [True, False, None]
    assert caller.phone == "071 000 001"
    expect(app.page.get_by_label("Name", exact=True)).to_be_focused()
