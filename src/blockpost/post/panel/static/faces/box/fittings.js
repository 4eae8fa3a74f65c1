// The small controls of a frame or desk, which has dozens of them.

import { h } from "../../dom.js";
import { at, control, halo, lettering, turned } from "../../parts.js";
import { t } from "../../words.js";

/** One field of the frame: a column with a name plate. `children` are drawn in its own coordinates. */
export function field(name, width, height, label, ...children) {
  return h(
    "svg",
    { class: "bay", key: label, width, height, viewBox: `${-width / 2} 0 ${width} ${height}`, role: "group", "aria-label": label },
    h("rect", { class: "bay-plate", x: 2 - width / 2, y: 2, width: width - 4, height: 16, rx: 3 }),
    lettering(0, 14, name, { width: width - 10, kind: "dark" }),
    children,
  );
}

export function shortLever(face, { x, y, label, move, reversed, colour }) {
  const arm = h(
    "g",
    { class: "swing", style: turned(reversed ? 12 : -12) },
    h("rect", { class: `paint ${colour}`, x: -3.5, y: -36, width: 7, height: 36 }),
    h("rect", { x: -2.5, y: -50, width: 5, height: 14, rx: 2, fill: "url(#steel)" }),
  );
  const base = [h("path", { d: "M-13 10V-4Q0-12 13-4V10Z", fill: "url(#iron)", stroke: "#000" }), lettering(0, 7, reversed ? "R" : "N", { size: 10 })];
  return h("g", { transform: at(x, y + 52) }, control(face, { move, label, pressed: reversed }, halo(-14, -52, 28, 64), arm, base));
}

export function handle(face, { x, y, label, move, degrees, colour, pressed = degrees !== 0 }) {
  const bar = h("path", { class: `swing paint ${colour}`, d: "M-4 10V-10L0-16L4-10V10Z", style: turned(degrees) });
  const boss = h("circle", { r: 13, fill: "url(#brass)", stroke: "#0008" });
  const attributes = { "data-step": degrees };
  return h("g", { transform: at(x, y) }, control(face, { move, label, pressed, attributes }, halo(-17, -18, 34, 36), boss, bar));
}

export function push(face, { x, y, label, move, mark = "", colour = "black", r = 9 }) {
  const cap = [h("circle", { r: r + 2, fill: "url(#steel)" }), h("circle", { class: `paint ${colour}`, r }), lettering(0, 4, mark, { size: 11 })];
  return h("g", { transform: at(x, y) }, control(face, { move, label }, halo(-r - 5, -r - 5, 2 * r + 10, 2 * r + 10), cap));
}

const MARKS = { blue: "M-4 0H4", green: "M0-4V4", red: "M-3-3L3 3M-3 3L3-3" };

/** An indicator. White is plain, and each other colour has its own mark. */
export function indicator({ x, y, label, colour }) {
  const name = `${label}: ${t(colour)}`;
  return h(
    "g",
    { transform: at(x, y), role: "img", "aria-label": name },
    h("title", null, name),
    h("rect", { class: `paint ${colour}`, x: -8, y: -6, width: 16, height: 12, rx: 2 }),
    MARKS[colour] && h("path", { d: MARKS[colour], stroke: "#fff", "stroke-width": 2 }),
  );
}
