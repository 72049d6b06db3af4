from playwright.sync_api import expect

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


def test_a_message_that_crosses_a_redraw_does_not_take_an_edit_back(app):
    """The browser sends every input's value with each message, so a late one holds the shift's old end."""
    app.open().page.get_by_label(SHIFT).fill("95")
    app.page.evaluate("""() => {
      const send = WebSocket.prototype.send;
      WebSocket.prototype.send = function (message) {
        const copy = new Uint8Array(message);
        window.sendAgain ??= () => this.send(copy);
        send.call(this, message);
      };
      document.activeElement.blur();
    }""")
    expect(app.page.get_by_test_id("stTimeInput").nth(1).get_by_role("spinbutton")).to_have_text(["09", "35"])
    app.settle()
    app.page.evaluate("sendAgain()")
    app.settle()
    assert app.day().scenario.tmax_min == 95


def test_the_focus_stays_on_the_shifts_end_when_a_new_start_moves_it(app):
    app.open().page.get_by_test_id("stTimeInput").first.get_by_role("spinbutton").first.click()
    app.page.keyboard.type("0900")
    app.page.keyboard.press("Tab")
    end = app.page.get_by_test_id("stTimeInput").nth(1).get_by_role("spinbutton").first
    expect(end).to_have_text("11")
    expect(end).to_be_focused()
