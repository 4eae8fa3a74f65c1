// SNCF manual block. The side says which moves its instrument has, and each gets its control here.

import { h } from "../dom.js";
import { advised, at, beside, button, cabinet, caption, control, crank, drawing, gong, halo, key, lettering, lever, pane, plate, plunger, seal, semaphore, turned } from "../parts.js";
import { folded } from "../telephone.js";
import { clock, t, told } from "../words.js";

const MAKES = {
  sncf: ["case", "BLOCK S.N.C.F."],
  ouest: ["wood", "BLOCK OUEST"],
  "le-mans-rennes": ["case", "BLOCK LE MANS – RENNES"],
  "nantes-bordeaux": ["wood", "BLOCK NANTES – BORDEAUX"],
  lartigue: ["iron", "BLOCK LARTIGUE UNIFORMISÉ"],
  "lartigue-independent": ["iron", "BLOCK LARTIGUE UNIFORMISÉ"],
};
const EVERYDAY = ["announce", "announce-occupied", "clear", "enquiry"];
const ANSWERS = { enquiry: ["occupied", "left"], untimely: ["slip", "no-slip"], "ask-complete": ["complete", "not-complete"], "ask-switch": ["switch-agreed", "switch-refused"] };
const TURN_MS = 900;

export const speech = (text) => ({ do: "say", text });
export const strokes = (message) => ({ announce: [1], "line-clear": [2], "test-back": [1] })[message.type === "current" && message.purpose];
export const sounds = (was, is) => [was.dial !== is.dial && "click", was.pinned !== is.pinned && "click", !was.ringing && is.ringing && "telephone"].filter(Boolean);

export function formulas(face) {
  const last = face.talk.findLast((each) => each.with === face.toward && each.message.type === "speech");
  const answers = (last && !last.sent && ANSWERS[last.message.code]) || [];
  return face.side.formulas.map(({ code, label, text, needs }) => ({
    move: { do: "say", code },
    hint: told(label),
    text: text.replace(/^.*? - /, ""),
    train: needs.includes("train"),
    asks: needs.includes("number") && "number",
    rare: !EVERYDAY.includes(code) && !answers.includes(code),
  }));
}

/** A plunger or a crank, as this instrument has. */
function sender(face, x, name, label) {
  const options = { x, y: 162, label, move: { do: name } };
  if (face.side.control === "plunger") return plunger(face, options);
  const act = () => {
    face.local.turned = { name, at: performance.now() };
    face.send(options.move);
  };
  const turning = face.local.turned?.name === name && performance.now() - face.local.turned.at < TURN_MS;
  return crank(face, { ...options, act, turning });
}

function dial(face) {
  const positions = [
    ["receive", -78, -55, t("Receive release")],
    ["wait", 0, 0, t("Wait on telephone")],
    ["send", 78, 55, t("Send release")],
  ];
  const stop = ([code, x, , label]) =>
    control(
      face,
      { move: { do: "dial", code }, label, pressed: face.side.dial === code },
      halo(x - 37, x ? -36 : -52, 74, 36),
      caption(x, x ? -21 : -38, label, 68),
    );
  const angle = positions.find(([code]) => code === face.side.dial)[2];
  return h(
    "g",
    { transform: at(120, 186) },
    h("circle", { r: 17, fill: "url(#brass)", stroke: "#0009" }),
    h("path", { class: "swing", style: turned(angle), d: "M0-21L6-4V14H-6V-4Z", fill: "url(#iron)", stroke: "#000" }),
    positions.map(stop),
  );
}

function instrument(face, x) {
  const { side } = face;
  const [paint, make] = MAKES[side.variant];
  const has = (move) => side.moves.includes(move);
  const [out, into] = face.left ? [62, 178] : [178, 62];
  const arrows = face.left ? ["◀", "▶"] : ["▶", "◀"];
  const name = face.name(face.toward);
  return h(
    "g",
    { transform: at(x, 0) },
    gong({ x: 120, y: 31, label: t("Block bell"), ringing: face.ringing.bell || side.ringing }),
    cabinet({ x: 0, y: 38, width: 240, height: 178, paint }),
    plate({ x: 120, y: 62, width: 196, text: make }),
    pane({ x: out, y: 97, label: t("Section toward {name}", { name }), colour: side.windows.line }),
    lettering(out, 130, `VOIE ${side.track_out} ${arrows[0]}`, { size: 10 }),
    pane({ x: into, y: 97, label: t("Train announced from {name}", { name }), colour: side.windows.announcement }),
    lettering(into, 130, `VOIE ${side.track_in} ${arrows[1]}`, { size: 10 }),
    seal(face, { x: 120, y: 98, label: t("Emergency release"), intact: !side.seals_broken, move: { do: "unblock" } }),
    has("announce") && sender(face, out, "announce", t("Announce")),
    has("line-clear") && sender(face, into, "line-clear", t("Line clear")),
    side.variant === "le-mans-rennes" && caption(out, 160, t("The train announces itself"), 90),
    has("dial") && dial(face),
  );
}

/** The distant signal is a disc that turns edge-on when it is open. */
function signals(face, x) {
  const { side } = face;
  const open = side.distant === "open";
  const name = `${t("Distant signal")}: ${open ? t("open") : t("at caution")}`;
  const way = face.left ? -1 : 1;
  return [
    h(
      "g",
      { transform: at(x - 30 * way, 92), role: "img", "aria-label": name },
      h("title", null, name),
      h("path", { d: "M-1.5 0V-50H1.5V0Z", fill: "#d9d6cb", stroke: "#333" }),
      h("path", { class: "distant", style: { transform: `scaleX(${open ? 0.14 : 1})` }, d: "M0-74L15-59L0-44L-15-59Z", fill: "#f2c12e", stroke: "#fff", "stroke-width": 1.5 }),
    ),
    h("g", { transform: `${at(x + 16 * way, 92)} scale(.95)` }, semaphore({ x: 0, y: 0, label: t("Semaphore"), open: side.semaphore === "open", flip: face.left, lower: true })),
    side.flag && h("path", { d: `M${x + 34 * way} 90v-40h${24 * way}v16h${-24 * way}`, fill: "#c4261d", stroke: "#fff", role: "img", "aria-label": t("The hand signal is shown") }),
  ];
}

function levers(face, x) {
  const { side } = face;
  const [lowered, distant] = [side.lever === "open", side.distant === "open"];
  const way = face.left ? -1 : 1;
  const wanted = lowered && !distant && advised(face, { do: "open-signal" });
  const label = side.moves.includes("pin") ? t("Semaphore rod") : t("Semaphore");
  return [
    lever(face, { x: x + 34 * way, y: 92, label, number: "S", reversed: lowered, move: { do: lowered ? "close-signal" : "open-signal" } }),
    lever(face, {
      x: x - 34 * way,
      y: 92,
      label: t("Distant signal"),
      number: "A",
      colour: "yellow",
      reversed: distant,
      move: { do: distant ? "close-signal" : "open-signal", part: "distant" },
      lit: wanted,
    }),
  ];
}

/** The small fittings on the shelf under the instrument. */
function fittings(face, x) {
  const { side } = face;
  const all = [
    (left) => plunger(face, { x: left, y: 243, label: t("Test"), move: { do: "test" } }),
    side.moves.includes("garage") && ((left) => key(face, { x: left, y: 243, label: t("Garage"), turned: side.garage, move: { do: "garage" } })),
    side.moves.includes("pin") && ((left) => key(face, { x: left, y: 243, label: t("Rod pin"), turned: side.pinned, move: { do: side.pinned ? "unpin" : "pin" } })),
  ].filter(Boolean);
  return all.map((draw, n) => draw(x + 120 + 76 * (n - (all.length - 1) / 2)));
}

function pad(face, code, order) {
  const standing = face.view.station.trains.find((visit) => visit.toward === face.toward && visit.standing);
  const train = face.view.station.routed[face.toward] ?? standing?.train;
  const number = face.side.pads[code];
  return button(
    face,
    { move: { do: "bulletin", code }, kind: `pad ${code.toLowerCase()}`, label: t("Hand over bulletin {type} no. {number}", { type: code, number }) },
    h("b", null, `Bulletin ${code} n° ${number}`),
    h("span", null, order),
    h("i", null, t("train {train}", { train: train ?? "……" })),
  );
}

function reminder({ side, view }) {
  const last = side.sent.at(-1);
  const paper = last?.bulletin ? ` (${last.bulletin} ${last.number})` : "";
  const owed = side.arrivals.filter((each) => each.out).map((each) => each.train + (each.number ? ` (MV ${each.number})` : ""));
  return [
    side.switched_out && t("The post is switched out."),
    side.single_line && t("Temporary single line."),
    last && t("Line clear behind {train} is due by {time}.", { train: last.train + paper, time: clock(side.due + view.clock_error) }),
    owed.length > 0 && t("Line clear is owed for {train}.", { train: owed.join(", ") }),
  ].filter(Boolean).join(" ");
}

function otherMoves(face) {
  const { side } = face;
  const labels = {
    "ask-consent": t("Refer to the station master"),
    [side.flag ? "unflag" : "flag"]: side.flag ? t("Take the hand signal in") : t("Show a hand stop signal"),
    "time-interval": t("Space trains by time"),
    [side.switched_out ? "switch-in" : "switch-out"]: side.switched_out ? t("Switch the post in") : t("Switch the post out"),
  };
  const offered = Object.entries(labels).filter(([name]) => side.moves.includes(name));
  return offered.map(([name, label]) => button(face, { move: { do: name } }, label));
}

export function render(face) {
  const [frameX, caseX] = face.left ? [72, 160] : [338, 10];
  return beside(
    drawing(
      414,
      290,
      t("Block instrument toward {name}", { name: face.name(face.toward) }),
      instrument(face, caseX),
      h("g", null, fittings(face, caseX)),
      h("g", null, signals(face, frameX)),
      levers(face, frameX),
    ),
    h("div", { class: "pads" }, pad(face, "MV", t("Run at sight")), pad(face, "S", t("Pass the semaphore"))),
    h("p", { class: "reminder" }, reminder(face)),
    folded(face, t("Other moves"), otherMoves(face)),
  );
}
