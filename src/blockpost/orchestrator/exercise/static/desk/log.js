// Every message between the posts, among what the signallers and the trains did.

import { card, choice } from "../chrome.js";
import { classes, followEnd, h } from "../dom.js";
import { capital, clock, labelled, t, told } from "../words.js";
import { faultName, regimeName } from "./names.js";

const SHOWN_MAX = 300;
const rows = new WeakMap();

const FILTERS = {
  all: () => true,
  messages: (event) => "delivered" in event,
  people: (event) => ["move", "refused"].includes(event.kind),
  trouble: (event) => Boolean(tone(event)),
};

function tone(event) {
  if (event.kind === "violation" || event.kind === "refused" || event.breach || event.mistake) return "bad";
  return (event.delivered === false || event.noticed || ["fault", "regime"].includes(event.kind)) && "warn";
}

function moveText({ move, by, breach }) {
  if (move.do === "take-over") return t("{name} takes over", { name: by });
  if (move.do === "hand-back") return t("{name} hands back", { name: by });
  const words = [told(move.do.replaceAll("-", " ")), move.code, move.part, move.train].filter(Boolean).join(" ");
  return labelled(by, breach ? `${words} (${t("against the rulebook")})` : words);
}

function text(desk, event) {
  const values = { ...event, name: desk.name(event.toward) };
  const fault = () => (desk.faults[event.index] ? faultName(desk, desk.faults[event.index]) : t("A post is out of reach"));
  return {
    telephone: () => `☎ ${event.text || `${event.code} ${event.train}`}`,
    bell: () => t("Bell: {strokes}", { strokes: event.rhythm }),
    current: () => t("Current: {purpose}", { purpose: [event.purpose, event.state].filter(Boolean).map(told).join(" ") }),
    move: () => moveText(event),
    refused: () => `✕ ${capital(told(event.text))}`,
    regime: () => `${regimeName(event.regime)} → ${values.name}`,
    bulletin: () => t("Bulletin {type} no. {number} to train {train}", values),
    fault: () => labelled(event.state === "start" ? t("Fault") : t("Mended"), fault()),
    depart: () => t("Train {train} leaves", values),
    arrive: () => t("Train {train} arrives", values),
  }[event.kind]?.() ?? capital(told(event.text));
}

function row(desk, event) {
  const language = document.documentElement.lang;
  if (rows.get(event)?.language !== language) {
    const article = event.article || event.breach;
    const node = h(
      "li",
      { key: event.serial, class: classes(tone(event)) },
      h("time", null, clock(event.t, true)),
      h("b", null, event.from ? `${event.from} → ${event.to}` : event.post),
      h("span", null, text(desk, event), event.delivered === false && ` — ${t("lost")}`, " ", article && h("cite", null, told(article))),
    );
    rows.set(event, { language, node });
  }
  return rows.get(event).node;
}

export function log(desk) {
  const options = [["all", t("Everything")], ["messages", t("Messages only")], ["people", t("People's moves")], ["trouble", t("Trouble")]];
  const shown = desk.history.log.filter(FILTERS[desk.ui.filter]).slice(-SHOWN_MAX);
  return card(
    t("Messages"),
    { class: "messages" },
    choice(t("Show"), options, desk.ui.filter, (filter) => [(desk.ui.filter = filter), desk.redraw()]),
    h("ol", { class: "log", tabindex: 0, "aria-label": t("Messages"), after: followEnd }, shown.map((event) => row(desk, event))),
  );
}
