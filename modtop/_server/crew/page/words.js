// Texts, times and dates in the chosen language. The server puts LANGUAGES before this script.

const LANGUAGE_KEY = "modtop.language";
let language = firstLanguage();

function firstLanguage() {
  const wishes = (navigator.languages || []).map((tag) => tag.slice(0, 2).toLowerCase());
  try {
    wishes.unshift(localStorage.getItem(LANGUAGE_KEY));
  } catch {}
  return wishes.find((code) => code in LANGUAGES) || "en";
}

function chooseLanguage(code) {
  language = code;
  try {
    localStorage.setItem(LANGUAGE_KEY, code);
  } catch {}
}

const say = (key, fields = {}) => LANGUAGES[language].texts[key].replace(/\{(\w+)\}/g, (_, name) => fields[name]);
// A view that the phone kept from an earlier release has no translations.
const translated = (texts) => (texts || {})[language];
const nameOf = ({ name, names }) => translated(names) || name;
// Keeps a name, or a span of times, from reordering the Arabic sentence around it.
const isolated = (text) => `\u2068${text.replace(/[\u202a-\u202e\u2066-\u2069]/g, "")}\u2069`;
const spanText = (span) => `\u2066${span.map(clockText).join("–")}\u2069`;

function clockText(minutes) {
  const minute = ((Math.floor(minutes + 1e-6) % 1440) + 1440) % 1440;
  return [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function hoursText([first, last]) {
  if (first === null) return last === null ? "" : say("until", { time: clockText(last) });
  return last === null ? say("from", { time: clockText(first) }) : spanText([first, last]);
}

const dateAt = (view, minute) => new Date(Date.parse(view.date) + minute * 60000);

function dateText(view) {
  return dateAt(view, 0).toLocaleDateString(LANGUAGES[language].locale, {
    day: "numeric",
    month: "long",
    timeZone: "UTC",
  });
}

function smsText({ view, now }, [first, last]) {
  const text = say("sms", { first: clockText(first), last: clockText(last) });
  const date = dateAt(view, first);
  const isToday = Math.floor(first / 1440) <= Math.floor(now / 1440);
  return isToday ? text : `${text} (${date.getUTCDate()}/${date.getUTCMonth() + 1})`;
}
