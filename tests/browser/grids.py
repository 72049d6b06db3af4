"""Streamlit's tables are drawn on a canvas, so a test reaches their cells as a keyboard does."""


def table(app, nth=0):
    return app.page.get_by_test_id("stDataFrame").nth(nth)


def table_text(app, nth=0):
    """The text that a screen reader is given."""
    table(app, nth).locator("td").first.wait_for(state="attached")
    return "|".join(table(app, nth).locator("td").all_text_contents())


def _middle_of(grid, row):
    """Rows are twice as high in a table whose cells wrap."""
    grid.locator("td").first.wait_for(state="attached")
    rows = int(grid.locator("table").get_attribute("aria-rowcount")) - 1
    height = (grid.locator(".dvn-stack").bounding_box()["height"] - 33) / rows
    return 33 + (row + 0.5) * (66 if height > 60 else 33)


def select_cell(app, row, title, nth=0):
    grid = table(app, nth)
    grid.locator("th").first.wait_for(state="attached")
    column = grid.locator("th").all_text_contents().index(title)
    for _ in range(10):  # a table that is still drawing itself misses a click
        grid.click(position={"x": 25, "y": _middle_of(grid, row)}, delay=100)
        app.settle()
        if grid.locator(f'[data-testid="glide-cell-0-{row}"][aria-selected="true"]').count():
            break
    for step in range(column + 1):
        grid.locator(f'[data-testid="glide-cell-{step}-{row}"][aria-selected="true"]').wait_for(state="attached")
        if step < column:
            app.page.keyboard.press("ArrowRight")


def type_in_cell(app, row, title, text, nth=0):
    select_cell(app, row, title, nth)
    app.page.keyboard.press("Enter")
    editor = app.page.locator(".gdg-clip-region").locator("input, textarea").first
    editor.fill(str(text))
    app.settle()
    editor.press("Enter")
    app.settle()


def tick_cell(app, row, title):
    select_cell(app, row, title)
    app.page.keyboard.press("Enter")
    app.settle()


def click_cell(app, row, x, nth=0):
    table(app, nth).click(position={"x": x, "y": _middle_of(table(app, nth), row)}, delay=100)
    app.settle()


def remove_row(app, row, nth=0):
    table(app, nth).locator(".dvn-scroller").evaluate("table => table.scrollTo(table.scrollWidth, 0)")
    app.settle()
    click_cell(app, row, table(app, nth).bounding_box()["width"] - 25, nth)
