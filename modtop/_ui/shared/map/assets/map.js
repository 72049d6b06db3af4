// Draws the layers of layers.py on a Leaflet map.

const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const TILE_CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>';
const MOST_SHAPES = 800; // beyond this, one canvas is quicker than an element for each
const PIXELS_FOR_A_STOP = 1600; // in a more crowded view, stops are dots until the planner zooms in or picks a route
const PIXELS_FOR_A_SCORE = 7000;
const MOST_AT_ONE_ADDRESS = 6;

class DayMap {
  constructor(map, base) {
    Object.assign(this, { map, base, picked: null, moved: false });
    this.shapes = L.layerGroup().addTo(map);
    this.renderers = { few: L.svg({ padding: 0.5 }), many: L.canvas({ tolerance: 2 }) };
    this.marks = new Marks(map);
    this.legend = new Legend(map, base, (name) => this.pick(name, true), () => this.fitEveryone());
    this.drawBase();
    this.addControls();
    map.on("moveend", () => this.drawMarksSoon());
    map.on("dragstart dblclick", () => (this.moved = true));
    // The wheel scrolls the page until the map has been clicked.
    map.scrollWheelZoom.disable();
    map.on("mousedown", () => map.scrollWheelZoom.enable());
    document.documentElement.onmouseleave = () => map.scrollWheelZoom.disable();
    map.getContainer().addEventListener("wheel", () => (this.moved ||= map.scrollWheelZoom.enabled()));
    new ResizeObserver(() => this.resized()).observe(map.getContainer());
    const onProgress = () => this.day?.channel && this.readProgress() && this.showProgress();
    parent.addEventListener("mapprogress", onProgress);
    addEventListener("pagehide", () => parent.removeEventListener("mapprogress", onProgress));
    // Contents that arrived while the scripts were loading were dropped; this asks for them again.
    setTimeout(() => Streamlit.setComponentReady());
  }

  drawBase() {
    this.map.createPane("water").style.zIndex = 100;
    this.map.createPane("streets").style.zIndex = 150;
    const style = { pane: "water", color: "#a9cbdc", weight: 1, fillColor: "#cfe5f0", fillOpacity: 1 };
    const attribution = element("span", "", this.base.credit).outerHTML;
    const renderer = L.svg({ pane: "water", padding: 0.5 });
    L.polygon(this.base.water, { ...style, renderer, interactive: false, attribution }).addTo(this.map);
    this.tiles = L.tileLayer(TILES, { maxZoom: 19, referrerPolicy: "origin" });
    this.tiles.on("loading", () => (this.tileFailed = false)).on("tileerror", () => (this.tileFailed = true));
    this.tiles.once("tileload", () => this.map.attributionControl.addAttribution(TILE_CREDIT));
    this.tiles.on("load", () => document.body.classList.toggle("streets", !this.tileFailed));
  }

  addControls() {
    const { words } = this.base;
    this.map.attributionControl.setPrefix(false);
    const zoom = L.control.zoom({ zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(this.map);
    zoom.getContainer().addEventListener("click", () => (this.moved = true), true);
    const fit = element("a", "fit", "", zoom.getContainer());
    Object.assign(fit, { href: "#", title: words.fit, role: "button" });
    L.DomEvent.disableClickPropagation(fit).on(fit, "click", (event) => {
      L.DomEvent.stop(event);
      this.pick(null, true);
    });
    L.control.scale({ imperial: false }).addTo(this.map);
    this.legend.box.ontoggle = () => this.drawMarksSoon();
  }

  draw(day) {
    const reframe = this.needsNewView(day);
    if (!this.day) this.legend.box.open = !day.picking && (innerWidth > 720 || day.legend.length > 0 || day.board);
    this.day = day;
    if (day.board) this.link ??= new BoardLink(this);
    document.body.classList.toggle("board", Boolean(day.board));
    this.waiting = this.byAddress(day.waiting);
    if (!day.routes.some((route) => route.name === this.picked)) this.picked = null;
    document.body.classList.toggle("picking", Boolean(day.picking));
    this.legend.draw(day, (score) => this.waitingStyle(score));
    this.readProgress();
    this.legend.showProgress(this.progress);
    if (reframe) this.fit();
    this.showTiles(day.tiles);
    this.showStreets(day.streets);
    this.drawShapes();
    this.drawMarksSoon();
    this.link?.obey(parent.boardChannels?.select?.answer);
  }

  // The view stays through an edit: one that the planner chose while it shows any of the frame, another while it shows all.
  needsNewView(day) {
    if (!this.day || day.board !== this.day.board) return true;
    if (JSON.stringify(day.frame) === JSON.stringify(this.day.frame)) return false;
    const view = this.map.getBounds();
    if (this.moved) return !view.intersects(day.frame);
    return !day.board || !this.day.routes.length || !view.contains(day.frame);
  }

  // Returns whether the progress is other than it was.
  readProgress() {
    const isSent = this.day.channel && parent.mapProgress?.channel === this.day.channel;
    const { states = "", broken = [] } = (isSent ? parent.mapProgress : this.day.progress) ?? {};
    const before = this.progress;
    this.progress = new Progress({ states, broken }, this.base.words);
    return states !== before?.states || JSON.stringify(broken) !== JSON.stringify(before.broken);
  }

  // Restyles what is drawn, and leaves the view, the picked route and the legend's scroll as they are.
  showProgress() {
    this.restyles.forEach((restyle) => restyle());
    this.legend.showProgress(this.progress);
    this.drawMarksSoon();
  }

  showTiles(wanted) {
    if (wanted) return this.tiles.addTo(this.map);
    this.tiles.remove();
    document.body.classList.remove("streets");
  }

  showStreets(address) {
    if ((this.streets?.address ?? null) === address) return;
    this.streets?.remove();
    this.streets = address && new StreetLayer(address).on("load", () => this.drawMarksSoon()).addTo(this.map);
  }

  resized() {
    const { clientWidth, clientHeight } = this.map.getContainer();
    // Not the map's own size, which Leaflet may have brought up to date already.
    if (this.fittedSize?.equals([clientWidth, clientHeight])) return;
    // A line more or less in the headline must not move the map under the planner's eyes, unless it hides a stop.
    const isSlight = this.fittedSize?.x === clientWidth && Math.abs(this.fittedSize.y - clientHeight) < clientHeight / 5;
    this.map.invalidateSize();
    if (this.day && !this.moved && !(isSlight && this.map.getBounds().pad(-0.015).contains(this.day.frame))) this.fit();
  }

  fit(bounds = this.day.frame) {
    this.moved = bounds !== this.day.frame;
    this.map.invalidateSize();
    const { x, y } = (this.fittedSize = this.map.getSize());
    if (x < 300 || y < 100) return this.map.setView(L.latLngBounds(bounds).getCenter(), 10); // not laid out yet
    const margin = this.moved || this.day.picking ? 40 : this.day.board ? 26 : 12;
    const { width, height } = this.legend.room;
    const padding = { paddingTopLeft: [24, margin + height], paddingBottomRight: [width + 24, margin] };
    this.map.fitBounds(bounds, { ...padding, maxZoom: 15, animate: false });
  }

  fitEveryone() {
    this.fit([...this.day.frame, ...this.waiting.map((dot) => dot.at)]);
  }

  bringIntoView(at) {
    if (this.map.getBounds().pad(-0.02).contains(at)) return;
    this.moved = true;
    this.map.panInside(at, { padding: [60, 60], animate: false });
  }

  // Picks a route, or lets go of the one that was picked.
  pick(name, reframe) {
    const picked = name === this.picked ? null : name;
    if (!this.link) return this.showRoute(picked, reframe);
    const route = this.day.routes.find((route) => route.name === picked);
    this.link.select(route ? "route" : "", route?.id ?? "");
    if (reframe) this.showRoute(picked, true);
  }

  // On the board a click on a patient selects them; elsewhere it picks their route.
  click(route, rows) {
    if (this.link && rows) this.link.selectAmong(rows);
    else if (route) this.pick(route.name);
  }

  showRoute(name, reframe) {
    const isNew = name !== this.picked;
    this.picked = name;
    const points = this.shownRoutes().flatMap((route) => route.legs.flat());
    if (reframe) this.fit(this.picked !== null && points.length ? points : undefined);
    if (isNew) this.drawShapes();
    this.drawMarksSoon();
  }

  shownRoutes() {
    return this.day.routes.filter((route) => this.picked === null || route.name === this.picked);
  }

  waitingStyle(score) {
    const [least, most] = [this.day.scale[0][0], this.day.scale.at(-1)[0]];
    const share = most > least ? (score - least) / (most - least) : 0.5;
    const radius = (3 + 3.5 * share) * (this.day.waiting.length > MOST_SHAPES ? 0.6 : 1);
    return { radius, color: "#56616d", weight: 1, fillColor: `hsl(46 100% ${90 - 36 * share}%)`, fillOpacity: 1 };
  }

  // One dot for each address, as large as its highest score. Larger dots come later, and so lie on top.
  byAddress(waiting) {
    const dots = new Map();
    for (const [at, score, label, lines, row] of [...waiting].sort((a, b) => b[1] - a[1])) {
      const dot = dots.get(String(at));
      if (!dot) dots.set(String(at), { at, label, lines: [...lines], rows: [row], ...this.waitingStyle(score) });
      else if (dot.rows.push(row) <= MOST_AT_ONE_ADDRESS) dot.lines.push(lines.join(" · "));
    }
    for (const dot of dots.values()) {
      const count = dot.rows.length;
      if (count > 1) dot.label += ` (+${count - 1})`;
      if (count > MOST_AT_ONE_ADDRESS) dot.lines.push(`+${count - MOST_AT_ONE_ADDRESS}`);
    }
    return [...dots.values()].reverse();
  }

  drawShapes() {
    const { routes, areas } = this.day;
    const count = this.waiting.length + routes.reduce((sum, route) => sum + route.stops.length, 0);
    const crowded = count > MOST_SHAPES;
    const renderer = crowded ? this.renderers.many : this.renderers.few;
    const following = (shape, style) => {
      this.restyles.push(() => shape.setStyle(style()));
      return shape.setStyle(style());
    };
    const add = (shape, lines, route, patients) => {
      const text = () => tooltip(route && patients ? this.progress.linesOf(lines, patients) : lines);
      if (lines?.length) shape.bindTooltip(text, { sticky: true });
      if (route || patients) shape.on("click", (event) => this.takes(event) && this.click(route, patients));
      shape.addTo(this.shapes);
    };
    this.shapes.clearLayers();
    this.restyles = [];
    (crowded ? this.renderers.few : this.renderers.many).remove();
    for (const [geometry, fillColor, lines] of areas) {
      const style = { renderer, fillColor, fillOpacity: 0.55, color: "#fff", weight: 1.2, className: "area" };
      add(L.geoJSON(geometry, style), lines);
    }
    const opacity = this.picked === null ? 1 : 0.45;
    for (const { at, lines, rows, ...style } of this.waiting) {
      const dot = L.circleMarker(at, { ...style, renderer, opacity, fillOpacity: opacity, className: "waiting" });
      add(dot, lines, null, rows);
    }
    const shown = this.shownRoutes();
    for (const route of routes.filter((route) => !shown.includes(route))) {
      add(L.polyline(route.legs, { renderer, color: route.colour, weight: 2, opacity: 0.2 }), route.lines, route);
    }
    const weight = this.picked !== null ? 4 : crowded ? 1.5 : 2.6;
    for (const route of shown) {
      add(L.polyline(route.legs, { renderer, color: "#fff", weight: weight + 2, opacity: 0.8 }), route.lines, route);
      const line = L.polyline(route.legs, { renderer, color: route.colour, weight, className: "route" });
      add(following(line, () => ({ dashArray: this.progress.isBroken(route.name) ? "2 7" : "" })), route.lines, route);
      for (const [at, , lines, patients] of route.stops) {
        const dot = following(L.circleMarker(at, { renderer }), () => this.progress.dotStyle(patients, route.colour));
        add(dot, lines, route, patients);
      }
    }
    this.legend.showPicked(this.picked);
  }

  // While a point is being placed, a click on anything is a click on the map.
  takes(event) {
    if (this.day.picking || this.link?.placing) return false;
    L.DomEvent.stopPropagation(event);
    return true;
  }

  // Redraws the marks once, however many changes of view come together.
  drawMarksSoon() {
    clearTimeout(this.marksTimer);
    this.marksTimer = setTimeout(() => this.day && this.drawMarks());
  }

  // Draws the marks in order of importance: each takes the room that the earlier ones have left.
  drawMarks() {
    const { marks, day, map, progress } = this;
    marks.clear();
    const pixels = map.getSize().x * map.getSize().y;
    const inView = (points) => points.filter((at) => marks.view.contains(at)).length;
    day.pins.forEach((pin) => marks.pin(pin));
    const onClick = (act) => (event) => this.takes(event) && act();
    const chosen = this.link?.locate() ?? {};
    if (this.link?.pin) marks.pin([this.link.pin, "?", "#c2410c"]);
    for (const site of day.sites) {
      marks.site(site, site.at === chosen.at, this.link && onClick(() => this.link.select(site.kind, site.id)));
    }
    const { broken, lastSeen } = this.base.words;
    for (const [name, at] of progress.broken) if (at) marks.broken(name, at, [name, broken, lastSeen]);

    const routes = this.shownRoutes();
    const stops = inView(routes.flatMap((route) => route.stops.map(([at]) => at)));
    const hasRoom = this.picked !== null || stops < pixels / PIXELS_FOR_A_STOP;
    const roomy = hasRoom && (this.picked !== null || stops < 40 || map.getZoom() >= 14);
    const size = roomy ? { size: 20, reach: 76 } : hasRoom ? { size: 15, reach: 17 } : { size: 9, reach: 0 };
    const clicker = (route, rows) => onClick(() => this.click(route, rows));
    const drawStop = (route, [at, number, lines, rows], size) =>
      marks.stop([at, number, progress.linesOf(lines, rows)], progress.stateOf(rows), route.colour, size, clicker(route, rows));
    if (chosen.stop) drawStop(chosen.route, chosen.stop, { size: 22, reach: 34, selected: true });
    else if (chosen.at && this.link.selected.kind === "patient") marks.ring(chosen.at);
    for (const route of routes) {
      for (const stop of route.stops) {
        // Calls in vain are few, and no dot could show them.
        const isInVain = ["absent", "refused"].includes(progress.stateOf(stop[3]));
        if (stop !== chosen.stop && (hasRoom || isInVain)) drawStop(route, stop, size);
      }
    }
    for (const [at, , , lines, patient] of this.picked === null && progress.states ? day.waiting : []) {
      const state = progress.stateOf([patient]);
      const stop = [at, "", progress.linesOf(lines, [patient])];
      if (state !== "pending") marks.stop(stop, state, "#4b5866", size, clicker(null, [patient]));
    }
    if (hasRoom) {
      for (const route of routes) route.legs.forEach((leg) => marks.arrow(leg, route.colour, roomy ? 15 : 11));
      for (const route of routes) marks.routeName(route, clicker(route));
    }
    const waiting = this.waiting.filter((dot) => marks.view.contains(dot.at)).reverse();
    if (waiting.length < pixels / PIXELS_FOR_A_SCORE) waiting.forEach((dot) => marks.score(dot, clicker(null, dot.rows)));
    this.legend.showOutside(this.picked === null ? day.waiting.length - inView(day.waiting.map(([at]) => at)) : 0);
    this.drawNames();
    map.getContainer().dataset.drawn = day.routes.length;
  }

  drawNames() {
    const { marks, day, map } = this;
    const hospitals = map.getZoom() < 11 ? [] : day.sites.filter((site) => site.kind === "hospital");
    hospitals.forEach((site) => marks.hospitalName(site));
    const leastRank = map.getZoom() < 10 ? 1 : map.getZoom() < 12.2 ? 2 : 3;
    this.base.places.filter((place) => place[2] <= leastRank).forEach((place) => marks.place(place));
    this.streets?.drawNames(marks);
  }
}
