// The levers, handles or keys of each way of working.

import { h } from "../../dom.js";
import { lettering } from "../../parts.js";
import { t } from "../../words.js";
import { field, handle, indicator, push, shortLever } from "./fittings.js";

const STAGES = ["normal", "formed", "set", "open", "warned"];
const DEGREES = [0, 30, 90, 120];
const HEIGHT = { lever: 112, handle: 86 };

const has = (face, move) => face.side.moves.includes(move);
const hasLevers = (face) => has(face, "bolt-point");
const height = (face) => (hasLevers(face) ? (face.side.power ? HEIGHT.lever : HEIGHT.handle) : HEIGHT.handle);

/** A lever or a handle, whichever this box has, with two positions. */
function twoWay(face, x, { label, reversed, forth, back, part, colour }) {
  const options = { x, label, colour, move: { do: reversed ? back : forth, part } };
  if (hasLevers(face)) return shortLever(face, { ...options, y: 20, reversed });
  return handle(face, { ...options, y: 39, degrees: reversed ? 80 : 0 });
}

/** Spread a field's small fittings along its foot. Each is a function of its place. */
function foot(face, fittings) {
  const kept = fittings.filter(Boolean);
  return kept.map((fitting, n) => fitting({ x: 23 * (n - (kept.length - 1) / 2), y: height(face) - 14 }));
}

function taster(face, part) {
  const label = t("Taster of {part}", { part });
  return has(face, "press-taster") && ((place) => push(face, { ...place, label, mark: "T", r: 7, move: { do: "press-taster", part } }));
}

function pointField(face, [part, point]) {
  const lock = point.bolted !== null;
  const shown = (label, colour) => (place) => indicator({ ...place, label, colour });
  const missing = ["route-handles", "all-relay"].includes(face.side.working) ? "red" : "blue";
  const detection = shown(t("Detection of point {part}", { part }), point.detected === point.lever ? "white" : missing);
  const name = point.ammeter === "brake" || point.ammeter === "running" ? `${part} ⚡` : part;
  return field(
    name,
    has(face, "press-taster") ? 74 : lock ? 62 : 44,
    height(face),
    t("Field of point {part}", { part }),
    twoWay(face, lock ? -15 : 0, { label: t("Point {part}", { part }), reversed: point.lever !== "normal", forth: "throw-point", back: "throw-point", part, colour: "black" }),
    lock && twoWay(face, 15, { label: t("Lock of point {part}", { part }), reversed: point.bolted, forth: "bolt-point", back: "unbolt-point", part, colour: "blue" }),
    face.side.power && foot(face, [detection, taster(face, part), has(face, "press-taster") && shown(t("Lever lock of point {part}", { part }), point.window)]),
  );
}

function separateControls(face, part, route, stage) {
  const distant = has(face, "clear-distant") && route.kind === "arrival";
  const step = hasLevers(face) ? 29 : 35;
  const controls = [
    { label: t("Route {part}", { part }), reversed: stage >= 2, forth: "lock-route", back: "unlock-route", colour: "green" },
    { label: t("Signal of route {part}", { part }), reversed: stage >= 3, forth: "clear-signal", back: "replace-signal", colour: "red" },
    distant && { label: t("Distant of route {part}", { part }), reversed: stage >= 4, forth: "clear-distant", back: "replace-distant", colour: "yellow" },
  ].filter(Boolean);
  return controls.map((each, n) => twoWay(face, step * (n - (controls.length - 1) / 2), { ...each, part }));
}

function routeSignalHandle(face, part, stage) {
  const forth = ["form-route", "lock-route", "clear-signal", "clear-signal"][stage];
  const label = t("Handle of route {part}, at {degrees}°", { part, degrees: DEGREES[stage] });
  return [
    handle(face, { x: -15, y: 39, label, degrees: DEGREES[stage], colour: ["black", "blue", "green", "red"][stage], move: { do: forth, part } }),
    push(face, { x: 19, y: 34, label: t("Turn back the handle of route {part}", { part }), mark: "↺", move: { do: stage > 2 ? "replace-signal" : "unlock-route", part } }),
    lettering(20, 58, `${DEGREES[stage]}°`, { size: 10 }),
  ];
}

function routeKeys(face, part, route, stage) {
  const colour = stage || route.stored ? "yellow" : "green";
  return [
    push(face, { x: -14, y: 39, r: 12, colour, mark: stage ? "●" : "", label: t("Route {part}", { part }), move: { do: "command-route", part } }),
    push(face, { x: 20, y: 39, r: 8, mark: "×", label: t("Cancel route {part}", { part }), move: { do: "unlock-route", part } }),
  ];
}

function routeField(face, [part, route]) {
  const stage = STAGES.indexOf(route.stage);
  const controls = has(face, "command-route")
    ? routeKeys(face, part, route, stage)
    : has(face, "form-route")
      ? routeSignalHandle(face, part, stage)
      : separateControls(face, part, route, stage);
  const small = (label, mark, move, colour) => (place) => push(face, { ...place, label, mark, colour, r: 7, move: { do: move, part } });
  const fittings = [
    (place) => indicator({ ...place, label: t("Coupling of route {part}", { part }), colour: route.coupling ? "white" : "red" }),
    taster(face, part),
    has(face, "emergency-replace") && small(t("Emergency closing of route {part}", { part }), "!", "emergency-replace", "red"),
    route.permanent === false && small(t("Make route {part} permanent", { part }), "P", "set-permanent"),
    route.permanent && small(t("Cancel permanent route {part}", { part }), "P̲", "cancel-permanent", "blue"),
    (place) => indicator({ ...place, label: t("Lock of route {part}", { part }), colour: route.window }),
  ];
  const wide = (hasLevers(face) && route.kind === "arrival") || route.wrong_line || fittings.filter(Boolean).length > 3;
  return field(part, wide ? 96 : 74, height(face), t("Field of route {part}", { part }), controls, face.side.power && foot(face, fittings));
}

function closingKey(face, part) {
  const held = face.side.held_signals.includes(part);
  const label = t("Closing key of signal {part}", { part });
  return field(part, 66, 60, label, twoWay(face, 0, { label, reversed: held, forth: "hold-signal", back: "free-signal", part, colour: "red" }));
}

function bank(title, fields) {
  return fields.length > 0 && h("section", { class: "bank", "aria-label": title }, h("h3", null, title), h("div", null, fields));
}

export function frame(face) {
  const routes = Object.entries(face.side.routes);
  const fields = (kind) => routes.filter(([, route]) => route.kind === kind).map((each) => routeField(face, each));
  return h(
    "div",
    { class: `banks ${face.side.working}` },
    bank(t("Points"), Object.entries(face.side.points).map((each) => pointField(face, each))),
    bank(t("Arrivals"), fields("arrival")),
    bank(t("Departures"), fields("departure")),
    has(face, "hold-signal") && bank(t("Closing keys"), Object.keys(face.side.sketch.starts).map((part) => closingKey(face, part))),
  );
}
