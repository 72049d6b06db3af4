// Sends what waits, and asks for news. A message leaves the phone only once the server has answered for it.

const PATIENCE_MS = 20000;
const BATCH = 20;
const connection = { isDown: false, ended: new Set() }; // ended: the tokens that the server has turned away

async function ask(token, path, { headers, ...options }) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    headers = { ...headers, Authorization: `Bearer ${token}` };
    const started = phoneSeconds();
    const response = await fetch(path, {
      ...options,
      headers,
      cache: "no-store",
      credentials: "omit",
      signal: abort.signal,
    });
    const time = Number(response.headers.get("Modtop-Time"));
    if (!time) throw new Error("a proxy or a hotspot answered");
    // An answer that came late, as to a phone that slept meanwhile, tells an old time.
    const isPrompt = Math.abs(phoneSeconds() - started) * 1000 < PATIENCE_MS;
    const offset = isPrompt || !kept(token).latest ? time - phoneSeconds() : kept(token).offset;
    const isJson = (response.headers.get("Content-Type") || "").includes("json");
    const body = isJson ? await response.json() : {};
    return { status: response.status, tag: response.headers.get("ETag"), body, clock: { offset, latest: time } };
  } finally {
    clearTimeout(timer);
  }
}

// Returns whether all that waited was answered for.
async function sendWaiting(token) {
  for (let size = BATCH, batch; (batch = kept(token).waiting.slice(0, size)).length;) {
    const messages = batch.map(({ tapped, ...message }) => ({ ...message, age: phoneSeconds() - tapped }));
    const headers = { "Content-Type": "application/json" };
    const { status, body, clock } = await ask(token, "reports", {
      method: "POST",
      headers,
      body: JSON.stringify(messages),
    });
    if (body.ended) {
      end(token, clock.latest);
      return true;
    }
    const isUnreadable = status === 400 || status === 413;
    if (isUnreadable && batch.length > 1) {
      size = 1; // to find the one at fault
      continue;
    }
    if (!body.accepted && !isUnreadable) return false;
    keep(token, (state) => {
      batch.forEach((message, index) => {
        if (!state.waiting.some(({ id }) => id === message.id)) return; // another tab sent it
        state.waiting = state.waiting.filter(({ id }) => id !== message.id);
        if (isUnreadable || !body.accepted[index]) state.refused.push(message);
        else if (state.view) state.sent.push(message);
      });
    });
  }
  return true;
}

// Returns whether the server answered.
async function fetchDay(token) {
  const before = kept(token);
  const { status, tag, body, clock } = await ask(token, "day", {
    headers: before.tag ? { "If-None-Match": before.tag } : {},
  });
  if (body.ended) end(token, clock.latest);
  if (status !== 200 && status !== 304) return Boolean(body.ended);
  connection.ended.delete(token);
  keep(token, (state) => {
    Object.assign(state, clock);
    state.sent = state.sent.filter(({ id }) => !before.sent.some((shown) => shown.id === id));
    if (status === 200)
      Object.assign(state, { view: body, tag, crew: body.crew, midnight: body.midnight, lastCall: body.last_call });
  });
  return true;
}

// Only the server's word and clock can discard a report that waits: the phone's clock may be wrong.
function end(token, serverTime) {
  connection.ended.add(token);
  keep(token, (state) => {
    forgetPatients(state);
    if (serverTime > state.lastCall) Object.assign(state, { waiting: [], refused: [] });
  });
}

// A link that replaces a withdrawn one takes over its reports. Returns whether there was such a link.
function inherit(token) {
  const { view } = kept(token);
  const replaced = [...connection.ended].filter((other) => view && other !== token && kept(other).crew === view.crew);
  for (const old of replaced) {
    const { waiting, refused } = kept(old);
    keep(token, (state) => {
      state.waiting.unshift(...waiting);
      state.refused.unshift(...refused);
    });
    keep(old, (state) => Object.assign(state, { waiting: [], refused: [] }));
  }
  return replaced.length > 0;
}

// Earlier links on this phone come first: they may have reports to deliver, or have ended.
async function synchronize(token, asksForNews) {
  try {
    let isUp = true;
    for (const one of new Set([...keptTokens().filter((other) => other !== token), ...(token ? [token] : [])])) {
      isUp = (await sendWaiting(one)) && (!asksForNews || (await fetchDay(one)));
    }
    if (token && isUp && inherit(token)) isUp = await sendWaiting(token);
    connection.isDown = !isUp;
  } catch {
    connection.isDown = true;
  }
}
