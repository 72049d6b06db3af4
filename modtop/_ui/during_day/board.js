// Shows the table that board.py wrote, and tells which row was clicked. A new table keeps the scroll and the focus.
export default function ({ data, parentElement, setTriggerValue }) {
  const board = parentElement.querySelector(".board");
  board.onclick = ({ target }) => {
    const name = target.closest("[data-crew]")?.dataset.crew;
    if (name) setTriggerValue("picked", name);
  };
  if (board.shown === data.table) return;
  const focused = document.activeElement?.closest(".board [data-crew]")?.dataset.crew;
  board.innerHTML = board.shown = data.table;
  if (focused) board.querySelector(`[data-crew="${CSS.escape(focused)}"] button`)?.focus({ preventScroll: true });
}
