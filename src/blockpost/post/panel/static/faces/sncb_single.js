// The Belgian single-line instrument. A field is worked as on the real one: press its plunger, then
// turn the magneto. The telephone and the carnet are those of telephone block.

import { h } from "../dom.js";
import { advised, at, beside, button, cabinet, completed, control, crank, drawing, gong, halo, lettering, pane, plate, seal, semaphore } from "../parts.js";
import { play } from "../sound.js";
import { tapped, taster } from "../taster.js";
import { folded } from "../telephone.js";
import { dots, labelled, t } from "../words.js";
import * as byTelephone from "./sncb_telephone.js";

export { speech, unfinished } from "./sncb_telephone.js";

const MOVES = { R: "block-receiver", T: "release", D: "disarm", C: "block-control" };
const TURN_MS = 900;

const partNames = () => ({ R: t("Receiver"), T: t("Transmitter"), D: t("Trigger"), C: t("Control field"), lever: t("Lever lock") });

const hints = () => ({
  ...byTelephone.hints(),
  error: t("Release given in error"),
  trigger: t("Trigger out of order"),
  deranged: t("Go over to telephone block"),
  understood: t("Understood"),
  resume: t("Resume normal working"),
  resumed: t("Agree to resume"),
  wait: t("Not yet"),
  "error?": t("Did you release in error?"),
  meant: t("The release was meant"),
  "no-release": t("I gave no release"),
  "release?": t("Did you give the release?"),
  released: t("I gave the release"),
  "not-released": t("I cannot release"),
  "receiver?": t("Did you block your receiver?"),
  "receiver-blocked": t("Receiver blocked"),
  "receiver-not-blocked": t("Receiver not blocked"),
  "control?": t("Did you block the control field?"),
  "control-blocked": t("Control field blocked"),
  "control-not-blocked": t("Control field not blocked"),
});

export function formulas(face) {
  const everyday = face.side.working === "normal" ? ["A", "B", "X", "E"] : undefined;
  const unsealing = (each) =>
    Object.entries(partNames()).map(([part, name]) => ({
      ...each,
      move: { ...each.move, part },
      hint: t("Unsealing: {part}", { part: name }),
      blanks: { about: part },
    }));
  return byTelephone.formulas(face, everyday, hints()).flatMap((each) => (each.move.code === "unseal" ? unsealing(each) : each));
}

export function sounds(was, is) {
  return [
    is.closing_bell && !was.closing_bell && "telephone",
    (JSON.stringify([was.windows, was.seals]) !== JSON.stringify([is.windows, is.seals])) && "click",
    was.lever !== is.lever && "clunk",
  ].filter(Boolean);
}

// Bell codes. After the code for A come the digits of the train's number, with ten strokes for a nought.

const groups = (text) => text.split("-").map(Number);

export function meaning(face, rhythm) {
  const text = rhythm.join("-");
  const request = face.side.codes.A;
  const number = text.startsWith(`${request}-`) && groups(text.slice(request.length + 1)).map((count) => count % 10).join("");
  const code = number ? "A" : Object.keys(face.side.codes).find((each) => face.side.codes[each] === text);
  return code && `${[code, number].filter(Boolean).join(" ")}, ${hints()[code].replace(/^./, (first) => first.toLowerCase())}`;
}

/** The code that the guide wants rung: an announcement, or the answer to one that came by the bell. */
function wantedCode(face) {
  const code = face.advice?.move.code;
  const rung = face.side.incoming.some((each) => each.circuit === "bell" && each.answers.includes(code));
  return (advised(face, { do: "ring" }) || (rung && advised(face, { do: "answer" }))) && code;
}

function codeCard(face, wanted) {
  const { groups: sofar, rested } = tapped(face);
  const code = ([name, text]) => {
    const act = () => face.send(name === wanted ? face.advice.move : { do: "ring", code: name, train: name === "A" ? face.train : "" });
    const label = t("Ring {code}, {strokes}: {meaning}", { code: name, strokes: text, meaning: hints()[name] });
    return button(face, { act, label, title: label, lit: name === wanted }, h("b", null, name), text);
  };
  const reading = sofar.length > 0 && [dots(sofar), rested && "|", "=", meaning(face, sofar)?.split(",")[0] ?? "?"].filter(Boolean).join(" ");
  return h("div", { class: "codes paper" }, h("h3", null, t("Bell codes")), Object.entries(face.side.codes).map(code), h("output", null, reading));
}

// The instrument.

function field(face, name, x) {
  const { local, side } = face;
  const label = partNames()[name];
  const down = local.plunger === name;
  const act = () => [(local.plunger = down ? "" : name), play("click"), face.redraw()];
  const lit = !down && advised(face, { do: MOVES[name] });
  if (lit) face.hints.push(t("Press plunger {field}.", { field: name }));
  // Art. 403: the receiver's plunger takes the transmitter's down with it.
  const sunk = down || (name === "T" && local.plunger === "R") || (name === "R" && side.caught);
  return h(
    "g",
    { transform: at(x, 0), key: name },
    control(
      face,
      { label: t("Plunger {field}, {name}", { field: name, name: label }), pressed: down, lit, act },
      halo(-28, 2, 56, 56),
      h(
        "g",
        { class: "rod", style: { transform: `translateY(${sunk ? 17 : 0}px)` } },
        h("rect", { x: -3.5, y: 24, width: 7, height: sunk ? 9 : 26, fill: "url(#steel)", stroke: "#0008" }),
        h("path", { d: "M-19 26V20Q-19 7 0 7T19 20V26Z", fill: "url(#brass)", stroke: "#0009" }),
        lettering(0, 22, name, { size: 13, kind: "dark" }),
      ),
      h("rect", { x: -11, y: 47, width: 22, height: 6, rx: 2, fill: "url(#brass)", stroke: "#0008" }),
    ),
    h("rect", { x: -28, y: 96, width: 56, height: 104, rx: 5, fill: "url(#case)", stroke: "#000a" }),
    pane({ x: 0, y: 122, label, colour: side.windows[name] }),
    lettering(0, 157, label, { width: 52, size: 9 }),
    sealed(face, name, 0, 181),
  );
}

/** A seal is broken by one click. Each further one works the part by hand. */
function sealed(face, part, x, y) {
  const intact = face.side.seals[part] === "intact";
  const name = partNames()[part];
  const label = intact ? t("Break the seal: {part}", { part: name }) : t("Work by hand: {part}", { part: name });
  return seal(face, { x, y, label, intact, move: { do: intact ? "unseal" : "by-hand", part } });
}

function magneto(face, x, y) {
  const { local } = face;
  const move = local.plunger && { do: MOVES[local.plunger] };
  const act = () => {
    if (!move) return face.complain({ text: t("The magneto sends nothing until a plunger is pressed."), article: "RGS-II 413" });
    Object.assign(local, { plunger: "", turnedAt: performance.now() });
    face.send(completed(face, move));
  };
  const lit = advised(face, move);
  if (lit) face.hints.push(t("Now turn the magneto."));
  return crank(face, { x, y, label: t("Magneto"), act, lit, turning: performance.now() - local.turnedAt < TURN_MS });
}

function instrument(face, x) {
  const order = face.left ? "DCTR" : "RTDC";
  return h(
    "g",
    { transform: at(x, 0) },
    cabinet({ x: 0, y: 52, width: 274, height: 166, paint: "wood" }),
    plate({ x: 137, y: 79, width: 200, text: face.name(face.toward).toUpperCase() }),
    [...order].map((name, n) => field(face, name, 44 + 62 * n)),
  );
}

function signalGear(face, x) {
  const { side } = face;
  const label = t("Block signal toward {name}", { name: face.name(face.toward) });
  const way = face.left ? -1 : 1;
  return [
    h("g", { transform: at(x, 98) }, semaphore({ x: 0, y: 0, label, open: side.signal === "clear", flip: face.left })),
    byTelephone.blockLever(face, x, 108, side.lever),
    sealed(face, "lever", x - 48 * way, 232),
    side.immobilised && h("path", { d: `M${x - 24} 186h30v12h-30z`, fill: "#f2c12e", stroke: "#000", role: "img", "aria-label": t("The lever is immobilised") }),
  ];
}

function otherMoves(face) {
  const { immobilised } = face.side;
  const labels = {
    "give-order": t("Hand the driver a written order"),
    "swing-lever": t("Open and close the signal"),
    [immobilised ? "free-lever" : "immobilise"]: immobilised ? t("Free the lever") : t("Immobilise the lever"),
    "try-instrument": t("Try the instrument"),
    "set-clock": t("Have the clock set"),
  };
  return [...Object.entries(labels).map(([name, label]) => button(face, { move: { do: name } }, label)), ...byTelephone.carnetButtons(face)];
}

export function render(face) {
  const wanted = wantedCode(face);
  if (wanted === "A") face.hints.push(t("Click A on the card: it rings the code and the train's number."));
  else if (wanted) face.hints.push(t("Tap {strokes} on the taster, or click the code.", { strokes: dots(groups(face.side.codes[wanted])) }));
  const [gearX, caseX] = face.left ? [48, 116] : [352, 8];
  const finished = (rhythm) => face.send({ do: "ring", text: rhythm.join("-") });
  const name = face.name(face.toward);
  const [outward, inward] = byTelephone.reminders(face);
  return beside(
    drawing(
      400,
      290,
      t("Block instrument toward {name}", { name }),
      instrument(face, caseX),
      gong({ x: caseX + 48, y: 258, label: t("Block bell"), ringing: face.ringing.bell || face.side.closing_bell }),
      lettering(caseX + 48, 281, t("Block bell"), { width: 88, size: 10.5 }),
      magneto(face, caseX + 132, 249),
      h("g", null, signalGear(face, gearX)),
      taster(face, { x: caseX + 220, y: 258, lit: Boolean(wanted) && wanted !== "A", finished }),
    ),
    codeCard(face, wanted),
    h("p", { class: "reminder" }, outward !== "—" && labelled(t("To {name}", { name }), `${outward}. `), inward !== "—" && labelled(t("From {name}", { name }), `${inward}.`)),
    folded(face, t("Other moves"), otherMoves(face)),
  );
}
