// Mends markup that Streamlit and streamlit-folium give no way to set. Runs whenever the language changes.

// A map's frame is titled with its library's name, and folium's page forbids zooming its text on a phone.
const mended = new WeakSet();

function mendMapPage(page) {
  page.documentElement.lang = settings.language;
  for (const tag of page.querySelectorAll('meta[name="viewport"]')) tag.content = "width=device-width, initial-scale=1";
}

function watchMapPage({ contentDocument: page }) {
  if (!page?.head) return;
  mendMapPage(page);
  const additions = new MutationObserver(() => mendMapPage(page));
  additions.observe(page.head, { childList: true });
}

afterEachChange(() => {
  for (const frame of document.querySelectorAll('iframe[title*="st_folium"]')) {
    if (mended.has(frame)) continue;
    mended.add(frame);
    frame.ariaLabel = settings.map;
    frame.addEventListener("load", () => watchMapPage(frame), { signal });
    watchMapPage(frame);
  }
});

// An input is replaced when its stored value changes, and the keyboard's focus goes on to the new one.
const labelOf = (node) => node.closest(".stElementContainer")?.querySelector('[data-testid="stWidgetLabel"]')?.textContent;
const FIELDS = 'input:is([type="text"], [type="number"]), [role="spinbutton"]';
let focused = null;
const noteFocus = ({ target }) => (focused = target.matches(FIELDS) ? { target, label: labelOf(target) } : null);
document.addEventListener("focusin", noteFocus, { signal });
document.addEventListener("pointerdown", noteFocus, { signal });

afterEachChange(() => {
  if (!focused?.label || focused.target.isConnected || document.activeElement !== document.body) return;
  const heir = [...document.querySelectorAll(FIELDS)].find((field) => labelOf(field) === focused.label);
  if (heir) heir.focus({ preventScroll: true });
  else focused = null;
});
