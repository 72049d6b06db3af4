// Numbered stops, arrows and names. They are laid out anew for each view, so that none hides another.

function element(tag, className, text = "", parent = null) {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  parent?.append(made);
  return made;
}

function tooltip(lines) {
  const box = element("div", "tip");
  for (const line of lines) element("div", "", line, box).dir = "auto";
  return box;
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, pixels) {
  ruler.font = `700 ${pixels}px system-ui, sans-serif`;
  return Math.ceil(ruler.measureText(text).width);
}

// Where a mark may stand instead of on its point, nearest first.
const SHIFTS = [[0, 0]];
for (const radius of [4, 8, 12, 17, 24, 34, 46, 60, 76]) {
  const count = Math.max(8, Math.round(radius / 3));
  for (let step = 0; step < count; step++) {
    const angle = (2 * Math.PI * step) / count - Math.PI / 2;
    SHIFTS.push([radius * Math.cos(angle), radius * Math.sin(angle)]);
  }
}

class Marks {
  // Marks are plain elements: a Leaflet marker is a graphics layer of its own, and hundreds of those are slow.
  constructor(map) {
    this.map = map;
    this.panes = { names: this.pane("names", 300), marks: this.pane("marks", 600) }; // routes lie at 400
    this.leaders = L.layerGroup().addTo(map);
    this.leaderRenderer = L.svg({ pane: "shadowPane" });
    this.tip = L.tooltip({ offset: [10, 0] });
  }

  pane(name, zIndex) {
    const pane = this.map.createPane(name);
    pane.classList.add("leaflet-zoom-hide");
    pane.style.zIndex = zIndex;
    return pane;
  }

  clear() {
    Object.values(this.panes).forEach((pane) => pane.replaceChildren());
    this.leaders.clearLayers();
    this.tip.close();
    // The map fills its frame, so the page's coordinates are the map's.
    const controls = [...this.map.getContainer().querySelectorAll(".leaflet-control, .legend")];
    this.boxes = controls.map((node) => node.getBoundingClientRect()).map(({ x, y, width, height }) => (
      { x: x + width / 2, y: y + height / 2, width, height }
    ));
    this.view = this.map.getBounds();
    this.size = this.map.getSize();
  }

  isFree(x, y, width, height) {
    if (2 * Math.min(x, this.size.x - x) < width || 2 * Math.min(y, this.size.y - y) < height) return false;
    return !this.boxes.some(
      (box) => 2 * Math.abs(box.x - x) < box.width + width && 2 * Math.abs(box.y - y) < box.height + height,
    );
  }

  // A mark that finds no room within `reach` pixels is left out if `optional`, and otherwise overlaps.
  put(at, node, width, height, { reach = 0, optional = false, shifts = SHIFTS, lines, onClick, leader, z = 0 }) {
    if (!this.view.contains(at)) return false;
    const { x, y } = this.map.latLngToContainerPoint(at);
    const fits = ([dx, dy]) => Math.hypot(dx, dy) <= reach + 0.01 && this.isFree(x + dx, y + dy, width, height);
    const shift = shifts.find(fits);
    if (!shift && optional) return false;
    const [dx, dy] = shift ?? [0, 0];
    const centre = [x + dx, y + dy];
    this.boxes.push({ x: x + dx, y: y + dy, width, height });
    if (leader && Math.hypot(dx, dy) > height / 2) this.leader(at, centre, leader);

    const corner = this.map.containerPointToLayerPoint(centre).subtract([width / 2, height / 2]).round();
    node.classList.add("mark");
    node.style.cssText += `left:${corner.x}px;top:${corner.y}px;width:${width}px;height:${height}px;z-index:${z}`;
    this.panes[z < 0 ? "names" : "marks"].append(node);
    if (lines) this.explain(node, this.map.containerPointToLatLng(centre), lines);
    if (onClick) node.onclick = onClick;
    return true;
  }

  explain(node, at, lines) {
    node.classList.add("explained");
    node.onmouseenter = () => this.tip.setLatLng(at).setContent(tooltip(lines)).openOn(this.map);
    node.onmouseleave = () => this.tip.close();
  }

  leader(at, pixel, color) {
    const style = { renderer: this.leaderRenderer, color, weight: 1, interactive: false };
    L.polyline([at, this.map.containerPointToLatLng(pixel)], style).addTo(this.leaders);
  }

  site({ kind, at, badge, full, lines }, selected, onClick) {
    const node = siteBadge(kind, badge);
    node.classList.toggle("full", full);
    node.classList.toggle("selected", selected);
    this.put(at, node, textWidth(badge, 10) + 21, 17, { reach: 24, lines, onClick, leader: "#1b2733", z: 3 });
  }

  pin([at, label, colour, lines]) {
    const node = element("div", "stop pin", label);
    node.style.background = colour;
    this.put(at, node, Math.max(24, textWidth(label, 12) + 12), 24, { reach: 34, lines, leader: colour, z: 4 });
  }

  broken(name, at, lines) {
    this.put(at, brokenBadge(name), textWidth(name, 11) + 28, 20, { reach: 34, lines, leader: "#c8102e", z: 5 });
  }

  // Where there is no room, a stop stays a dot until the planner zooms in or picks its route.
  stop([at, number, lines], state, colour, { size, reach, selected = false }, onClick) {
    const node = stopBadge(state, number, colour);
    const options = { reach, optional: !selected, lines, onClick, leader: colour, z: selected ? 4 : 2 };
    const digits = node.textContent.length;
    node.classList.toggle("selected", selected);
    // A round dot has no room in its corners, so a longer number stretches it.
    this.put(at, node, digits > 1 ? Math.max(size, textWidth(node.textContent, 10) + 9) : size, size, options);
  }

  ring(at) {
    this.put(at, element("div", "ring selected"), 18, 18, { z: 4 });
  }

  // The name stands beside a stop, for those who cannot tell the colours apart.
  routeName({ name, colour, stops, lines }, onClick) {
    const node = element("div", "route-name", name);
    node.style.color = colour;
    const width = Math.min(90, textWidth(name, 10) + 9);
    const shifts = [[0, -17], [0, 17], [width / 2 + 10, 0], [-width / 2 - 10, 0]];
    const options = { reach: 60, optional: true, shifts, lines, onClick, z: 1 };
    stops.some(([at]) => this.put(at, node, width, 14, options));
  }

  arrow(leg, colour, size) {
    const points = leg.map((at) => this.map.latLngToContainerPoint(at));
    const lengths = points.slice(1).map((point, index) => point.distanceTo(points[index]));
    const total = lengths.reduce((sum, length) => sum + length, 0);
    if (total < 28) return;
    [0.5, 0.35, 0.65].some((share) => {
      let [index, left] = [0, total * share];
      while (left > lengths[index]) left -= lengths[index++];
      const heading = points[index + 1].subtract(points[index]);
      const at = this.map.containerPointToLatLng(points[index].add(heading.multiplyBy(left / lengths[index])));
      const node = element("div", "arrow");
      node.style.background = colour;
      node.style.rotate = `${Math.atan2(heading.y, heading.x)}rad`;
      return this.put(at, node, size, size, { optional: true });
    });
  }

  score({ at, label, lines, radius }, onClick) {
    const width = textWidth(label, 10) + 2;
    const shifts = [[radius + 1 + width / 2, 0], [-radius - 1 - width / 2, 0]];
    this.put(at, element("div", "score", label), width, 11, { reach: 60, optional: true, shifts, lines, onClick });
  }

  hospitalName({ at, lines: [name] }) {
    const options = { reach: 60, optional: true, shifts: [[0, -16], [0, 16]] };
    this.put(at, element("div", "hospital-name", name), Math.min(200, textWidth(name, 11) + 4), 14, options);
  }

  // Draws a street's name at a pixel and an angle, if there is room. A row of small boxes reserves that room.
  streetName(name, { x, y }, angle, width) {
    const count = Math.ceil(width / 10);
    const boxes = Array.from({ length: count }, (_, index) => {
      const along = 10 * (index + 0.5 - count / 2);
      return { x: x + along * Math.cos(angle), y: y + along * Math.sin(angle), width: 11, height: 11 };
    });
    if (!boxes.every((box) => this.isFree(box.x, box.y, box.width, box.height))) return false;
    this.boxes.push(...boxes);
    const node = element("div", "mark street-name", name, this.panes.marks);
    const corner = this.map.containerPointToLayerPoint([x - width / 2, y - 6]);
    node.dir = "auto";
    node.style.cssText = `left:${corner.x}px;top:${corner.y}px;width:${width}px;height:12px;rotate:${angle}rad`;
    return true;
  }

  place([lat, lon, rank, name]) {
    const node = element("div", `place rank-${rank}`, name);
    this.put([lat, lon], node, textWidth(name, rank === 1 ? 13 : 11) + 14, 20, { reach: 10, optional: true, z: -1 });
  }
}

function siteBadge(kind, text) {
  const node = element("div", `site ${kind}`);
  element("i", "", "", node);
  if (text) element("span", "", text, node);
  return node;
}
