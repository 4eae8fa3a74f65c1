// Nord automatic block: the panels that this post works, and the central lock of its entry panel.

import { classes, h } from "../dom.js";
import { at, button, caption, control, drawing, gong, halo, lettering, plunger, seal, turned } from "../parts.js";
import { t } from "../words.js";

const WIDTH = 440;
const PER_ROW = 5;
const ROW_HEIGHT = 150;
const GLASSES = { 1935: { clear: "white", warning: "green" }, 1936: { clear: "green", warning: "yellow" } };
const HANDLE_DEGREES = { open: 0, closed: 45, keys: 90 };

const indications = () => ({
  clear: t("Clear"),
  warning: t("Warning"),
  "call-on": t("Call-on"),
  semaphore: t("Block stop"),
  absolute: t("Absolute stop"),
});

// The panels.

function head(face, panel) {
  const isEntry = panel.part === "entry";
  const lamps = [isEntry && face.side.entry.has_call_on && "call-on", "clear", "red", "warning", isEntry && "second-red"].filter(Boolean);
  const glasses = { ...GLASSES[face.side.colours], red: "red", "second-red": "red", "call-on": "white flashing" };
  const top = -30 - 13 * lamps.length;
  const glass = (name, colour) => classes("glass", panel.lit.includes(name) && colour);
  return [
    h("path", { class: "mast", d: "M0 0V-26" }),
    h("rect", { class: "target", x: -10, y: top, width: 20, height: 13 * lamps.length + 6, rx: 9 }),
    lamps.map((name, n) => h("circle", { class: glass(name, glasses[name]), cy: top + 9.5 + 13 * n, r: name === "second-red" ? 3.8 : 5 })),
    h("circle", { class: glass("oeilleton", "bluish"), cx: -16, cy: -26, r: 3.4 }),
    h("rect", { class: classes("index", panel.plate), x: -10, y: -20, width: 20, height: 13, rx: 1 }),
    lettering(0, -10, panel.plate, { size: 10, kind: "dark" }),
  ];
}

function mast(face, panel, x, step) {
  const shows = indications()[panel.indication];
  const values = { km: panel.km.toFixed(1), shows, plate: panel.plate };
  const label = [
    t("Panel at km {km}: {shows}, plate {plate}", values),
    panel.lit.length ? t("lamps lit") : t("lamps out"),
    panel.relays.track ? t("section free") : t("section occupied"),
  ].join(", ");
  const move = { do: "panel-switch", part: panel.signal, code: panel.switched ? "automatic" : "stop" };
  return h(
    "g",
    { key: panel.signal, transform: at(x, 0) },
    h(
      "g",
      { role: "img", "aria-label": label },
      h("title", null, label),
      h("path", { class: classes("circuit", !panel.relays.track && "occupied"), d: `M0 2h${step * 0.94}` }),
      head(face, panel),
      lettering(0, 19, shows, { width: Math.abs(step) - 8, size: 11 }),
      lettering(0, 32, `km ${values.km}`, { size: 10 }),
    ),
    seal(face, { x: 28 * Math.sign(step), y: -20, label: t("Switch of the panel at km {km}", values), intact: !panel.switched, move }),
  );
}

/** One track's panels, in the order that a train meets them and the way that it runs on the screen. */
function track(face, panels, title, rightward) {
  if (!panels.length) return null;
  const columns = Math.min(PER_ROW, Math.max(3, panels.length));
  const step = (WIDTH - 44) / columns;
  const rows = Array.from({ length: Math.ceil(panels.length / PER_ROW) }, (_, n) => panels.slice(n * PER_ROW, (n + 1) * PER_ROW));
  const top = panels.some((panel) => panel.part === "entry") ? 102 : 82;
  const place = (panel, n) => mast(face, panel, rightward ? 42 + n * step : WIDTH - 42 - n * step, rightward ? step : -step);
  return [
    h("p", { class: classes("track-name", !rightward && "leftward") }, rightward ? `${title} ▶` : `◀ ${title}`),
    drawing(
      WIDTH,
      top + 38 + ROW_HEIGHT * (rows.length - 1),
      title,
      rows.map((row, n) => h("g", { transform: at(0, top + ROW_HEIGHT * n) }, row.map(place))),
    ),
  ];
}

// The central lock.

const MARKS = { check: "M-8 0H8", distant: "M-6 6L6-6", near: "M-6 6L6-6", station: "M-7-7L7 7M-7 7L7-7", ahead: "M0-8V8" };

function indicator([name, label, colour, shown], n) {
  const says = `${label}: ${t(shown ? colour : "white")}`;
  return h(
    "g",
    { transform: at(52 + 84 * n, 32), role: "img", "aria-label": says },
    h("title", null, says),
    h("circle", { r: 17, fill: "url(#brass)", stroke: "#0009" }),
    h("circle", { class: `flag ${shown ? colour : "white"}`, r: 13 }),
    shown && h("path", { class: "flag-mark", d: MARKS[name] }),
    caption(0, 30, label, 76),
  );
}

function indicators(face, entry) {
  return [
    ["check", t("Closure check"), "red", entry.checked],
    ["distant", t("Approach locking"), "yellow", entry.distant],
    ["near", t("Train at the panel"), "yellow", entry.near],
    ["station", t("Station section"), "red", entry.station_occupied],
    ["ahead", t("Section toward {name}", { name: face.name(face.toward) }), "green", !face.side.section_free],
  ].map(indicator);
}

function handle(face, entry) {
  const notches = [
    ["open", t("Signals open"), 122, 0],
    ["closed", t("Signals closed"), 108, 52],
    ["keys", t("Keys freed"), 22, 88],
  ];
  const notch = ([code, label, x, y]) =>
    h(
      "g",
      { transform: at(x, y) },
      control(
        face,
        { move: { do: "lock-handle", code }, label, pressed: entry.handle === code },
        halo(-54, -19, 108, 38),
        h("rect", { class: classes("notch", entry.handle === code && "here"), x: -49, y: -12, width: 98, height: 24, rx: 4 }),
        lettering(0, 4, label, { width: 90, kind: entry.handle === code ? "dark" : "light" }),
      ),
    );
  return h(
    "g",
    { transform: at(46, 112) },
    h("path", { class: "quadrant", d: "M0 0H62A62 62 0 0 1 0 62Z" }),
    h(
      "g",
      { class: "swing", style: turned(HANDLE_DEGREES[entry.handle]) },
      h("rect", { x: -6, y: -5, width: 62, height: 10, rx: 4, fill: "url(#steel)", stroke: "#000" }),
      h("circle", { cx: 56, r: 9, fill: "url(#brass)", stroke: "#000" }),
    ),
    h("circle", { r: 11, fill: "url(#brass)", stroke: "#000" }),
    notches.map(notch),
  );
}

function boure(face, entry) {
  const label = entry.key_out ? t("Put the Bouré key back") : t("Take the Bouré key");
  return h(
    "g",
    { transform: at(282, 116) },
    control(
      face,
      { move: { do: entry.key_out ? "return-key" : "take-key" }, label, pressed: entry.key_out },
      halo(-40, -24, 80, 72),
      h("rect", { x: -17, y: -19, width: 34, height: 38, rx: 4, fill: "url(#brass)", stroke: "#0008" }),
      h("path", { d: "M-3 11V0A5.5 5.5 0 1 1 3 0V11Z", fill: "#111" }),
      !entry.key_out && h("path", { class: "boure", d: "M0 12V-2M0-2A7 7 0 1 1 .1-2" }),
      caption(0, 32, entry.key_out ? t("Key out") : t("Bouré key"), 76),
    ),
  );
}

function centralLock(face, entry) {
  const push = { do: entry.pushed ? "release-button" : "press-button" };
  const release = t("Approach release");
  return drawing(
    WIDTH,
    250,
    t("Central lock for trains from {name}", { name: face.name(face.toward) }),
    h("rect", { x: 1, y: 1, width: WIDTH - 2, height: 248, rx: 10, fill: "url(#case)", stroke: "#000" }),
    indicators(face, entry),
    handle(face, entry),
    boure(face, entry),
    plunger(face, { x: 382, y: 116, label: t("Push button"), move: push, down: entry.pushed }),
    seal(face, { x: 282, y: 190, label: release, intact: entry.sealed, move: { do: "annul-approach" } }),
    caption(282, 222, release, 84),
    plunger(face, { x: 382, y: 190, label: t("Check release"), move: { do: "annul-check" }, down: entry.check_annulled }),
  );
}

function warnings(face, entry) {
  const text = entry.board ? t("Train approaching") : t("No train announced");
  const rings = entry.alarm || entry.board || entry.station_occupied;
  return drawing(
    WIDTH,
    48,
    t("Approach board and bell"),
    h(
      "g",
      { role: "img", "aria-label": text },
      h("rect", { class: classes("approach-board", entry.board && "on"), x: 6, y: 10, width: 320, height: 30, rx: 4 }),
      lettering(166, 30, text.toUpperCase(), { width: 300, size: 14, kind: entry.board ? "dark" : "light" }),
    ),
    h("g", { transform: `${at(382, 34)} scale(.85)` }, gong({ x: 0, y: 0, label: t("Bell"), ringing: rings })),
  );
}

// What asks for an answer.

function calls(face) {
  const { entry, telephoning, yard, reports, supply } = face.side;
  const item = (key, text, move, action) => h("li", { key }, h("span", null, text), move && button(face, { move }, action));
  const defect = ({ signal, text }) =>
    item(signal, h("span", null, `${signal} : `, h("i", { lang: "fr" }, text)), { do: "report-defect", part: signal }, t("Write it down and call the technician"));
  return h(
    "ul",
    { class: "calls", "aria-live": "polite" },
    entry?.alarm && item("alarm", t("Two reds show with the signals open.")),
    yard && item("yard", t("The yard asks for the keys.")),
    supply === "standby" && item("supply", t("The mains have failed: the panels are on standby.")),
    supply === "spent" && item("supply", t("The standby is spent: the panels are dark.")),
    telephoning &&
      item(
        "telephone",
        t("The driver of train {train} telephones from the entry panel.", { train: telephoning }),
        { do: "panel-order", train: telephoning },
        t("Order it past the panel"),
      ),
    reports.map(defect),
  );
}

export function render(face) {
  const { entry, incoming, outgoing } = face.side;
  const name = face.name(face.toward);
  return [
    entry && warnings(face, entry),
    entry?.has_lock && centralLock(face, entry),
    calls(face),
    track(face, incoming, t("Trains from {name}", { name }), face.left),
    track(face, outgoing, t("Trains toward {name}", { name }), !face.left),
  ];
}

export const speech = (text) => ({ do: "say", text });

export function sounds(before, after) {
  const [old, now] = [before.entry ?? {}, after.entry ?? {}];
  const began = (name) => now[name] && !old[name];
  return [
    (began("board") || began("alarm") || began("station_occupied")) && "bell",
    after.telephoning && !before.telephoning && "buzz",
    (now.handle !== old.handle || now.key_out !== old.key_out) && "clunk",
  ].filter(Boolean);
}
