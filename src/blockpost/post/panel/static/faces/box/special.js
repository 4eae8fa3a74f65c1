// What only some boxes have: wrong-line handles, and the desk of a hump.

import { classes, h } from "../../dom.js";
import { at, button, drawing, lamp, lettering } from "../../parts.js";
import { t } from "../../words.js";
import { handle } from "./fittings.js";

function wrongLine(face, [toward, line]) {
  const name = face.name(toward);
  const make = (move, text, pressed) => button(face, { move: { ...move, toward }, pressed }, text);
  const handles = { "wrong-line-arrival": t("Arrival handle"), "wrong-line-departure": t("Departure handle") };
  return h(
    "div",
    { class: "shelf", key: toward, role: "group", "aria-label": t("Wrong line, {name}", { name }) },
    h("b", null, t("Wrong line, {name}", { name })),
    make({ do: "wrong-line-order", code: line.closed ? "end" : "start" }, t("Own track closed"), line.closed),
    Object.entries(handles).map(([part, text]) => [
      make({ do: "wrong-line-handle", part }, line.free.includes(part) ? text : `⊠ ${text}`, line.reversed.includes(part)),
      line.locked && button(face, { move: { do: "press-sealed", part, toward }, label: t("Emergency button {part}", { part }) }, t("Seal")),
    ]),
    make({ do: "wrong-line-call", code: "ask" }, t("Ask for the track")),
    make({ do: "wrong-line-call", code: "offer" }, t("Offer the train")),
    make({ do: "wrong-line-call", code: "end" }, t("Give it back")),
    line.request && [h("i", { lang: "fr" }, `« ${line.request} »`), make({ do: "wrong-line-answer" }, t("Agree"))],
  );
}

export const wrongLines = (face) => Object.entries(face.side.wrong_lines).map((each) => wrongLine(face, each));

const STEP = 86;
const ROW = 38;

/** Where each point and siding stands: sidings in a column, and each point between its two legs. */
function placed(forks, node, depth, places) {
  const legs = forks[node] && Object.values(forks[node]).map((leg) => placed(forks, leg, depth + 1, places));
  const last = Math.ceil(Math.log2(Object.keys(forks).length + 1));
  places[node] = legs ? [70 + STEP * depth, (legs[0][1] + legs[1][1]) / 2] : [50 + STEP * last, ROW * (node - 0.4)];
  return places[node];
}

function fork(face, yard, places, part) {
  const [x, y] = places[part];
  const legs = Object.entries(yard.forks[part]).map(([leg, next]) => {
    const state = yard.points[part] === leg && (yard.occupied.includes(part) ? "occupied" : "set");
    return h("path", { class: classes("road", state), d: `M${x} ${y}L${x + 44} ${places[next][1]}H${places[next][0]}` });
  });
  const reversed = yard.points[part] !== "normal";
  const options = { x, y, label: t("Point {part}", { part }), degrees: reversed ? 125 : 55, pressed: reversed, colour: "black" };
  return [legs, handle(face, { ...options, move: { do: "throw-point", part } }), lettering(x - 22, y - 9, part)];
}

function siding(yard, places, [number, cuts]) {
  const [x, y] = places[number];
  const astray = yard.astray.includes(Number(number));
  return h(
    "g",
    { transform: at(x, y) },
    h("path", { class: "road", d: "M0 0H150m0-6v12" }),
    lettering(75, -6, cuts.slice(-4).join(" "), { width: 140, size: 10 }),
    lettering(163, 4, number, { size: 12 }),
    lamp({ x: 182, y: 0, r: 5, colour: astray ? "red" : "off", label: t("A cut astray in siding {number}", { number }) }),
  );
}

export function hump(face) {
  const yard = face.side.hump;
  if (!yard) return null;
  const places = {};
  const [x, y] = placed(yard.forks, "h1", 0, places);
  const sidings = Object.entries(yard.sorted);
  const open = face.view.signals.hump === "clear";
  const rake = yard.rake ? t("Rake {rake}: cuts for sidings {cuts}", { rake: yard.rake, cuts: yard.cuts.join(", ") }) : t("No rake at the hump");
  return h(
    "div",
    { class: "tco hump" },
    drawing(
      places[1][0] + 196,
      ROW * sidings.length + 6,
      t("Hump"),
      h("path", { class: "road", d: `M4 ${y}H${x}` }),
      lamp({ x: 16, y: y - 14, r: 6, colour: open ? "green" : "red", label: t("Hump signal") }),
      sidings.map((each) => siding(yard, places, each)),
      Object.keys(yard.forks).map((part) => fork(face, yard, places, part)),
    ),
    h(
      "div",
      { class: "shelf" },
      h("span", null, rake),
      button(face, { move: { do: "hump-list" }, pressed: yard.listed }, t("Set up the cuts")),
      yard.fitted && button(face, { move: { do: "hump-automatic" }, pressed: yard.automatic }, t("Automatic sorting")),
      button(face, { move: { do: "hump-signal" }, pressed: yard.open }, t("Hump signal")),
    ),
  );
}
