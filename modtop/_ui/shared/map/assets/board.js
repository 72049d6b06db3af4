// The map's part in the Plan page's board: it tells the page what is clicked, and follows the page's selection.

class BoardLink {
  constructor(dayMap) {
    Object.assign(this, { dayMap, selected: {}, placing: false, pin: null });
    const listening = new parent.AbortController();
    const on = (name, act) => parent.addEventListener(name, ({ detail }) => act(detail), { signal: listening.signal });
    on("board:select", (selection) => selection.point || this.follow(selection));
    on("board:select:answer", (answer) => this.obey(answer));
    addEventListener("pagehide", () => listening.abort());
    dayMap.map.on("click", ({ latlng }) => (this.placing ? this.tell({ point: [latlng.lat, latlng.wrap().lng] }) : this.select("", "")));
  }

  tell(detail) {
    parent.dispatchEvent(new parent.CustomEvent("board:select", { detail }));
  }

  select(kind, id) {
    if (!this.placing && (kind || this.selected.kind)) this.tell({ kind, id, from: "map" });
  }

  // A mark may stand for several patients, and each click takes the next.
  selectAmong(rows) {
    const ids = rows.map((row) => this.dayMap.day.ids[row]);
    const at = this.selected.kind === "patient" ? ids.indexOf(this.selected.id) : -1;
    this.select("patient", ids[(at + 1) % ids.length]);
  }

  obey(answer) {
    if (!answer) return;
    const isNewPin = String(answer.pin) !== String(this.pin);
    Object.assign(this, { placing: answer.placing, pin: answer.pin });
    document.body.classList.toggle("picking", this.placing);
    if (answer.order !== this.order) this.follow(answer);
    this.order = answer.order;
    if (isNewPin && this.pin) this.dayMap.bringIntoView(this.pin);
    if (isNewPin) this.dayMap.drawMarksSoon();
  }

  follow({ kind, id, from }) {
    const { dayMap } = this;
    this.selected = { kind, id };
    const { at, route } = this.locate();
    // A patient's route is shown alone only if one was already.
    const picked = kind === "route" || (kind === "patient" && dayMap.picked !== null) ? (route?.name ?? null) : null;
    dayMap.showRoute(picked, from === "list" && (kind === "route" || (!kind && dayMap.picked !== null)));
    if (at && from !== "map") dayMap.bringIntoView(at);
  }

  // Where the selected thing is drawn, and on which route.
  locate() {
    const { kind, id } = this.selected;
    const { ids, routes, sites } = this.dayMap.day;
    if (kind === "route") return { route: routes.find((route) => route.id === id) };
    if (kind !== "patient") return { at: sites.find((site) => site.kind === kind && site.id === id)?.at };
    const row = ids.indexOf(id);
    for (const route of routes) {
      const stop = route.stops.find(([, , , rows]) => rows.includes(row));
      if (stop) return { at: stop[0], route, stop };
    }
    return { at: this.dayMap.waiting.find((dot) => dot.rows.includes(row))?.at };
  }
}
