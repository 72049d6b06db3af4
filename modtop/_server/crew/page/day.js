// The crew's day as the phone knows it: the server's view, with the taps that the view does not show yet.

const NARROWEST_SPAN_MIN = 10;
const SPAN_STEP_MIN = 5;

function dayOf(state) {
  const { view } = state;
  const now = dayMinute(state, serverSeconds(state));
  // `origin` is what a correction must say to name the entry.
  const past = view.past.map((entry) => ({ ...entry, origin: { corrects_min: entry.at } }));
  const day = { view, now, past, isBroken: view.is_broken, change: view.change };
  for (const message of [...state.sent, ...state.waiting]) {
    if (message.kind === "confirm" && message.plan === view.plan) day.change = null;
    if (message.kind === "report") applyReport(day, message, dayMinute(state, message.time));
  }
  day.past.sort((one, other) => one.at - other.at);
  day.onBoard = 0;
  for (const entry of day.past.filter(({ is_own }) => is_own)) {
    day.onBoard = entry.hospital ? 0 : day.onBoard + (entry.outcome === "done");
  }
  day.ahead = timed(day, stepsAhead(day));
  return day;
}

function applyReport(day, { id, outcome, patient, hospital, corrects, corrects_min }, at) {
  if (!patient && !hospital) {
    day.isBroken = outcome === "broken_down";
    return;
  }
  if (patient && !day.view.patients[patient]) return;
  const isCorrection = corrects !== undefined || corrects_min !== undefined;
  const isSame = (entry) =>
    entry.id === id ||
    entry.id === corrects ||
    (corrects && entry.origin.corrects === corrects) ||
    entry.at === corrects_min;
  const earlier = day.past.find((entry) => (patient ? entry.patient === patient : entry.hospital && isSame(entry)));
  day.past = day.past.filter((entry) => entry !== earlier);
  if (outcome === "pending") return;
  const timing = isCorrection && earlier ? earlier : { at, origin: { corrects: id }, isFresh: true };
  day.past.push({ ...timing, id, outcome, patient, hospital, is_own: true });
}

function stepsAhead({ view, past, onBoard }) {
  const isReported = (step) => step.patient && past.some((entry) => entry.patient === step.patient);
  const takenBack = view.past.filter((entry) => entry.patient && !isReported(entry));
  const bare = { lead: 0, minutes: 0, spread: [0, 0], is_timed: true };
  const planned = [...takenBack.map(({ patient }) => ({ ...bare, patient })), ...view.ahead];
  const handedOver = past.some((entry) => entry.hospital && entry.isFresh);
  const steps = [];
  let specimens = onBoard;
  planned.forEach((step, index) => {
    const isPassed = !steps.length && planned.slice(index).some(isReported);
    if (step.patient && !isReported(step)) {
      steps.push(step);
      specimens += 1;
    } else if (step.hospital && specimens && !isPassed) {
      steps.push({ ...step, specimens });
      specimens = 0;
    } else if (step.is_break && !isPassed && !(handedOver && !steps.length && planned[index + 1].hospital)) {
      steps.push(step);
    }
  });
  const usual = view.hospitals.find(({ id }) => id === view.hospital) || view.hospitals[0];
  if (specimens && usual) steps.push({ ...bare, hospital: usual.id, specimens, is_timed: false });
  return steps.every((step) => step.is_break) ? [] : steps;
}

// Times the steps from the last tap. No visit can end before now, so a crew that runs late pushes all of them on.
function timed({ view, past, now }, steps) {
  const taps = past.filter((entry) => entry.isFresh).map((entry) => entry.at);
  let free = taps.length ? Math.max(...taps) : view.free_min;
  return steps.map((step) => {
    const opens = step.opens ?? -Infinity;
    const start = Math.max(free + step.lead, opens);
    free = start + step.minutes;
    if (step.is_break) return { ...step, start }; // no tap tells of its end
    free = Math.max(free, now);
    const shown = Math.max(start, now);
    return {
      ...step,
      start: shown,
      span: step.patient && step.is_timed && spanOf(shown, step.spread, Math.max(opens, now)),
    };
  });
}

function spanOf(start, [before, after], soonest) {
  const first = Math.max(start + before, soonest);
  const last = Math.max(start + after, first + NARROWEST_SPAN_MIN);
  const steps = [Math.floor(first / SPAN_STEP_MIN + 1e-6), Math.ceil(last / SPAN_STEP_MIN - 1e-6)];
  return steps.map((count) => count * SPAN_STEP_MIN);
}

// The steps as stops: the visits of a household are one.
function stopsOf({ view, ahead }) {
  const numberOf = (step) => step && step.patient && view.patients[step.patient].number;
  const stops = [];
  ahead.forEach((step, index) => {
    if (numberOf(step) && numberOf(step) === numberOf(ahead[index - 1])) stops[stops.length - 1].push(step);
    else stops.push([step]);
  });
  return stops;
}
