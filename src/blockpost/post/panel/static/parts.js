// The ironmongery that faces are made of. Every control works by keyboard, has a name, and shows
// its state by shape or lettering as well as by colour.

import { classes, h } from "./dom.js";
import { t } from "./words.js";

const PAINT = {
  red: "#c4261d",
  white: "#fbf8ee",
  green: "#2fae5b",
  yellow: "#f2c12e",
  violet: "#9a5fd0",
  blue: "#2a5aa8",
  black: "#26282b",
  off: "#33363a",
};
const LAMP_MARKS = { red: "M-.55 0H.55", green: "M0-.55V.55", yellow: "M-.4.4L.4-.4", violet: "M-.4-.4L.4.4M-.4.4L.4-.4" };

export const at = (x, y) => `translate(${x} ${y})`;
export const turned = (degrees) => ({ transform: `rotate(${degrees}deg)` });

export function drawing(width, height, label, ...children) {
  return h("svg", { class: "drawing", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": label }, children);
}

/** A drawing with its papers and buttons: beside it where there is room, and otherwise below. */
export function beside(picture, ...rest) {
  return h("div", { class: "beside" }, picture, h("div", { class: "aside" }, rest));
}

/** Whether the guide asks for this move now. */
export function advised(face, move) {
  const wanted = face.advice?.move;
  if (!wanted || !move) return false;
  const toward = move.toward ?? face.toward;
  if (toward && wanted.toward && wanted.toward !== toward) return false;
  return Object.entries(move).every(([name, value]) => name === "toward" || !value || wanted[name] === value);
}

/** The move to send: a lit control also carries what the guide knows, such as the train. */
export function completed(face, move) {
  const given = Object.fromEntries(Object.entries(move).filter(([, value]) => value));
  return advised(face, move) ? { ...face.advice.move, ...given } : given;
}

function operable(face, { move, label, pressed, act, lit = advised(face, move) }, kind) {
  return {
    class: classes(kind, lit && "lit"),
    "aria-label": label,
    "aria-pressed": pressed,
    "aria-describedby": lit ? "guide-text" : null,
    "data-do": move?.do,
    onclick: act ?? (() => face.send(completed(face, move))),
  };
}

/** Make a drawing a button. `act` replaces sending `move`, and `lit` overrides the guide. */
export function control(face, options, ...children) {
  const attributes = operable(face, options, "control");
  const onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    if (!event.repeat) attributes.onclick();
  };
  const all = { ...attributes, role: "button", tabindex: 0, onkeydown, ...options.attributes };
  return h("g", all, h("title", null, options.label), children);
}

export function button(face, options, ...children) {
  return h("button", { type: "button", title: options.title, ...operable(face, options, options.kind) }, children);
}

/** The area that takes a finger, and on which focus and the guide are shown. */
export function halo(x, y, width, height) {
  return h("rect", { class: "halo", x, y, width, height, rx: 8 });
}

/** Centred lettering, squeezed if it would not fit in `width`. */
export function lettering(x, y, text, { width = 0, size = 11, kind = "light" } = {}) {
  const tight = width && String(text).length * size * 0.56 > width;
  const fit = tight ? { textLength: width, lengthAdjust: "spacingAndGlyphs" } : {};
  return h("text", { x, y, class: `lettering ${kind}`, "font-size": size, "aria-hidden": true, ...fit }, text);
}

/** Lettering on up to two lines. */
export function caption(x, y, text, width, kind = "light") {
  const spaces = [...text.matchAll(/ /g)].map((space) => space.index);
  const middle = text.length / 2;
  const cut = spaces.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))[0];
  const lines = cut && text.length * 6 > width ? [text.slice(0, cut), text.slice(cut + 1)] : [text];
  return lines.map((line, row) => lettering(x, y + 12 * row, line, { width, size: 10.5, kind }));
}

export function plate({ x, y, width, text }) {
  return h(
    "g",
    { transform: at(x, y), role: "img", "aria-label": text },
    h("rect", { x: -width / 2, y: -10, width, height: 20, rx: 4, fill: "url(#enamel)", stroke: "#1b2b4a" }),
    lettering(0, 4, text, { width: width - 10, kind: "dark" }),
  );
}

export function lever(face, { x, y, label, reversed, move, colour = "red", number = "", ...options }) {
  const handle = h(
    "g",
    { class: "swing", style: turned(reversed ? 13 : -13) },
    h("rect", { x: -4.5, y: -92, width: 9, height: 92, fill: PAINT[colour], stroke: "#0007" }),
    h("path", { d: "M-3-92L-4.5-120Q0-126 4.5-120L3-92Z", fill: "url(#steel)", stroke: "#0007" }),
    h("path", { d: "M4-90L11-96L12-116", fill: "none", stroke: "#aeb4ba", "stroke-width": 2.5 }),
    h("ellipse", { cy: -68, rx: 10, ry: 12, fill: "url(#brass)", stroke: "#0008" }),
    lettering(0, -64, number, { width: 16, kind: "dark" }),
  );
  return h(
    "g",
    { transform: at(x, y + 128) },
    control(
      face,
      { move, label, pressed: Boolean(reversed), ...options },
      halo(-32, -128, 64, 170),
      handle,
      h("path", { d: "M-28 10V-10Q0-28 28-10V10Z", fill: "url(#iron)", stroke: "#000" }),
      lettering(0, 3, reversed ? t("reversed") : t("normal"), { width: 50, size: 9.5 }),
      caption(0, 24, label, 62),
    ),
  );
}

export function plunger(face, { x, y, label, move, down = false, text = label, ...options }) {
  return h(
    "g",
    { transform: at(x, y) },
    control(
      face,
      { move, label, pressed: down || undefined, ...options },
      halo(-30, -24, 60, text ? 70 : 48),
      h("circle", { r: 19, fill: "url(#brass)", stroke: "#0008" }),
      h("circle", { class: "cap", r: down ? 10 : 13, fill: "url(#iron)", stroke: "#000" }),
      text && caption(0, 32, text, 70),
    ),
  );
}

/** A crank, which spins while `turning`. */
export function crank(face, { x, y, label, text = label, turning = false, ...options }) {
  return h(
    "g",
    { transform: at(x, y) },
    control(
      face,
      { label, ...options },
      halo(-32, -28, 64, 76),
      h("circle", { r: 14, fill: "url(#iron)", stroke: "#000" }),
      h(
        "g",
        { class: classes(turning && "cranking") },
        h("path", { d: "M-4-4L16-18L20-13L3 5Z", fill: "url(#brass)", stroke: "#0009" }),
        h("circle", { r: 6, fill: "url(#brass)", stroke: "#0009" }),
        h("circle", { cx: 18, cy: -15, r: 8, fill: "#c58a4e", stroke: "#2c190b" }),
      ),
      caption(0, 32, text, 70),
    ),
  );
}

/** An instrument's case, with its mouldings and screws. `paint` is one of the gradients. */
export function cabinet({ x, y, width, height, paint }) {
  const screws = [11, width - 11].flatMap((cx) => [18, height - 16].map((cy) => h("circle", { cx, cy, r: 2.4, fill: "url(#brass)" })));
  return h(
    "g",
    { transform: at(x, y) },
    h("rect", { x: 4, y: 6, width, height, rx: 6, fill: "#0006" }),
    h("rect", { width, height, rx: 5, fill: `url(#${paint})`, stroke: "#000a" }),
    h("rect", { x: 5, y: 12, width: width - 10, height: height - 22, rx: 3, fill: "#0002", stroke: "#fff2" }),
    [0, height - 7].map((top) => h("rect", { x: -5, y: top, width: width + 10, height: 8, rx: 3, fill: `url(#${paint})`, stroke: "#000a" })),
    screws,
  );
}

export function seal(face, { x, y, label, intact, move, ...options }) {
  const name = `${label} (${intact ? t("sealed") : t("seal broken")})`;
  const wire = intact ? "M0-13C-9-8-7 0 0 3C7 0 9-8 0-13" : "M0-13C-8-10-9-5-11-1M0-13C7-10 9-7 8-3";
  const lead = { cx: intact ? 0 : 7, cy: intact ? 6 : 11, rx: 7, ry: intact ? 7 : 3.5 };
  return h(
    "g",
    { transform: at(x, y) },
    control(
      face,
      { move, label: name, ...options },
      halo(-17, -18, 34, 36),
      h("circle", { cy: -13, r: 2.5, fill: "url(#brass)" }),
      h("path", { d: wire, fill: "none", stroke: "#e2d3ab", "stroke-width": 1.3 }),
      h("ellipse", { ...lead, fill: "#8d949b", stroke: "#3d4246" }),
      intact && h("circle", { cy: 6, r: 3.5, fill: "none", stroke: "#5a6167" }),
    ),
  );
}

export function key(face, { x, y, label, turned: isTurned, move }) {
  return h(
    "g",
    { transform: at(x, y) },
    control(
      face,
      { move, label, pressed: Boolean(isTurned) },
      halo(-30, -22, 60, 66),
      h("circle", { r: 16, fill: "url(#brass)", stroke: "#0008" }),
      h(
        "g",
        { class: "swing", style: turned(isTurned ? 90 : 0) },
        h("rect", { x: -4, y: -19, width: 8, height: 38, rx: 4, fill: "url(#steel)", stroke: "#000" }),
      ),
      caption(0, 31, label, 70),
    ),
  );
}

/** A block window. Red is also barred, so that it does not rest on colour. */
export function pane({ x, y, label, colour }) {
  return h(
    "g",
    { transform: at(x, y), role: "img", "aria-label": `${label}: ${t(colour)}` },
    h("title", null, `${label}: ${t(colour)}`),
    h("circle", { r: 21, fill: "url(#brass)", stroke: "#0009" }),
    h("circle", { class: "tint", r: 16, fill: PAINT[colour], stroke: "#0009" }),
    colour === "red" && h("rect", { x: -11, y: -2.5, width: 22, height: 5, rx: 1, fill: "#4a0b07" }),
    h("path", { d: "M-12-5A13 13 0 0 1 2-13", fill: "none", stroke: "#fff9", "stroke-width": 2 }),
  );
}

export function lamp({ x, y, label, colour, r = 9 }) {
  const mark = LAMP_MARKS[colour];
  return h(
    "g",
    { transform: at(x, y), role: "img", "aria-label": `${label}: ${t(colour)}` },
    h("title", null, `${label}: ${t(colour)}`),
    colour !== "off" && h("circle", { r: r * 1.6, fill: PAINT[colour], opacity: 0.25 }),
    h("circle", { r, fill: PAINT[colour], stroke: "#000" }),
    mark && h("path", { d: mark, transform: `scale(${r})`, stroke: "#000b", "stroke-width": 0.24 }),
  );
}

/** A semaphore. Its arm rises to show proceed, or drops if `lower`, as in France. */
export function semaphore({ x, y, label, open, flip = false, lower = false }) {
  const name = `${label}: ${open ? t("open") : t("at stop")}`;
  return h(
    "g",
    { transform: `${at(x, y)} scale(${flip ? -1 : 1} 1)`, role: "img", "aria-label": name },
    h("title", null, name),
    h("path", { d: "M-3 0L-2-86L0-92L2-86L3 0Z", fill: "#d9d6cb", stroke: "#333" }),
    h("circle", { cx: -7, cy: -62, r: 4.5, fill: open ? PAINT.green : PAINT.red, stroke: "#111" }),
    h(
      "g",
      { transform: at(0, -76) },
      h(
        "g",
        { class: "swing slow", style: turned(open ? (lower ? 75 : -45) : 0) },
        h("rect", { x: -6, y: -4.5, width: 42, height: 9, fill: PAINT.red, stroke: "#300" }),
        h("rect", { x: 23, y: -4, width: 6, height: 8, fill: PAINT.white }),
        h("circle", { r: 2, fill: "#222" }),
      ),
    ),
  );
}

/** A bell dome, which shakes and flashes while `ringing`. */
export function gong({ x, y, label, ringing }) {
  return h(
    "g",
    { transform: at(x, y), role: "img", "aria-label": ringing ? t("{bell} is ringing", { bell: label }) : label },
    h("rect", { x: -3, y: -4, width: 6, height: 14, fill: "#222" }),
    h(
      "g",
      { class: classes("gong", ringing && "ringing") },
      h("path", { class: "rays", d: "M-34-14l-9-5M-26-27l-7-8M34-14l9-5M26-27l7-8" }),
      h("path", { d: "M-26 2A26 26 0 0 1 26 2Z", fill: "url(#brass)", stroke: "#0009" }),
      h("circle", { cy: -25, r: 3.5, fill: "url(#brass)", stroke: "#0009" }),
    ),
  );
}

const GRADIENTS = {
  wood: ["#7b4a26", "#5f3519", "#6d3f1f"],
  brass: ["#f6e29b", "#c9a03f", "#8a6620"],
  iron: ["#4b5157", "#2a2e32", "#17191b"],
  steel: ["#f4f6f8", "#aab1b8", "#6f767d"],
  enamel: ["#ffffff", "#f5f1e4", "#e2dcc8"],
  case: ["#4d6b57", "#37503f", "#2a3e31"],
};

/** The paints, defined once for all the drawings of a page. */
export const paints = h(
  "svg",
  { class: "paints", key: "paints", "aria-hidden": true },
  Object.entries(GRADIENTS).map(([id, colours]) =>
    h(
      "linearGradient",
      { id, x2: 0.7, y2: 1 },
      colours.map((colour, index) => h("stop", { offset: index / 2, "stop-color": colour })),
    ),
  ),
);
