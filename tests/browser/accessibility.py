"""Checks what a browser shows against WCAG 2.2 AA, with axe-core."""

from axe_playwright_python.base import AXE_SCRIPT

_LEVELS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]

_RUN = """async ({ within, levels }) => {
  const quick = { resultTypes: ["violations"], selectors: false, iframes: false, preload: false };
  const { violations } = await axe.run(within ?? document, { runOnly: levels, ...quick });
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 300)} ${failureSummary.replace(/\\s+/g, " ")}`),
  );
}"""


def violations(page, within=None):
    """One line for each fault on a Playwright page and in its frames, or only inside the CSS selector `within`."""
    frames = page.locator(f":is({within or 'body'}) iframe").filter(visible=True).element_handles()
    found = _faults_in(page.main_frame, within)
    return found + [fault for frame in frames for fault in _faults_in(frame.content_frame(), None)]


def assert_accessible(page, within=None):
    found = violations(page, within)
    assert not found, "\n".join(found)


def _faults_in(frame, within):
    if not frame.evaluate("'axe' in window"):
        frame.evaluate(AXE_SCRIPT)
    return frame.evaluate(_RUN, {"within": within, "levels": _LEVELS})
