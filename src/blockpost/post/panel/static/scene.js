// The view from the cabin window. A post knows where a train is only by what it last saw it do, so a
// train glides from one such place to the next.

import { classes, h } from "./dom.js";
import { at, lamp, lettering, semaphore } from "./parts.js";
import { clock, t, told } from "./words.js";

const WIDTH = 1400;
const HEIGHT = 128;
const TRAIN = 250;
const HOME_X = 210;
const BLOCK_X = 1010;
const LINGER_MS = 6000;
/** Each train in view, with where its head is going. */
const drawn = new Map();

const landscape = h(
  "g",
  { key: "land" },
  h("path", { class: "hills", d: "M0 58Q130 26 290 50T620 44T980 48T1400 36V128H0Z" }),
  [60, 96, 470, 505, 540, 880, 1130, 1165, 1330].map((x, n) =>
    h("path", { class: "tree", transform: `${at(x, 64)} scale(${0.8 + (n % 3) * 0.15})`, d: "M0 0C-13-8-8-34 0-42C8-34 13-8 0 0Z" }),
  ),
  h("rect", { class: "ground", y: 62, width: WIDTH, height: HEIGHT }),
);

const building = h(
  "g",
  { transform: at(WIDTH / 2, 66), class: "building", key: "building" },
  h("path", { d: "M-90 0V-26H-34V-42H34V-26H90V0Z", fill: "#a9573c" }),
  h("path", { d: "M-96-26L-84-36H-34V-26ZM96-26L84-36H34V-26ZM-40-42L0-58L40-42Z", fill: "#444b57" }),
  [-72, -50, -18, 0, 18, 50, 72].map((x) => h("path", { class: "casement", d: `M${x - 5}-4V-17a5 5 0 0 1 10 0V-4Z` })),
);

const trackCount = (post) => Math.min(4, post.place.shared ? post.view.station.tracks : Math.max(1, post.view.station.tracks) * 2);
const trackY = (post, track) => 116 - ((track - 1) % 4) * Math.min(22, 42 / Math.max(1, trackCount(post) - 1));
const isLeft = (post, id) => post.place.neighbours.find((link) => link.id === id)?.left;

function rails(post) {
  const through = post.place.shared ? 1 : 2;
  return Array.from({ length: trackCount(post) }, (_, n) => {
    const [y, main] = [trackY(post, n + 1), trackY(post, (n % through) + 1)];
    const d = n < through ? `M0 ${y}H${WIDTH}` : `M250 ${main}L330 ${y}H${WIDTH - 330}L${WIDTH - 250} ${main}`;
    return [h("path", { class: "sleepers", d }), h("path", { class: "rail", d })];
  });
}

function lightSignal(label, aspect, year) {
  const proceed = year === 1935 ? { clear: "white", warning: "green" } : { clear: "green", warning: "yellow" };
  return [
    h("path", { d: "M-2 0V-56H2V0Z", fill: "#d9d6cb", stroke: "#333" }),
    h("rect", { x: -15, y: -92, width: 30, height: 40, rx: 13, fill: "#16181a", stroke: "#fff" }),
    lamp({ x: 0, y: -72, label, colour: { ...proceed, "call-on": "white" }[aspect] ?? "red" }),
  ];
}

function signals(post) {
  const { tracks } = post.view.station;
  return post.place.neighbours.flatMap((link) => {
    const name = post.name(link.id);
    const mast = (x, signal, label, flip) => {
      const aspect = post.view.signals[signal] ?? "stop";
      const arm =
        link.package === "nord_automatic"
          ? lightSignal(label, aspect, post.view.sides[link.id].colours)
          : semaphore({ x: 0, y: 0, label, open: aspect !== "stop", flip, lower: link.package === "sncf_manual" });
      return h("g", { transform: `${at(link.left ? WIDTH - x : x, 72)} scale(.68)` }, arm);
    };
    return [
      mast(tracks ? BLOCK_X + 30 : WIDTH / 2 + 130, `to-${link.id}`, t("Block signal toward {name}", { name }), !link.left),
      tracks > 0 && mast(WIDTH - HOME_X - 20, `from-${link.id}`, t("Home signal from {name}", { name }), link.left),
    ];
  });
}

/** Where a train's head is bound, and roughly how many seconds it takes to get there. */
function progress(post, visit) {
  const station = post.view.station.tracks > 0;
  const signal = station ? BLOCK_X : WIDTH / 2 + 110;
  if (visit.leaving) return [signal + TRAIN + 30, station ? 25 : 10];
  if (visit.standing) return [signal + 1, 4];
  if (!station) return [null];
  if (visit.inside !== null) return [signal, 40];
  const halted = post.seen.some((each) => each.train === visit.train && each.what === "halt_in");
  return visit.near === null ? [null] : [HOME_X + halted, halted ? 4 : 60];
}

function follow(post) {
  const visits = new Map(post.view.station.trains.map((visit) => [visit.train, visit]));
  for (const visit of visits.values()) {
    const [head, seconds] = progress(post, visit);
    if (head === null) continue;
    const rightward = visit.from ? isLeft(post, visit.from) : !isLeft(post, visit.toward);
    const mainTrack = post.place.shared || !rightward ? 1 : 2;
    const track = (visit.inside !== null && !visit.leaving && visit.track) || mainTrack;
    const first = !drawn.has(visit.train) && Boolean(visit.from) && post.now - (visit.near ?? visit.inside) < 5000 * post.clock.speed;
    drawn.set(visit.train, { head, seconds, rightward, track, first, ends: !visit.toward, seenAt: performance.now() });
  }
  for (const [train, state] of drawn) {
    if (visits.has(train)) continue;
    if (state.ends) state.gone = true;
    else Object.assign(state, { head: WIDTH + TRAIN + 20, seconds: 5 });
    if (performance.now() - state.seenAt > LINGER_MS) drawn.delete(train);
  }
}

function coach(x) {
  return h(
    "g",
    { transform: at(x, 0) },
    h("rect", { y: -27, width: 56, height: 21, rx: 3, fill: "#2f5440", stroke: "#14211a" }),
    [5, 18, 31, 44].map((left) => h("rect", { class: "casement", x: left, y: -23, width: 8, height: 7 })),
    [11, 45].map((cx) => h("circle", { cx, cy: -4, r: 4, fill: "#16181a" })),
  );
}

const engine = h(
  "g",
  null,
  h("path", { class: "steam", d: "M-14-36q-8-12-20-8q-10-9-22-1q14 1 20 5q12-3 22 4Z" }),
  h("path", { d: "M-72-6V-31H-50V-23H-36V-28H-29V-23H-16V-34H-8V-23H-3Q1-15-3-9H2V-6Z", fill: "#1b1d20" }),
  h("rect", { class: "casement", x: -66, y: -27, width: 10, height: 8 }),
  [-58, -42, -26].map((cx) => h("circle", { cx, cy: -7, r: 7, fill: "#7c1d17", stroke: "#111", "stroke-width": 2 })),
  h("circle", { cx: -10, cy: -4, r: 4, fill: "#16181a" }),
  h("circle", { cx: 0, cy: -16, r: 2.6, fill: "#fff6c9" }),
);

function train(post, id, state) {
  const divided = post.seen.some((each) => each.train === id && each.complete === false);
  const head = state.first ? -10 : state.head;
  const style = {
    transform: `translate(${state.rightward ? head : WIDTH - head}px, ${trackY(post, state.track)}px)`,
    transitionDuration: `${Math.max(1.5, state.seconds / post.clock.speed)}s`,
  };
  const tail = h("g", { class: "tail-lamp", transform: at(-TRAIN - 2, -13) }, h("circle", { r: 9, opacity: 0.35 }), h("circle", { r: 4 }));
  const label = h("g", { transform: at(state.rightward ? -104 : 104, -36) }, h("rect", { x: -28, y: -8, width: 56, height: 15, rx: 3, fill: "#fbf8ee" }), lettering(0, 4, id, { width: 50, size: 12, kind: "dark" }));
  return h(
    "g",
    { key: id, class: classes("train", state.gone && "gone"), style, "data-train": id },
    h("g", { transform: `scale(${state.rightward ? 1 : -1} 1)` }, engine, [-132, -191, !divided && -TRAIN].filter(Boolean).map(coach), !divided && tail),
    label,
  );
}

function sighting(post, sight) {
  const values = { train: sight.train, name: post.name(sight.side), number: sight.number, text: told(sight.text) };
  if (sight.complete === false) return t("⚠ Train {train} has passed with NO TAIL LAMP.", values);
  return {
    ready: t("Train {train} is being made ready for {name}.", values),
    approach: t("Train {train} is in sight, from {name}.", values),
    halt_in: t("Train {train} stands at the home signal.", values),
    head_in: t("Train {train} is running in.", values),
    tail_in: t("Train {train} is in, with its tail lamp.", values),
    halt_out: t("Train {train} stands at the block signal toward {name}.", values),
    head_out: t("Train {train} is leaving for {name}.", values),
    tail_out: t("Train {train} has gone, with its tail lamp.", values),
    ended: t("Train {train} has ended its journey here.", values),
    bulletin: t("The driver of train {train} hands in bulletin MV no. {number}.", values),
    cleared: t("The rear of train {train} has been taken out of the section.", values),
    report: t("The driver of train {train} reports: {text}", values),
  }[sight.what];
}

function seen(post) {
  const twice = post.view.station.tracks ? [] : ["head_in", "tail_in"];
  const sights = post.seen.filter((each) => each.what && !twice.includes(each.what));
  return sights.map((sight) => [sight.t, sighting(post, sight)]);
}

/** Everything seen of trains, oldest first, as `[time, sentence]`. */
export const sightings = (post) => seen(post).map(([time, text]) => [clock(time + post.view.clock_error), text]);

export function scene(post) {
  follow(post);
  const hour = (post.now / 3_600_000) % 24;
  const light = hour < 5.5 || hour >= 21 ? "night" : hour < 7.5 || hour >= 19 ? "dusk" : "day";
  const ends = [true, false].map((left) => post.place.neighbours.filter((link) => link.left === left).map((link) => post.name(link.id)).join(", "));
  const trains = [...drawn].sort(([, a], [, b]) => b.track - a.track).map(([id, state]) => train(post, id, state));
  return h(
    "section",
    { class: `scene ${light}`, "aria-label": t("The view from the cabin") },
    h(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "group" },
      landscape,
      post.view.station.tracks > 0 && building,
      h("g", { key: "rails" }, rails(post)),
      h("g", { key: "signals" }, signals(post)),
      h("g", { key: "trains" }, trains),
    ),
    ends[0] && h("span", { class: "way left" }, `◀ ${ends[0]}`),
    ends[1] && h("span", { class: "way right" }, `${ends[1]} ▶`),
  );
}

/** The last things seen and heard. They stay in sight when the window or a telephone has scrolled away. */
export function lastSeen(post) {
  const calls = post.talk.filter((each) => !each.sent && each.message.type === "speech").slice(-2);
  const heard = calls.map((each) => [each.t, `☎ ${post.name(each.with)} · ${each.message.text}`]);
  const last = [...seen(post).slice(-2), ...heard].sort(([a], [b]) => a - b).slice(-2);
  const line = ([time, text]) => h("span", { key: time + text }, h("time", null, clock(time + post.view.clock_error)), " ", text);
  return h("p", { class: "sighting", key: "sighting", role: "log" }, last.map(line));
}
