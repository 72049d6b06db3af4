// The list beside the map: a tree of groups and their rows, as route_list.py sends them. `Moving` is in moving.js.

const FIRST_ROWS = 40; // of those not planned, who may be thousands
const STATES = { d: "done", a: "absent", r: "refused" };

function element(tag, className, text = "", parent = null) {
  const made = Object.assign(document.createElement(tag), { className, textContent: text });
  parent?.append(made);
  return made;
}

const tell = (name, detail) => dispatchEvent(new CustomEvent(`board:${name}`, { detail }));
const keyOf = (group) => `${group.kind} ${group.id ?? ""}`;
// Without accents, Arabic vowel signs and spaces, so that "71 000" finds 71000 and "Leila" finds Leïla.
const folded = (text) => text.normalize("NFD").replace(/[\p{M}\s]/gu, "").toLowerCase();

class RouteList {
  constructor(root) {
    Object.assign(this, { root, open: new Set(), selected: {}, cursor: null, most: FIRST_ROWS, lines: [] });
    this.search = Object.assign(element("input", "find", "", root), { type: "search" });
    this.tree = Object.assign(element("div", "tree", "", root), { role: "tree", tabIndex: 0 });
    this.hint = element("p", "hint", "", root);
    this.tree.setAttribute("aria-describedby", (this.hint.id = "route-list-hint"));
    this.moving = new Moving(this);
    this.search.oninput = () => this.draw();
    this.search.onkeydown = (event) => this.searchKey(event);
    this.tree.onclick = ({ target }) => this.moving.swallowsClick() || this.choose(this.lineAt(target));
    this.tree.onkeydown = (event) => (this.moving.key(event) || this.key(event)) && event.preventDefault();
    // The card takes its room from the list, and must not hide the row that opened it.
    new ResizeObserver(() => this.selected.kind && this.reveal()).observe(this.tree);
  }

  listen(signal) {
    const on = (name, act) => addEventListener(name, ({ detail }) => act(detail), { signal });
    on("board:select", (selection) => selection.point || this.follow(selection));
    on("board:select:answer", (answer) => this.obey(answer));
    on("board:price:answer", (answer) => this.moving.hear(answer));
    on("mapprogress", () => this.data.channel && mapProgress.states !== this.states && this.draw());
  }

  show(data) {
    const text = JSON.stringify(data);
    if (text === this.shown) return;
    const isNewPlan = data.plan !== this.data?.plan;
    Object.assign(this, { data, shown: text });
    this.search.placeholder = this.search.ariaLabel = data.words.find;
    this.tree.ariaLabel = data.words.title;
    this.hint.textContent = data.words.hint;
    this.root.dataset.listed = data.plan ?? "";
    this.moving.end();
    if (isNewPlan) this.open = new Set(data.plan ? [] : ["waiting ", "sites "]);
    this.follow(this.selected);
    this.obey(window.boardChannels?.select?.answer);
  }

  // Follows a selection that the server made, such as the closing of the card.
  obey(answer) {
    if (!answer || answer.order === this.order) return;
    const hadFocus = this.order && !answer.kind;
    this.order = answer.order;
    this.follow(answer);
    if (hadFocus) this.tree.focus({ preventScroll: true });
  }

  follow({ kind, id, from }) {
    this.selected = { kind, id };
    const isIt = (item) => item.kind === kind && item.id === id;
    const groups = this.data.groups.filter((group) => kind === "patient" || kind === "route" || group.kind === "sites");
    const group = groups.find((group) => isIt(group) || group.rows.some(isIt));
    if (group && from !== "list") {
      this.open = new Set([keyOf(group)]);
      this.cursor = this.lineKey(group, group.rows.find(isIt));
      if (from === "map") this.search.value = "";
    }
    this.draw();
    if (group) this.reveal();
  }

  lineKey(group, row) {
    return JSON.stringify([keyOf(group), row?.kind, row?.id, row?.kind === "hospital" && row.time]);
  }

  lineAt(node) {
    const found = node?.closest?.("[role=treeitem]");
    return this.lines.find((line) => line.node === found);
  }

  get cursorLine() {
    return this.lines.find((line) => line.key === this.cursor);
  }

  draw() {
    const wanted = this.moving.stop ? "" : folded(this.search.value);
    const matches = (row) => [row.label, row.id, row.phone ?? ""].some((text) => folded(text).includes(wanted));
    const isSent = this.data.channel && window.mapProgress?.channel === this.data.channel;
    this.states = isSent ? mapProgress.states : "";
    this.lines = [];
    for (const group of this.data.groups) {
      let rows = wanted ? group.rows.filter((row) => !row.time || row.stop).filter(matches) : group.rows;
      // During a move the others who wait make way for the routes.
      if (this.moving.stop && group.kind === "waiting") rows = rows.filter((row) => row === this.moving.stop.row);
      if (wanted && !rows.length) continue;
      const isOpen = Boolean(wanted) || this.open.has(keyOf(group));
      this.add(group, null, this.groupNode(group, isOpen));
      if (!isOpen) continue;
      const shown = rows.filter((row, at) => at < this.most || group.kind !== "waiting" || row.id === this.selected.id);
      for (const row of shown) this.add(group, row, this.rowNode(row));
      if (shown.length < rows.length) this.add(group, { kind: "more" }, element("div", "row more", this.data.words.more));
    }
    this.tree.replaceChildren(...this.lines.map((line) => line.node));
    this.tree.dataset.empty = this.data.words.nothing;
    this.point(this.cursorLine ?? this.lines[0]);
    this.moving.mark();
  }

  add(group, row, node) {
    const { kind, id } = row ?? group;
    const ariaSelected = kind === this.selected.kind && id === this.selected.id;
    Object.assign(node, { role: "treeitem", id: `route-list-${this.lines.length}`, ariaLevel: row ? 2 : 1, ariaSelected });
    if (group.colour) node.style.setProperty("--route", group.colour);
    this.lines.push({ group, row, node, key: this.lineKey(group, row) });
  }

  groupNode(group, ariaExpanded) {
    const node = Object.assign(element("div", `group ${group.kind}`), { ariaExpanded });
    element("bdi", group.colour ? "chip" : "label", group.label, node);
    element("span", "detail", group.detail ?? "", node);
    return node;
  }

  rowNode(row) {
    const { words, movable } = this.data;
    const state = STATES[this.states[row.index]];
    const node = element("div", `row ${row.kind} ${state ?? ""}`);
    node.classList.toggle("movable", movable && row.kind === "patient");
    element("span", row.stop ? "number" : "symbol", row.stop ?? "", node);
    if (row.time || state) element("span", "time", state ? words[state] : row.time, node);
    element("bdi", "label", row.label, node).title = row.label;
    if (row.must) Object.assign(element("span", "must", "★", node), { role: "img", title: words.must, ariaLabel: words.must });
    element("span", "detail", row.detail ?? "", node);
    return node;
  }

  point(line) {
    this.cursorLine?.node.classList.remove("cursor");
    if (!line) return this.tree.removeAttribute("aria-activedescendant");
    this.cursor = line.key;
    line.node.classList.add("cursor");
    this.tree.setAttribute("aria-activedescendant", line.node.id);
  }

  // Scrolls the list alone: `scrollIntoView` would move the page too.
  reveal(line = this.cursorLine) {
    if (!line) return;
    const { tree } = this;
    const last = line.row ? line : this.lines.findLast((other) => other.group === line.group);
    const least = last.node.offsetTop + last.node.offsetHeight - tree.clientHeight;
    tree.scrollTop = Math.min(Math.max(tree.scrollTop, least), line.node.offsetTop);
  }

  choose(line) {
    if (!line) return;
    const { group, row } = line;
    this.point(line);
    if (row?.kind === "more") this.most *= 3;
    else if (row) return tell("select", { kind: row.kind, id: row.id, from: "list" });
    else {
      const opens = !this.open.has(keyOf(group));
      this.open = new Set(opens ? [keyOf(group)] : []);
      const picks = opens && group.kind === "route";
      tell("select", { kind: picks ? "route" : "", id: picks ? group.id : "", from: "list" });
    }
    this.draw();
    this.reveal();
  }

  // Whether an arrow key means "open" or "close", which depends on the page's direction.
  opens(key) {
    return (key === "ArrowRight") === (getComputedStyle(this.root).direction === "ltr");
  }

  key({ key }) {
    const line = this.cursorLine;
    const at = this.lines.indexOf(line);
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: this.lines.length - 1 }[key];
    if (!line) return false;
    if (to !== undefined) this.point(this.lines[to] ?? line);
    else if (key === "Enter" || key === " ") this.choose(line);
    else if (key === "Escape") tell("select", { kind: "", id: "", from: "list" });
    else if (key !== "ArrowLeft" && key !== "ArrowRight") return false;
    else if (!line.row && this.opens(key) !== this.open.has(keyOf(line.group))) this.choose(line);
    else if (!this.opens(key)) this.point(this.lines.find((other) => other.group === line.group));
    this.reveal();
    return true;
  }

  searchKey(event) {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    const first = this.lines.find((line) => line.row) ?? this.lines[0];
    this.tree.focus();
    if (event.key === "Enter") this.choose(first);
    else this.point(first);
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".route-list");
  const list = (root.list ??= new RouteList(root));
  list.listening?.abort();
  const listening = (list.listening = new AbortController());
  list.listen(listening.signal);
  list.show(data);
  return () => listening.abort();
}
