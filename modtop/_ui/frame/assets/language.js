// Runs in the page whenever the language changes, with `settings` from language.py.
document.documentElement.lang = settings.language;
document.documentElement.dir = settings.direction;
if (settings.cookie) {
  document.cookie = `${settings.cookie}=${settings.language}; path=/; max-age=31536000; SameSite=Lax`;
}

// A browser whose own menus are in English drops a comma from a number field, so that 1,5 would become 15.
function typeDecimalPoint(event) {
  if (event.key !== "," || !event.target.matches('input[type="number"]')) return;
  event.preventDefault();
  document.execCommand("insertText", false, ".");
}
if (settings.decimal === ",") document.addEventListener("keydown", typeDecimalPoint, { capture: true, signal });

// A text node or an attribute that was swapped, with its English and what it shows now.
const swapped = (window.modtopSwapped ??= new Map());

function pattern(english) {
  const literal = english.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  // A size is a number, so that the unit "B" does not take the "K" of "7.9KB" for part of it.
  const group = (field, name) => `(?<${name}>${name === "size" ? "[0-9.]+" : "\\S+"})`;
  return new RegExp(`^${literal.replace(/\{(\w+)\}/g, group)}$`);
}

const places = Object.entries(settings.texts).map(([selector, texts]) => ({
  selector,
  rules: Object.entries(texts).map(([english, translation]) => [pattern(english), translation]),
}));

function localized(field) {
  return /^-?\d+\.\d+$/.test(field) ? field.replace(".", settings.decimal) : field;
}

function swap(node, rules) {
  const english = node.nodeValue;
  if (swapped.get(node)?.shown === english) return;
  for (const [expression, translation] of rules) {
    const match = expression.exec(english.trim());
    if (match) {
      node.nodeValue = translation.replace(/\{(\w+)\}/g, (field, name) => localized(match.groups[name]));
      swapped.set(node, { english, shown: node.nodeValue });
      return;
    }
  }
}

function swapAll() {
  for (const node of swapped.keys()) {
    if (!(node.ownerElement ?? node).isConnected) swapped.delete(node);
  }
  for (const { selector, rules } of places) {
    for (const element of document.querySelectorAll(selector)) {
      for (const name of ["placeholder", "aria-label"]) {
        if (element.attributes[name]) swap(element.attributes[name], rules);
      }
      const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) swap(texts.currentNode, rules);
    }
  }
}

for (const [node, { english, shown }] of swapped) {
  if (node.nodeValue === shown) node.nodeValue = english;
}
swapped.clear();

afterEachChange(swapAll);
