// The time-distance graph. It grows with the exercise, and then keeps to its last hours.

import { h } from "../dom.js";
import { clock, t } from "../words.js";
import { leg, position, spread } from "./history.js";

const [WIDTH, LEFT, TOP, STRIP_GAP] = [760, 112, 28, 34];
const MINUTE = 60_000;
const SPAN_MAX = 180 * MINUTE;
const SAMPLES = 80;

function axes(desk) {
  const rows = new Map();
  const marks = [];
  let top = TOP;
  for (const row of spread(desk.line, 170, 18)) {
    row.forEach(({ post, offset }, n) => {
      marks.push({ post, y: top + offset });
      if (!n) return;
      const [before, y] = [row[n - 1].post, top + row[n - 1].offset];
      rows.set(`${before} ${post}`, [y, top + offset]).set(`${post} ${before}`, [top + offset, y]);
    });
    top += row.at(-1).offset + STRIP_GAP;
  }
  const end = Math.max(desk.line.start + 20 * MINUTE, Math.ceil(desk.now / (10 * MINUTE) + 0.5) * 10 * MINUTE);
  const start = Math.max(desk.line.start, end - SPAN_MAX);
  const x = (time) => (LEFT + ((time - start) / (end - start)) * (WIDTH - LEFT - 26)).toFixed(1);
  return { line: desk.line, rows, marks, start, end, x, bottom: top - STRIP_GAP };
}

/** A path through `[time, metres]` points, broken where a train passes from one strip to another. */
function path({ line, rows, x }, calls, points) {
  let before = null;
  const step = ([time, m]) => {
    const { from, to, along } = leg(line, calls, m);
    const [a, b] = rows.get(`${from} ${to}`);
    const joined = before?.includes(a) || before?.includes(b);
    before = [a, b];
    return `${joined ? "L" : "M"}${x(time)} ${along(a, b, 0).toFixed(1)}`;
  };
  return points.map(step).join("");
}

function run(desk, frame, id, calls) {
  const train = desk.history.trains.get(id);
  const last = train?.arrived ?? desk.now;
  if (calls[0][2] > frame.end || Math.max(last, calls.at(-1)[2]) < frame.start) return null;
  const booked = path(frame, calls, calls.flatMap(([, m, time, dwell]) => [[time - dwell, m - 1], [time, m + 1]]));
  const first = train?.motions[0]?.t;
  const times = Array.from({ length: SAMPLES + 1 }, (_, n) => first + ((last - first) * n) / SAMPLES);
  const [from, to] = frame.rows.get(`${calls[0][0]} ${calls[1][0]}`);
  return h(
    "g",
    { key: id },
    h("path", { class: "booked", d: booked }),
    first !== undefined && h("path", { class: "run", "data-train": id, d: path(frame, calls, times.map((time) => [time, position(train, time)])) }),
    h("text", { class: "id", x: frame.x(calls[0][2]), y: from + (to > from ? -5 : 14) }, id),
  );
}

function faultBands(desk, frame) {
  return [...desk.history.faults].map(([index, { start, end }]) => {
    const fault = desk.faults[index];
    const ys = frame.rows.get((fault?.section ?? [fault?.post, fault?.toward]).join(" "));
    return ys && h("path", { class: "band", d: `M${frame.x(start)} ${ys[0]}H${frame.x(end ?? desk.now)}V${ys[1]}H${frame.x(start)}Z` });
  });
}

export function graph(desk) {
  const frame = axes(desk);
  const { marks, start, end, x, bottom } = frame;
  const step = [2, 5, 10, 20].map((minutes) => minutes * MINUTE).find((ms) => (end - start) / ms <= 11);
  const ticks = [];
  for (let time = Math.ceil(start / step) * step; time <= end; time += step) ticks.push(time);
  const short = (name) => (name.length > 16 ? `${name.slice(0, 15)}…` : name);
  return [
    h(
      "svg",
      { class: "graph paper", viewBox: `0 0 ${WIDTH} ${bottom + 38}`, role: "img", "aria-label": t("Time and distance") },
      h("clipPath", { id: "plot" }, h("rect", { x: LEFT, width: x(end) - LEFT, height: bottom + 20 })),
      h("g", null, ticks.map((time) => [h("path", { class: "rule", d: `M${x(time)} ${TOP}V${bottom}` }), h("text", { x: x(time), y: bottom + 31 }, clock(time))])),
      h("g", null, marks.map(({ post, y }) => [h("path", { class: "rule post", d: `M${LEFT} ${y}H${x(end)}` }), h("text", { class: "name", x: LEFT - 8, y: y + 4 }, short(desk.name(post)))])),
      h(
        "g",
        { "clip-path": "url(#plot)" },
        h("g", null, faultBands(desk, frame)),
        h("g", null, Object.entries(desk.line.trains).map(([id, calls]) => run(desk, frame, id, calls))),
        h("path", { class: "now", d: `M${x(desk.now)} ${TOP - 10}V${bottom + 8}` }),
      ),
    ),
    h("p", { class: "soft" }, t("Solid: as run. Dashed: as booked. Shaded: a fault.")),
  ];
}
