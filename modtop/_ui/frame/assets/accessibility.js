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
