// The crew's taps, and the page's rounds of drawing and synchronizing.

const POLL_MS = 10000;
const LOCK_MS = 600; // a double tap must not report the next patient too
const UNDO_MS = 30000;
let token = null;
let hasExpired = false;
const round = { isRunning: false, isWanted: false, asksForNews: false };
const timers = {};
const drawn = { html: "", next: undefined };

function after(name, milliseconds, action) {
  clearTimeout(timers[name]);
  timers[name] = setTimeout(() => (action(), draw()), milliseconds);
}

function lock() {
  shown.isLocked = true;
  after("lock", LOCK_MS, () => (shown.isLocked = false));
}

function send(fields) {
  const id = enqueue(token, fields);
  exchange(false);
  return id;
}

// With `origin`, it corrects an earlier report.
function report(fields, origin) {
  const id = send({ kind: "report", ...fields, ...origin });
  shown.last = origin || fields.outcome === "repaired" ? null : { ...fields, id };
  after("undo", UNDO_MS, () => (shown.last = null));
  shown.open.clear();
  lock();
  draw();
  if (!origin) scrollTo(0, 0);
}

function takeBack({ id, outcome, patient, hospital }) {
  report(outcome === "broken_down" ? { outcome: "repaired" } : { outcome: "pending", patient, hospital }, {
    corrects: id,
  });
}

function confirmPlan(plan) {
  send({ kind: "confirm", plan });
  lock();
  draw();
}

async function saveDoor({ doors }, patients) {
  const tell = (...words) => (patients.forEach((patient) => shown.doors.set(patient, words)), draw());
  tell("locating");
  const fix = await locate(doors.worst_metres);
  if (!fix) return tell("noFix");
  const { latitude: lat, longitude: lon, accuracy } = fix;
  const [south, west, north, east] = doors.box;
  if (accuracy > doors.worst_metres) return tell("poorFix", { metres: Math.ceil(accuracy) });
  if (lat < south || lat > north || lon < west || lon > east) return tell("outside");
  if (kept(token).view) patients.forEach((patient) => send({ kind: "door", patient, lat, lon, accuracy }));
  tell("doorSaved");
}

function draw() {
  for (const one of keptTokens()) {
    const state = kept(one);
    if (!state.view || serverSeconds(state) < state.view.ends) continue;
    keep(one, forgetPatients);
    hasExpired ||= one === token;
  }
  const state = kept(token);
  // A new plan may put another patient under the finger.
  const step = state.view && dayOf(state).ahead[0];
  const next = step ? `${step.patient} ${step.hospital} ${state.view.plan}` : undefined;
  if (drawn.next && next !== drawn.next) lock();
  drawn.next = next;
  const hasEnded = hasExpired || connection.ended.has(token) || state.waiting.length > 0;
  const screen = element("div", screenOf(state, hasEnded));
  Object.assign(document.documentElement, { lang: language, dir: LANGUAGES[language].direction });
  document.title = say("title");
  const html = `${state.tag} ${shown.last?.id} ${state.waiting.length} ${screen.innerHTML}`;
  if (html !== drawn.html) document.body.replaceChildren(screen);
  drawn.html = html;
}

// One round at a time, so that messages arrive in order.
async function exchange(asksForNews) {
  round.isWanted = true;
  round.asksForNews ||= asksForNews;
  if (round.isRunning) return;
  round.isRunning = true;
  try {
    while (round.isWanted) {
      const wish = round.asksForNews;
      round.isWanted = round.asksForNews = false;
      await synchronize(token, wish);
      if (kept(token).view) hasExpired = false;
      draw();
    }
  } finally {
    round.isRunning = false;
  }
  keepPageWhileNeeded().catch(() => {});
}

// Service workers exist only over TLS. Without one, the browser's cache still opens the link again offline.
async function keepPageWhileNeeded() {
  if (!navigator.serviceWorker) return;
  const worker = await navigator.serviceWorker.getRegistration();
  if (keptTokens().length) {
    if (!worker) await navigator.serviceWorker.register("worker.js");
  } else if (worker && !connection.isDown) {
    await worker.unregister();
    await caches.delete("modtop.crew");
  }
}

function poll() {
  for (const one of keptTokens()) keep(one, followClock);
  draw();
  const hasWaiting = keptTokens().some((one) => kept(one).waiting.length);
  if (!document.hidden || hasWaiting) exchange(!document.hidden);
}

function openLink() {
  const given = location.hash.slice(1);
  const latest = keptTokens().sort((one, other) => kept(other).lastCall - kept(one).lastCall)[0];
  token = TOKEN.test(given) ? given : given ? null : latest || null;
  hasExpired = Boolean(given) && !token;
  Object.assign(shown, { open: new Set(), doors: new Map(), last: null });
  draw();
  exchange(true);
}

addEventListener("hashchange", openLink);
addEventListener("online", poll);
addEventListener("storage", draw);
document.addEventListener("visibilitychange", poll);
setInterval(poll, POLL_MS);
openLink();
