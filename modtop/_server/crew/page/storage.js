// What the phone keeps for each link, and the time by the server's clock.

const PREFIX = "modtop.crew.";
const TOKEN = /^[0-9a-f]{48}$/;
const unsaved = new Map(); // by token: what the phone's storage refused

// view: the day as the server last told it. waiting: messages to send, in order. sent: those that the server has
// stored, but that the view does not show yet. refused: those that it would not take.
// Always read afresh, because the link may be open in two tabs.
function kept(token) {
  let text = unsaved.get(token);
  try {
    text = text || localStorage.getItem(PREFIX + token);
    return { view: null, waiting: [], sent: [], refused: [], offset: 0, ...JSON.parse(text) };
  } catch {
    return { view: null, waiting: [], sent: [], refused: [], offset: 0 };
  }
}

function keep(token, change) {
  const state = kept(token);
  change(state);
  const isEmpty = !state.view && !state.waiting.length && !state.refused.length;
  unsaved.delete(token);
  try {
    if (isEmpty) localStorage.removeItem(PREFIX + token);
    else localStorage.setItem(PREFIX + token, JSON.stringify(state));
  } catch {
    if (!isEmpty) unsaved.set(token, JSON.stringify(state));
  }
}

function keptTokens() {
  const tokens = [...unsaved.keys()];
  try {
    tokens.push(
      ...Object.keys(localStorage)
        .filter((key) => key.startsWith(PREFIX))
        .map((key) => key.slice(PREFIX.length)),
    );
  } catch {}
  return [...new Set(tokens)].filter((token) => TOKEN.test(token));
}

// Drops every name, address and position. Reports that still wait hold only an id, an outcome and a time.
function forgetPatients(state) {
  const reports = (messages) => messages.filter((message) => message.kind === "report");
  Object.assign(state, {
    view: null,
    tag: "",
    sent: [],
    waiting: reports(state.waiting),
    refused: reports(state.refused),
  });
}

const phoneSeconds = () => Date.now() / 1000;
const serverSeconds = (state) => phoneSeconds() + state.offset;
const dayMinute = (state, seconds) => (seconds - state.midnight) / 60;

// A clock that was set back shows by running backwards. One that was set forward is for the server to notice.
function followClock(state) {
  if (state.latest - serverSeconds(state) > 2) state.offset = state.latest - phoneSeconds();
  state.latest = serverSeconds(state);
}

function enqueue(token, fields) {
  const id = [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
  keep(token, (state) => {
    followClock(state);
    // A slow answer can set the time back by seconds, which must not change the order of two taps.
    const lag = state.lastTap - serverSeconds(state);
    state.lastTap = lag >= 0 && lag < 60 ? state.lastTap + 0.01 : serverSeconds(state);
    state.waiting.push({ ...fields, id, time: state.lastTap, tapped: phoneSeconds() });
  });
  return id;
}
