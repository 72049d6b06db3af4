// What shared/tables.py cannot ask of Streamlit's tables. Runs whenever the language changes, with `settings`.

// A "localized" number follows navigator.languages. Arabic takes the French form, 1 920,5, as `_i18n.number` writes it.
const numbers = settings.language === "en" ? "en-GB" : "fr";
Object.defineProperty(navigator, "languages", { value: [numbers], configurable: true });

// In Arabic the first column is at the right end. A table opens there, and keeps its distance from there when its
// columns or the window change in width.
const views = new WeakMap();
const farthest = (scroller) => scroller.scrollWidth - scroller.clientWidth;

function keepView(scroller) {
  const view = views.get(scroller);
  view.farthest = farthest(scroller);
  scroller.scrollLeft = settings.direction === "rtl" ? view.farthest - view.fromStart : view.fromStart;
}

function noteScroll({ target }) {
  const view = views.get(target);
  if (view?.farthest !== farthest(target)) return; // a change of width moved it, and not the user
  view.fromStart = settings.direction === "rtl" ? view.farthest - target.scrollLeft : target.scrollLeft;
}

const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.isConnected) keepView(target.closest(".dvn-scroller"));
    else resizes.unobserve(target);
  }
});
document.addEventListener("scroll", noteScroll, { capture: true, signal });
signal.addEventListener("abort", () => resizes.disconnect());

afterEachChange(() => {
  for (const scroller of document.querySelectorAll(".dvn-scroller")) {
    if (views.has(scroller)) continue;
    views.set(scroller, { fromStart: 0 });
    resizes.observe(scroller);
    resizes.observe(scroller.querySelector(".dvn-stack"));
  }
});
