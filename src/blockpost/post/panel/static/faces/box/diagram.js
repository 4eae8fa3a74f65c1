// The illuminated diagram (TCO). A route that is set is a thick white line, and an occupied track is
// red and dashed. A mechanical box has only a painted plan, and what can be seen from its window.

import { classes, h } from "../../dom.js";
import { at, drawing, lamp, lettering } from "../../parts.js";
import { t } from "../../words.js";

const DX = 74;
const DY = 34;
const GAP = 13;

const node = (end) => end.split(".")[0];
const scaled = ([x, y]) => [x * DX, y * DY];
const toward = ([x, y], [u, v], by) => {
  const part = by / (Math.hypot(u - x, v - y) || 1);
  return [x + (u - x) * part, y + (v - y) * part];
};

/** Whether a piece of track leaves a point by a leg that is not known to be set. */
function open(side, end) {
  const [name, leg] = end.split(".");
  const point = side.points[name];
  return !side.dark && Boolean(leg) && leg !== "toe" && (point.by_hand || point.detected) !== leg;
}

function piece(side, { ends, start, stop, routes }) {
  const whole = [scaled(start), scaled(stop)];
  const [from, to] = whole.map((place, n) => (open(side, ends[n]) ? toward(place, whole[1 - n], GAP) : place));
  const made = routes.map((name) => side.routes[name]).filter((route) => !["normal", "formed"].includes(route.stage) || route.secured || route.train);
  const joined = !ends.some((end) => open(side, end));
  const shunted = ends.some((end) => end.includes(".") && side.circuits[side.points[node(end)].circuit]);
  const occupied = made.some((route) => route.train === "on") || (shunted && joined);
  const state = side.dark ? "" : occupied ? "occupied" : made.length ? "set" : "";
  const buffer = ends[1] === "buffer" ? `m0-6v12` : "";
  return h("path", { class: classes("road", state), d: `M${from}L${to}${buffer}` });
}

function track(face, number) {
  const { side } = face;
  const [from, to] = ["a", "b"].map((end) => side.sketch.pieces.some(({ ends }) => ends.includes(number + end)));
  const [[left, y], [right]] = ["a", "b"].map((end) => scaled(side.sketch.places[number + end]));
  const visit = side.trains.find((each) => each.track === number && each.inside !== null);
  const occupied = !side.dark && (side.circuits[`t${number}`] || Boolean(visit));
  const set = !side.dark && Object.values(side.routes).some((route) => route.kind === "arrival" && route.track === number && route.showing);
  const label = occupied ? t("Track {number}: occupied", { number }) : t("Track {number}: clear", { number });
  return h(
    "g",
    { role: "img", "aria-label": side.dark ? t("Track {number}", { number }) : label },
    h("path", { class: classes("road", occupied ? "occupied" : set && "set"), d: `M${left} ${y}H${right}${from ? "" : `M${left} ${y - 6}v12`}${to ? "" : `M${right} ${y - 6}v12`}` }),
    h("rect", { class: "label", x: visit ? -42 : -11, y: y - 9, width: visit ? 84 : 22, height: 18, rx: 4 }),
    lettering(0, y + 4, visit ? `${number} · ${visit.train}` : number, { width: 78, size: 12 }),
  );
}

function signal(face, [name, end]) {
  const { side } = face;
  const [x, y] = scaled(side.sketch.places[end]);
  const heading = Math.sign(x) * (end in side.sketch.lines ? -1 : 1);
  const colour = side.dark ? "off" : face.view.signals[name] && face.view.signals[name] !== "stop" ? "green" : "red";
  return h(
    "g",
    { transform: at(x - 8 * heading, y - 12) },
    h("path", { class: "post", d: `M0 0H${-15 * heading}m0-4v8` }),
    lamp({ x: 0, y: 0, r: 5.5, colour, label: t("Signal {name}", { name }) }),
  );
}

function name(face, place, [x, y]) {
  const { lines } = face.side.sketch;
  const point = face.side.points[place];
  if (point) {
    const mark = point.clamped ? " ⊓" : point.detected || face.side.dark ? "" : " ?";
    return lettering(x, y + 16, place + mark, { size: 11, kind: mark ? "warned" : "light" });
  }
  if (/^\d+[ab]$/.test(place)) return null;
  const outward = place.startsWith("to-") === x > 0;
  const arrow = place.startsWith("line-") || !(place in lines) ? "" : outward ? "→" : "←";
  const text = place in lines ? face.name(lines[place]) : place;
  return lettering(x + Math.sign(x) * 52, y + 4, x > 0 ? `${arrow} ${text}` : `${text} ${arrow}`, { width: 94, size: 12 });
}

function pedals(side) {
  const worked = Object.entries(side.routes).filter(([, route]) => route.pedal && !side.dark);
  return worked.map(([part]) => {
    const [x, y] = scaled(side.sketch.places[side.sketch.ends[part]]);
    return lamp({ x, y: y + 11, r: 4, colour: "green", label: t("Pedal of route {part}", { part }) });
  });
}

export function diagram(face) {
  const { side } = face;
  const places = Object.entries(side.sketch.places).map(([place, where]) => [place, scaled(where)]);
  const [xs, ys] = [0, 1].map((axis) => places.map(([, where]) => where[axis]));
  const left = Math.min(...xs, -2 * DX) - 108;
  const top = Math.min(...ys) - 26;
  const numbers = [...new Set(places.filter(([place]) => /^\d+[ab]$/.test(place)).map(([place]) => parseInt(place)))];
  const [width, height] = [Math.max(...xs, 2 * DX) + 108 - left, Math.max(...ys) + 24 - top];
  const drawn = drawing(
    width,
    height,
    t("Illuminated diagram"),
    h(
      "g",
      { transform: at(-left, -top) },
      side.sketch.pieces.map((each) => piece(side, each)),
      numbers.map((number) => track(face, number)),
      places.map(([place, where]) => name(face, place, where)),
      Object.entries(side.sketch.starts).map((each) => signal(face, each)),
      pedals(side),
    ),
  );
  const lost = side.lost && h("span", { class: "tag" }, "⚠ ", t("Lost-command lamp out"));
  return h("div", { class: classes("tco", side.dark && "dark"), style: { flexBasis: `${width}px` } }, drawn, lost);
}
