// The line as it is now: tracks, signals, regimes, faults and trains.

import { classes, h } from "../dom.js";
import { at, lettering } from "../parts.js";
import { t, told } from "../words.js";
import { leg, position, spread } from "./history.js";
import { activeFaults, between, regimeName } from "./names.js";

const WIDTH = 1300;
const UNSCROLLED = 1700;
const MARGIN = 110;
const ROW = 150;
const TRACK = 11;

/** Trains keep to the left, so one that runs to the right is on the upper track. */
const trackOf = (desk, end) => (desk.line.sections[`${end.post} ${end.toward}`].single ? 0 : -end.sign * TRACK);

function signal(desk, end, name, distance, sign, label) {
  const aspect = desk.history.signals.get(`${end.post} ${name}`) ?? "stop";
  const text = `${desk.name(end.post)}, ${label}: ${aspect === "stop" ? t("at stop") : t("open")}`;
  return h(
    "g",
    { class: classes("signal", aspect !== "stop" && "open"), transform: `${at(end.x + end.sign * distance, end.y - sign * 27)} scale(${sign} 1)`, role: "img", "aria-label": text },
    h("title", null, text),
    h("path", { class: "mast", d: "M-14-4V4M-14 0H-4" }),
    h("path", { d: aspect === "stop" ? "M-5-5H5V5H-5Z" : "M-5-7L8 0L-5 7Z" }),
  );
}

function sectionEnd(desk, end) {
  const { tracks } = desk.line.posts[end.post];
  const name = desk.name(end.toward);
  return [
    h("path", { class: classes("track", desk.history.inSection(end.post, end.toward).size && "occupied"), d: `M${end.x} ${end.y + trackOf(desk, end)}H${end.far}` }),
    signal(desk, end, `to-${end.toward}`, tracks ? 58 : 16, end.sign, t("Block signal toward {name}", { name })),
    tracks > 0 && signal(desk, end, `from-${end.toward}`, 58, -end.sign, t("Home signal from {name}", { name })),
  ];
}

function sectionNotes(desk, { post, toward, x, far, y }) {
  const regimes = [[post, toward, "▶"], [toward, post, "◀"]].flatMap(([a, b, arrow]) => {
    const regime = desk.history.regimes.get(`${a} ${b}`) ?? "normal";
    return regime === "normal" ? [] : [`${arrow} ${regimeName(regime)}`];
  });
  const faults = activeFaults(desk).filter((fault) => between(fault, post, toward));
  const [middle, width] = [(x + far) / 2, far - x - 30];
  const { system } = desk.line.sections[`${post} ${toward}`];
  return [
    lettering(middle, y + 52, regimes.join("  ") || system, { width: width - 50, size: 13, kind: regimes.length ? "degraded" : "faint" }),
    faults.length > 0 && lettering(middle, y - 46, `✕ ${faults.map((fault) => told(fault.kind)).join(", ")}`, { width: width - 80, size: 14, kind: "failed" }),
  ];
}

function place(desk, { post, x, y }) {
  const { tracks, name } = desk.line.posts[post];
  const down = desk.down.includes(post);
  const worker = down ? `✕ ${t("down")}` : desk.seats[post]?.holder || t("robot");
  return h(
    "g",
    { transform: at(x, y), role: "img", "aria-label": `${name}: ${worker}` },
    h("rect", { class: "place", x: tracks ? -40 : -2, y: -21, width: tracks ? 80 : 4, height: 42, rx: tracks ? 7 : 1 }),
    lettering(0, -46, name, { width: 130, size: 16 }),
    lettering(0, 52, worker, { width: 110, size: 13, kind: down ? "failed" : desk.seats[post]?.holder ? "person" : "faint" }),
  );
}

function train(desk, ends, state) {
  const calls = desk.line.trains[state.id];
  if (!calls || state.arrived || !state.motions.length) return null;
  const { from, to, along } = leg(desk.line, calls, position(state, desk.now));
  const end = ends.get(`${from} ${to}`);
  const x = along(end.x, end.far, 40);
  const text = `${state.wait ? "❚❚ " : ""}${state.id}`;
  return h(
    "g",
    { key: state.id, class: classes("unit", state.wait && "waiting"), transform: at(x.toFixed(1), end.y - end.sign * (trackOf(desk, end) ? TRACK : 9)), "data-train": state.id, role: "img", "aria-label": t("train {train}", { train: state.id }) },
    h("path", { d: "M0 0L-10-9H-66V9H-10Z", transform: `scale(${end.sign} 1)` }),
    lettering(-36 * end.sign, 4.5, text, { width: 54, size: 13, kind: "dark" }),
  );
}

export function diagram(desk) {
  const rows = spread(desk.line, WIDTH - 2 * MARGIN, 210);
  const width = Math.max(WIDTH, ...rows.map((row) => row.at(-1).offset + 2 * MARGIN));
  const places = rows.map((row, n) => row.map(({ post, offset }) => ({ post, x: MARGIN + offset, y: (n + 0.52) * ROW - 8 })));
  const ends = new Map();
  for (const row of places) {
    row.slice(1).forEach((b, n) => {
      const a = row[n];
      ends.set(`${a.post} ${b.post}`, { ...a, toward: b.post, far: b.x, sign: 1 });
      ends.set(`${b.post} ${a.post}`, { ...b, toward: a.post, far: a.x, sign: -1 });
    });
  }
  const all = [...ends.values()].sort((a, b) => desk.history.inSection(a.post, a.toward).size - desk.history.inSection(b.post, b.toward).size);
  return h(
    "div",
    { class: "diagram", tabindex: width > UNSCROLLED ? 0 : null },
    h(
      "svg",
      { viewBox: `0 0 ${width} ${rows.length * ROW - 16}`, role: "group", style: { width: `${Math.max(100, (100 * width) / UNSCROLLED)}%` } },
      h("g", null, all.map((end) => sectionEnd(desk, end))),
      h("g", null, all.filter((end) => end.sign > 0).map((end) => sectionNotes(desk, end))),
      h("g", null, places.flat().map((each) => place(desk, each))),
      h("g", null, [...desk.history.trains.values()].map((state) => train(desk, ends, state))),
    ),
  );
}
