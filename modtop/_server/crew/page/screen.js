// Draws the page. What users wrote only ever becomes text nodes.

const OUTCOMES = ["done", "absent", "refused"];
// open: the keys of the unfolded rows. doors: what became of saving each patient's door. last: the latest tap.
const shown = { open: new Set(), doors: new Map(), last: null, isLocked: false };

// As in element("p.note", child, …). Children that are empty or false are left out.
function element(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const made = document.createElement(tag);
  if (classes.length) made.className = classes.join(" ");
  made.append(...children.flat(Infinity).filter(Boolean));
  return made;
}

const typed = (text) => text && element("bdi", text);
const line = (kind, ...children) => children.some(Boolean) && element(`p.${kind}`, children);
const button = (kind, label, onclick) => Object.assign(element(`button.${kind}`, label), { onclick });
const link = (label, href) => href && Object.assign(element("a.button", label), { href, rel: "noreferrer" });

function reportButton(kind, label, fields, origin) {
  return Object.assign(
    button(kind, label, () => report(fields, origin)),
    { disabled: shown.isLocked },
  );
}

// Its content is made only while it is open, since a route may have hundreds of stops.
function fold(key, summary, content) {
  const isOpen = shown.open.has(key);
  const head = button("summary", summary, () => {
    shown.open = new Set([...shown.open].filter((other) => key.startsWith(`${other}/`)));
    if (!isOpen) shown.open.add(key);
    draw();
  });
  head.setAttribute("aria-expanded", isOpen);
  return element("div.fold", head, isOpen && element("div.content", content()));
}

function screenOf(state, hasEnded) {
  const day = state.view && dayOf(state);
  const warnings = [unsaved.size > 0 && line("notice.bad", say("noStorage")), refusals(state)];
  if (day)
    return [
      header(state),
      element("main", warnings, notices(day), route(day), pastList(day), breakdown(day)),
      lastTap(state, day),
    ];
  const waiting =
    state.waiting.length > 0 &&
    element("section.notice", line("strong", say("keepOpen")), messageLines(state, state.waiting));
  const cause = hasEnded ? "ended" : token ? "loading" : "noLink";
  return [header(state), element("main", line("card.empty", say(cause)), warnings, waiting)];
}

function header({ view, waiting }) {
  const languages = Object.entries(LANGUAGES)
    .filter(([code]) => code !== language)
    .map(([code, { name }]) => {
      const choose = () => (chooseLanguage(code), draw());
      return Object.assign(button("language", name, choose), { lang: code });
    });
  const count = waiting.length ? say("waiting", { count: waiting.length }) : view && say("allSent");
  const status = [connection.isDown && say("offline"), count].filter(Boolean).join(" · ");
  const title = element("h1", view ? say("ambulance", { id: view.ambulance }) : say("title"));
  const top = element("div.top", title, languages);
  if (view) top.style.background = view.colour;
  const bar = line(connection.isDown || waiting.length ? "status.behind" : "status", status);
  if (bar) bar.setAttribute("role", "status");
  return element("header", top, bar);
}

const hospitalOf = (view, id) =>
  view.hospitals.find((hospital) => hospital.id === id) || { name: id, hours: [null, null] };

function subjectOf(view, { patient, hospital }) {
  if (!view) return patient || hospital || "";
  if (!patient) return hospital ? nameOf(hospitalOf(view, hospital)) : "";
  const known = view.patients[patient] || { name: patient };
  return known.has_namesake ? `${nameOf(known)} (${say("id")} ${patient})` : nameOf(known);
}

function messageLines(state, messages) {
  return messages.map((message) => {
    const what = say(message.outcome || (message.kind === "door" ? "door" : "confirm"));
    const subject = subjectOf(state.view, message);
    return line("entry", `${clockText(dayMinute(state, message.time))} · ${what}`, subject && " · ", typed(subject));
  });
}

function refusals(state) {
  const dismiss = () => (keep(token, (latest) => (latest.refused = [])), draw());
  const lines = messageLines(state, state.refused);
  return (
    lines.length > 0 &&
    element(
      "section.notice.bad",
      line("strong", say("notAccepted")),
      lines,
      button("plain", say("understood"), dismiss),
    )
  );
}

function notices({ view, now, change, isBroken }) {
  const names = (key) =>
    change[key].length > 0 &&
    line("entry", say(key, { names: change[key].map((id) => isolated(subjectOf(view, { patient: id }))).join(", ") }));
  const confirmation = () =>
    Object.assign(
      button("confirm", say("confirm"), () => confirmPlan(view.plan)),
      { disabled: shown.isLocked },
    );
  return [
    now < 0 && line("notice", say("otherDate", { date: dateText(view) })),
    change &&
      element(
        "section.notice.change",
        element("h2", say("changed")),
        names("added"),
        names("removed"),
        line("entry", say("reordered")),
        confirmation(),
      ),
    isBroken &&
      element(
        "section.notice.bad",
        line("strong", say("isBroken")),
        reportButton("plain", say("repaired"), { outcome: "repaired" }),
      ),
  ];
}

function route(day) {
  const stops = stopsOf(day);
  const rest = stops.length > 0 && stops[0][0].is_break && breakRow(stops.shift()[0]);
  const [next, ...later] = stops;
  if (!next) return line("card.empty", say("finished"));
  const rows = later.map((stop, index) => {
    const [step] = stop;
    if (step.is_break) return breakRow(step);
    const key = step.patient ? `visit ${step.patient}` : `handover ${later.length - index}`;
    const names = stop.map((visit) => isolated(subjectOf(day.view, visit))).join(", ");
    const detail = step.patient
      ? typed(day.view.patients[step.patient].address)
      : say("specimens", { count: step.specimens });
    const summary = [
      badge(day.view, step),
      element("span.what", element("b", names), marks(day, stop), element("small", detail)),
      timeOf(step),
    ];
    return fold(key, summary, () => stopDetails(day, stop, key));
  });
  const heading = element(
    "div.heading",
    badge(day.view, next[0]),
    element("span.what", say("next"), marks(day, next)),
    timeOf(next[0]),
  );
  return [rest, element("section.card.next", heading, stopDetails(day, next, "next")), list("later", rows)];
}

const list = (title, rows) =>
  rows.length > 0 && element(`section.${title}`, element("h2", say(title)), element("div.card.list", rows));
const timeOf = (step) => step.is_timed && element("time", step.span ? spanText(step.span) : clockText(Math.round(step.start)));

function breakRow(step) {
  return element(
    "div.rest",
    element("span.what", say("break", { time: clockText(Math.round(step.start + step.minutes)) })),
    timeOf(step),
  );
}

function badge(view, { patient }) {
  const made = element(
    patient ? "span.badge" : "span.badge.hospital",
    patient ? String(view.patients[patient].number || "•") : "H",
  );
  if (patient) made.style.background = view.colour;
  return made;
}

function marks({ view, change }, stop) {
  const has = (test) => stop.some(({ patient }) => patient && test(patient));
  return [
    change && has((id) => change.added.includes(id)) && element("mark", say("new")),
    has((id) => view.patients[id].is_cancelled) && element("mark.bad", say("cancelled")),
  ];
}

function stopDetails(day, stop, key) {
  if (stop[0].hospital) return handoverDetails(day, stop[0], key);
  const members = stop.map(({ patient }) => day.view.patients[patient]);
  const [host] = members;
  const { dial, phone } = members.find((member) => member.dial) || host;
  const place = [
    line("address", typed(host.address)),
    !host.is_at_door && line("note", say("rough")),
    line("note", phone && Object.assign(typed(phone), { dir: "ltr" })),
    element(
      "div.buttons",
      link(say("call"), dial && `tel:${dial}`),
      link(say("navigate"), navigationLink(host)),
      dial && stop[0].span && smsButton(dial, stop[0].patient),
    ),
  ];
  const people = stop.map(({ patient }) => [patientLines(day.view, patient), outcomeButtons(patient)]);
  const parts =
    stop.length > 1
      ? [
          element("h3", say("household", { count: stop.length })),
          place,
          people.map((person) => element("div.member", person)),
        ]
      : [people[0][0], place, people[0][1]];
  return [
    parts,
    doorButton(
      day.view,
      stop.map(({ patient }) => patient),
    ),
  ];
}

function patientLines(view, id) {
  const { name, ages, note, columns, hours } = view.patients[id];
  const age = translated(ages);
  const facts = name === id ? age : [say("id"), " ", typed(id), age && ` · ${age}`];
  return [
    element("h3", typed(nameOf(view.patients[id])), facts && [" ", element("small", facts)]),
    line("note.strong", hoursText(hours) && say("available", { hours: hoursText(hours) })),
    line("remark", typed(note)),
    columns.map(([title, cell]) => line("note", typed(title), " · ", typed(cell))),
  ];
}

// The span is worked out again at the tap, in case the page has slept since it was drawn.
function smsButton(number, patient) {
  const address = () => {
    const state = kept(token);
    const day = state.view && dayOf(state);
    const step = day && day.ahead.find((one) => one.patient === patient);
    return step && step.span ? smsLink(number, smsText(day, step.span)) : `sms:${number}`;
  };
  return Object.assign(link(say("text"), address()), {
    onclick: (event) => void (event.currentTarget.href = address()),
  });
}

function outcomeButtons(patient, entry) {
  const others = OUTCOMES.filter((outcome) => !entry || outcome !== entry.outcome);
  return element(
    "div.outcomes",
    others.map((outcome) => reportButton(outcome, say(outcome), { outcome, patient }, entry && entry.origin)),
  );
}

function doorButton(view, patients) {
  const savable = patients.filter((id) => view.patients[id].can_save_door);
  if (!CAN_LOCATE || !savable.length) return null;
  const [key, fields] = shown.doors.get(savable[0]) || [];
  const save = Object.assign(
    button("quiet", say("saveDoor"), () => saveDoor(view, savable)),
    { disabled: key === "locating" },
  );
  return [save, key && line("note.strong", say(key, fields))];
}

function handoverDetails({ view, onBoard }, step, key) {
  const hospital = hospitalOf(view, step.hospital);
  const hours = hoursText(hospital.hours);
  return [
    element("h3", typed(nameOf(hospital))),
    line("address", say("specimens", { count: step.specimens })),
    line("note", hours && say("open", { hours })),
    element("div.buttons", link(say("navigate"), navigationLink(hospital))),
    onBoard > 0 &&
      element(
        "div.outcomes",
        reportButton("done", say("handed_over"), { outcome: "handed_over", hospital: step.hospital }),
      ),
    onBoard > 0 && hospitalChoice(view, `${key}/elsewhere`, "otherHospital", step.hospital),
  ];
}

function hospitalChoice(view, key, title, except, origin) {
  const others = view.hospitals.filter(({ id }) => id !== except);
  const choice = (hospital) =>
    reportButton("plain", typed(nameOf(hospital)), { outcome: "handed_over", hospital: hospital.id }, origin);
  return others.length > 0 && fold(key, element("span.what", say(title)), () => others.map(choice));
}

function pastList({ view, past }) {
  const rows = [...past].reverse().map((entry) => {
    const { patient, hospital, outcome, origin } = entry;
    const verdict = element(`small.${outcome}`, say(outcome), !entry.is_own && ` · ${say("byOthers")}`);
    const summary = [
      element("span.what", element("b", typed(subjectOf(view, entry))), verdict),
      element("time", clockText(entry.at)),
    ];
    if (!entry.is_own) return element("div.row", summary);
    const key = `past ${patient || entry.at}`;
    return fold(key, summary, () => [
      patient
        ? outcomeButtons(patient, entry)
        : hospitalChoice(view, `${key}/elsewhere`, "otherHospital", hospital, origin),
      reportButton("plain", say("takeBack"), { outcome: "pending", patient, hospital }, origin),
      patient && doorButton(view, [patient]),
    ]);
  });
  return list("reported", rows);
}

function breakdown({ view, isBroken, onBoard, ahead }) {
  const early = onBoard > 0 && !(ahead[0] && ahead[0].hospital) && hospitalChoice(view, "early", "handOverNow");
  return [
    early && element("div.card.list", early),
    !isBroken && reportButton("breakdown", say("broken_down"), { outcome: "broken_down" }),
  ];
}

function lastTap(state, { view }) {
  const { last } = shown;
  if (!last || state.refused.some(({ id }) => id === last.id)) return null;
  const subject = subjectOf(view, last);
  const undo = Object.assign(
    button("plain", say("takeBack"), () => takeBack(last)),
    { disabled: shown.isLocked },
  );
  return element(
    "footer",
    element("span.what", element("b", say(last.outcome)), subject && " · ", typed(subject)),
    undo,
  );
}
