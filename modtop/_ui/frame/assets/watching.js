// Runs before the frame's other scripts, which adapt elements that Streamlit draws, and gives them `afterEachChange`
// and `signal`. All run anew when the language changes, and `signal` then ends what the last run set up.
window.modtopFrame?.abort();
const { signal } = (window.modtopFrame = new AbortController());

const tasks = [];
let isWaiting = false;

function afterEachChange(task) {
  tasks.push(task);
  task();
}

const changes = new MutationObserver(() => {
  if (isWaiting) return;
  isWaiting = true;
  requestAnimationFrame(() => {
    isWaiting = false;
    if (!signal.aborted) tasks.forEach((task) => task());
  });
});
const attributeFilter = ["placeholder", "aria-label"];
changes.observe(document.body, { subtree: true, childList: true, characterData: true, attributeFilter });
signal.addEventListener("abort", () => changes.disconnect());
