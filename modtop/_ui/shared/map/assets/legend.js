// The legend, which is also the way to pick out one route.

const LEGEND_WIDTH = 180;

class Legend {
  constructor(map, base, onPick, onShowEveryone) {
    Object.assign(this, { words: base.words, onPick });
    this.outside = element("button", "hint outside");
    this.outside.onclick = onShowEveryone;
    this.box = element("details", "legend", "", map.getContainer());
    this.box.dir = base.rightToLeft ? "rtl" : "ltr";
    L.DomEvent.disableClickPropagation(this.box).disableScrollPropagation(this.box);
    element("summary", "", this.words.legend, this.box);
    this.body = element("div", "legend-body", "", this.box);
  }

  // What the first view must leave free. On the board the legend is a strip, since the routes have a list of their own.
  get room() {
    if (this.isStrip) return { width: 0, height: this.box.offsetHeight };
    return { width: this.box.open ? LEGEND_WIDTH : 0, height: 0 };
  }

  draw(day, waitingStyle) {
    this.body.replaceChildren();
    this.buttons = new Map();
    this.isStrip = Boolean(day.board);
    if (day.routes.length && !this.isStrip) this.drawRoutes(day.routes);
    this.states = element("div", "states", "", this.body);
    this.row(siteBadge("hospital"), this.words.hospital);
    this.row(siteBadge("depot"), this.words.depot);
    if (day.scale.length) this.drawScale(day, waitingStyle);
    for (const [colour, text] of day.legend) {
      const swatch = element("span", "swatch");
      swatch.style.background = colour;
      this.row(swatch, text);
    }
  }

  drawRoutes(routes) {
    this.hint = element("button", "hint", "", this.body);
    this.hint.onclick = () => this.onPick(null);
    const list = element("div", "routes", "", this.body);
    for (const route of routes) {
      const button = element("button", "row", "", list);
      element("bdi", "chip", route.name, button).style.background = route.colour;
      element("span", "", route.summary, button);
      button.onclick = () => this.onPick(route.name);
      this.buttons.set(route.name, button);
    }
  }

  drawScale(day, waitingStyle) {
    element("div", "title", day.waitingTitle, this.body);
    const row = element("div", "row", "", this.body);
    for (const [score, text] of day.scale) {
      const { radius, fillColor } = waitingStyle(score);
      const dot = element("span", "dot", "", row);
      dot.style.width = dot.style.height = `${2 * radius}px`;
      dot.style.background = fillColor;
      element("span", "", text, row);
    }
    this.body.append(this.outside);
  }

  showOutside(count) {
    this.outside.textContent = count ? this.words.outside.replace("{count}", count) : "";
  }

  showProgress(progress) {
    this.states.replaceChildren();
    for (const [symbol, text] of progress.legendRows()) this.row(symbol, text, this.states);
    for (const [name, button] of this.buttons) button.classList.toggle("out", progress.isBroken(name));
  }

  row(symbol, text, parent = this.body) {
    const row = element("div", "row", "", parent);
    row.append(symbol);
    element("bdi", "", text, row);
  }

  showPicked(picked) {
    if (!this.buttons.size) return;
    this.hint.textContent = picked === null ? this.words.pickRoute : this.words.allRoutes;
    this.hint.disabled = picked === null;
    for (const [name, button] of this.buttons) button.setAttribute("aria-pressed", name === picked);
  }
}
