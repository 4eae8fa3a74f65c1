// The telephone to one neighbour: what has been said, the rulebook's formulas, and free speech.

import { card, choice, submitted } from "./chrome.js";
import { classes, followEnd, h } from "./dom.js";
import { advised, button, gong } from "./parts.js";
import { clock, dots, t } from "./words.js";

const LINES_MAX = 60;

function wallSet(face) {
  const bell = (x) => h("g", { transform: `translate(${x} 26) scale(.52)` }, gong({ x: 0, y: 0, label: t("Telephone"), ringing: face.ringing.telephone }));
  return h(
    "svg",
    { viewBox: "0 0 74 122", "aria-hidden": true },
    h("rect", { x: 12, y: 2, width: 60, height: 116, rx: 6, fill: "url(#wood)", stroke: "#1d1006" }),
    h("rect", { x: 16, y: 34, width: 52, height: 58, rx: 3, fill: "#0002", stroke: "#0006" }),
    [bell(27), bell(57)],
    h("circle", { cx: 42, cy: 60, r: 15, fill: "url(#brass)", stroke: "#0008" }),
    h("circle", { cx: 42, cy: 60, r: 10, fill: "url(#iron)" }),
    h("circle", { cx: 42, cy: 60, r: 3.5, fill: "#000" }),
    h("path", { d: "M14 96H70L73 108H11Z", fill: "#8a5a30", stroke: "#1d1006" }),
    h("path", { d: "M7 78C2 108 16 124 24 114", fill: "none", stroke: "#b59a63", "stroke-width": 1.6 }),
    h("path", { d: "M4 42H10V68L14 79H0L4 68Z", fill: "url(#iron)", stroke: "#888", "stroke-width": 0.6 }),
    h("path", { d: "M2 46H16", stroke: "#c9a03f", "stroke-width": 2.5 }),
  );
}

function said(face, module, { t: at, sent, message }) {
  const who = sent ? t("You") : face.name(face.toward);
  const coded = message.type === "bell";
  const text = coded
    ? [t("Bell: {strokes}", { strokes: dots(message.rhythm) }), module.meaning?.(face, message.rhythm)].filter(Boolean).join(" = ")
    : message.text?.replace(/ ([?:!])/g, "\u00a0$1").replaceAll("n° ", "n°\u00a0") || [message.code, message.train].join(" ");
  const attributes = { class: classes(sent && "sent", coded && "coded"), key: `${at} ${sent}`, title: who };
  return h("p", attributes, h("time", null, clock(at + face.view.clock_error)), text);
}

/** A formula's button. The guide's own train and number go with it when it is the one asked for. */
function formula(face, { move, code, text, hint, train, asks, blanks, lit }) {
  const asked = advised(face, move) ? face.advice.move : {};
  const full = { ...move, ...(train && { train: face.train }), ...(asks && { [asks]: face.local[asks] || asked[asks] || 0 }) };
  const values = { train: face.train, ...full, ...blanks };
  const words = text?.replace(/\{(\w+)\}/g, (_, name) => values[name] || "…");
  const act = () => face.send(advised(face, full) ? { ...asked, ...full } : full) && asks && (face.local[asks] = 0);
  return button(
    face,
    { move: full, act, lit, title: words, kind: "formula" },
    code && h("b", null, code),
    h("span", null, hint, words && h("i", { lang: "fr" }, words)),
  );
}

/** Buttons that are seldom needed are folded away, and come out when the guide asks for one. */
export function folded(face, title, buttons, kind = "buttons") {
  const lit = buttons.some((each) => /\blit\b/.test(each.attributes.class ?? ""));
  const after = (node) => lit && (node.open = true);
  return buttons.length > 0 && h("details", { key: title, after }, h("summary", null, title), h("div", { class: kind }, buttons));
}

/** A number that some formulas quote: `asks` is the move's key for it. */
function numberField(face, asks) {
  const oninput = (event) => [(face.local[asks] = parseInt(event.target.value) || 0), face.redraw()];
  const input = { inputmode: "numeric", maxlength: 4, value: String(face.local[asks] || ""), oninput };
  const label = asks === "track" ? t("Track") : t("MV no.");
  return h("label", { class: "field short", key: asks }, h("span", null, label), h("input", input));
}

export function telephone(face, module) {
  const formulas = module.formulas?.(face) ?? [];
  const heard = face.talk.filter((each) => each.with === face.toward && ["speech", "bell"].includes(each.message.type));
  const trains = [...new Set([...face.callers.map((call) => call.train), face.train])].filter(Boolean);
  const speak = ({ text }, form) => text.trim() && face.send(module.speech(text.trim())) && (form.elements.text.value = "");
  const buttons = (rare) => formulas.filter((each) => Boolean(each.rare) === rare).map((each) => formula(face, each));
  return card(
    t("Telephone to {name}", { name: face.name(face.toward) }),
    { class: classes("telephone", face.ringing.telephone && "ringing"), key: `telephone ${face.toward}`, "data-toward": face.toward },
    h(
      "div",
      { class: "line" },
      wallSet(face),
      h("div", { class: "talk", role: "log", tabindex: 0, "aria-label": t("What has been said"), after: followEnd }, heard.slice(-LINES_MAX).map((each) => said(face, module, each))),
    ),
    h(
      "form",
      { class: "speaking", onsubmit: submitted(speak) },
      choice(t("Train"), trains.map((train) => [train, train]), face.train, (train) => [(face.local.train = train), face.redraw()]),
      [...new Set(formulas.map((each) => each.asks))].map((asks) => asks && numberField(face, asks)),
      module.speech && [
        h("label", { class: "field free", key: "free" }, h("span", null, t("In your own words")), h("input", { name: "text", maxlength: 300, autocomplete: "off" })),
        h("button", null, t("Say")),
      ],
    ),
    h("div", { class: "formulas" }, buttons(false)),
    folded(face, t("Other formulas"), buttons(true), "formulas"),
  );
}
