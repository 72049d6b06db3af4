// Moving a stop within the list, by pointer or by keyboard. The server prices each place before the stop is dropped.

const DRAG_PIXELS = 5; // a shorter movement is a click
const OPEN_AFTER_MS = 500; // over a closed route
const EDGE_PIXELS = 24; // this near the list's edge, it scrolls

class Moving {
  constructor(list) {
    Object.assign(this, { list, stop: null, target: null, prices: new Map() });
    this.verdict = Object.assign(element("div", "verdict", "", list.root), { role: "status" });
    const { tree } = list;
    tree.onpointerdown = (event) => this.press(event);
    tree.onpointermove = (event) => this.drag(event);
    tree.onpointerup = () => this.release();
    tree.onpointercancel = tree.onblur = () => this.end();
  }

  begin({ group, row }) {
    this.stop = { group, row };
    this.prices.clear();
    this.awaited = null;
    this.list.root.classList.add("moving");
    this.list.open.add(keyOf(group));
    this.list.draw();
  }

  end() {
    this.pressed = null;
    if (!this.stop) return;
    clearTimeout(this.opening);
    clearInterval(this.scrolling);
    this.stop = this.target = null;
    this.list.root.classList.remove("moving");
    this.list.hint.textContent = this.list.data.words.hint;
    this.list.draw();
  }

  drop() {
    const { target, list } = this;
    const question = target && !this.isHome(target) && this.question(target);
    this.end();
    if (!question) return;
    const refused = this.prices.get(JSON.stringify(question))?.allowed === false;
    tell("drop", { ...question, refused, plan: list.data.plan });
  }

  // A target is a group, with the number that the stop would have there, or none for the quickest place.
  question({ group, position }) {
    const ambulance = group.kind === "route" ? group.id : null;
    return { patient: this.stop.row.id, ambulance, position: position ?? null };
  }

  isHome({ group, position }) {
    return group === this.stop.group && (group.kind === "waiting" || position === this.stop.row.stop);
  }

  // The group's stop numbers, without that of the stop being moved.
  others(group) {
    const own = group === this.stop.group ? this.stop.row.stop : null;
    return [...new Set(group.rows.map((row) => row.stop).filter((stop) => stop && stop !== own))];
  }

  aim(target) {
    if (target?.group === this.target?.group && target?.position === this.target?.position) return;
    this.target = target;
    this.ask();
    this.mark();
  }

  // One question at a time, so that a quick pointer cannot bury the server.
  ask() {
    if (!this.target || this.isHome(this.target) || this.awaited) return;
    const question = this.question(this.target);
    const about = JSON.stringify(question);
    if (!this.prices.has(about)) tell("price", { ...question, about: (this.awaited = about) });
  }

  hear(answer) {
    if (!this.stop || answer?.about !== this.awaited || answer.plan !== this.list.data.plan) return;
    this.prices.set(answer.about, answer);
    this.awaited = null;
    this.ask();
    this.mark();
  }

  // The line that shows a target, and the side of it on which the stop would go.
  lineOf({ group, position }) {
    const lines = this.list.lines.filter((line) => line.group === group);
    const others = this.others(group);
    const next = position && lines.find((line) => line.row && line.row.stop === (others[position - 1] ?? NaN));
    const last = position && lines.findLast((line) => others.includes(line.row?.stop));
    return next ? [next, "before"] : last ? [last, "after"] : [lines[0], "into"];
  }

  mark() {
    const { list, stop, target, verdict } = this;
    for (const { node, group, row } of list.lines) {
      const isMoved = row && (row === stop?.row || (group === stop?.group && row.stop && row.stop === stop.row.stop));
      node.classList.toggle("moved", Boolean(isMoved));
      delete node.dataset.target;
    }
    if (!target) return verdict.replaceChildren();
    const [line, side] = this.lineOf(target);
    const price = this.prices.get(JSON.stringify(this.question(target)));
    line.node.dataset.target = side;
    verdict.replaceChildren(element("bdi", "name", stop.row.label));
    if (!this.isHome(target)) element("span", "", price?.text ?? "…", verdict);
    verdict.dataset.allowed = list.tree.dataset.allowed = price?.allowed ?? "";
    const top = list.tree.offsetTop + line.node.offsetTop - list.tree.scrollTop;
    verdict.style.top = `${Math.max(0, Math.min(top, list.root.clientHeight - verdict.offsetHeight))}px`;
  }

  press(event) {
    const line = this.list.lineAt(event.target);
    // A finger scrolls the list, and drags a stop only by its number.
    const isGrip = event.pointerType !== "touch" || event.target.matches(".number, .symbol");
    this.wasDrag = false;
    if (this.stop) this.end();
    else if (event.button === 0 && isGrip && line?.node.matches(".movable")) this.pressed = { line, at: event };
  }

  drag(event) {
    if (!this.pressed) return;
    if (!event.buttons) return this.end();
    const { line, at } = this.pressed;
    this.pointer = event;
    if (!this.stop) {
      if (Math.hypot(event.clientX - at.clientX, event.clientY - at.clientY) < DRAG_PIXELS) return;
      this.wasDrag = true;
      this.list.tree.setPointerCapture(event.pointerId);
      this.list.point(line);
      this.scrolling = setInterval(() => this.scrollAtEdge(), 40);
      this.begin(line);
    }
    this.aimAtPointer();
  }

  aimAtPointer() {
    const { clientX, clientY } = this.pointer;
    const line = this.list.lineAt(document.elementFromPoint(clientX, clientY));
    const target = line && line.group.kind !== "sites" ? this.targetAt(line, clientY) : null;
    if (target?.group !== this.target?.group) {
      clearTimeout(this.opening);
      if (target?.group.kind === "route") this.opening = setTimeout(() => this.openGroup(target.group), OPEN_AFTER_MS);
    }
    this.aim(target);
  }

  targetAt({ group, row, node }, y) {
    if (group.kind !== "route" || !row) return { group };
    const box = node.getBoundingClientRect();
    const passed = group.rows.slice(0, group.rows.indexOf(row) + (y > box.top + box.height / 2));
    return { group, position: 1 + this.others(group).filter((stop) => passed.some((r) => r.stop === stop)).length };
  }

  scrollAtEdge() {
    const { tree } = this.list;
    const { top, bottom } = tree.getBoundingClientRect();
    const y = this.pointer.clientY;
    const before = tree.scrollTop;
    tree.scrollTop += 10 * ((y > bottom - EDGE_PIXELS) - (y < top + EDGE_PIXELS));
    if (tree.scrollTop !== before) this.aimAtPointer();
  }

  openGroup(group, opens = true) {
    this.list.open[opens ? "add" : "delete"](keyOf(group));
    this.list.draw();
  }

  release() {
    if (this.stop && this.pressed) this.drop();
    this.pressed = null;
  }

  swallowsClick() {
    return this.wasDrag;
  }

  // Every place that the list shows, from top to bottom.
  targets() {
    const groups = this.list.data.groups.filter((group) => group.kind !== "sites");
    return groups.flatMap((group) => {
      const isOpen = group.kind === "route" && group.rows.length && this.list.open.has(keyOf(group));
      const places = Array.from({ length: isOpen ? this.others(group).length + 1 : 0 }, (_, at) => at + 1);
      return [{ group }, ...places.map((position) => ({ group, position }))];
    });
  }

  // Returns whether the key was for moving.
  key({ key }) {
    const { list } = this;
    if (!this.stop) {
      const line = list.cursorLine;
      if (key !== " " || !line?.node.matches(".movable")) return false;
      this.begin(line);
      list.hint.textContent = list.data.words.keys;
      this.step({ group: line.group, position: line.row.stop });
    } else if (key === "Escape") this.end();
    else if (key === " " || key === "Enter") this.drop();
    else if (this.pressed) return false;
    else if (key === "ArrowLeft" || key === "ArrowRight") {
      const { group } = this.target;
      if (group.kind === "route") this.openGroup(group, list.opens(key));
      if (!list.opens(key)) this.step({ group });
    } else {
      const targets = this.targets();
      const at = targets.findIndex((t) => t.group === this.target.group && t.position === this.target.position);
      const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: targets.length - 1 }[key];
      if (to === undefined) return false;
      this.step(targets[to] ?? this.target);
    }
    return true;
  }

  step(target) {
    this.list.reveal(this.lineOf(target)[0]);
    this.aim(target);
  }
}
