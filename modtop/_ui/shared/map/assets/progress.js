// What the crews have reported, as progress.py sends it. The states differ in shape, and not only in colour.

const STATES = { d: "done", a: "absent", r: "refused" };

class Progress {
  constructor({ states, broken }, words) {
    Object.assign(this, { states, broken, words });
  }

  // A household is done once any member is and none is awaited.
  stateOf(patients) {
    const states = patients.map((index) => STATES[this.states[index]] ?? "pending");
    return ["pending", "done"].find((state) => states.includes(state)) ?? states[0];
  }

  isBroken(name) {
    return this.broken.some(([other]) => other === name);
  }

  // A tooltip's lines, with the state unless they say it already.
  linesOf(lines, patients) {
    const state = this.stateOf(patients);
    return state === "pending" || lines.at(-1).endsWith(this.words[state]) ? lines : [...lines, this.words[state]];
  }

  // For the dot that stands for a stop where there is no room for its mark.
  dotStyle(patients, color) {
    const isPending = this.stateOf(patients) === "pending";
    return { radius: 2.6, stroke: !isPending, weight: 1, color, fillColor: isPending ? color : "#fff", fillOpacity: 1 };
  }

  // The legend's rows, for the states that the day has.
  legendRows() {
    const rows = [];
    if (this.states) rows.push([stopBadge("pending", 1, "#4b5866"), this.words.pending]);
    if (/d/.test(this.states)) rows.push([stopBadge("done", 0, "#4b5866"), this.words.done]);
    if (/[ar]/.test(this.states)) rows.push([stopBadge("absent"), this.words.inVain]);
    if (this.broken.length) rows.push([brokenBadge(""), this.words.broken]);
    return rows;
  }
}

function stopBadge(state, number, colour) {
  const node = element("div", `stop ${state}`, state === "pending" ? number : "");
  if (colour) node.style.setProperty("--route", colour);
  return node;
}

function brokenBadge(name) {
  const node = element("div", "broken");
  element("i", "", "!", node);
  if (name) element("span", "", name, node);
  return node;
}
