// What the panel and the desk have in common around their work: clock, switches and notices.

import { classes, h } from "./dom.js";
import { turned } from "./parts.js";
import { clock, language, setLanguage, t, told } from "./words.js";

export function wallClock(ms) {
  const hand = (turns, length, width, stroke) =>
    h("line", { y1: 3, y2: -length, stroke, "stroke-width": width, style: turned((360 * turns) % 360) });
  const marks = Array.from({ length: 12 }, (_, n) => h("line", { y1: -15, y2: -18, transform: `rotate(${30 * n})` }));
  return h(
    "div",
    { class: "clock" },
    h(
      "svg",
      { viewBox: "-22 -22 44 44", "aria-hidden": true },
      h("circle", { r: 20.5, fill: "#fbf8ee", stroke: "#c9a03f", "stroke-width": 3 }),
      h("g", { stroke: "#222", "stroke-width": 1.4 }, marks),
      hand(ms / 43_200_000, 10, 2.8, "#222"),
      hand(ms / 3_600_000, 15.5, 2, "#222"),
      hand(Math.floor(ms / 1000) / 60, 16, 0.9, "#c4261d"),
    ),
    h("time", { role: "timer" }, clock(ms, true)),
  );
}

export function toggle(label, on, change) {
  const attributes = { type: "button", class: "toggle", "aria-pressed": on, onclick: () => change(!on) };
  return h("button", attributes, h("span", { "aria-hidden": true }, on ? "☑ " : "☐ "), label);
}

export function languageSwitch(redraw) {
  const [code, name] = language() === "fr" ? ["en", "English"] : ["fr", "Français"];
  return h("button", { type: "button", lang: code, onclick: () => [setLanguage(code), redraw()] }, name);
}

export function notice(kind, ...children) {
  return h("p", { class: classes("notice", kind), key: kind, role: kind === "alarm" ? "alert" : "status" }, children);
}

export function connectionNotice(status) {
  const text = {
    connecting: t("Connecting…"),
    lost: t("The connection is lost. Nothing is forgotten, and this page will reconnect by itself."),
    refused: t("This link does not open this page. Ask the instructor for yours, and use all of it."),
    full: t("Too many pages are open with this link. This one will connect when another closes."),
  }[status];
  return text && notice(status === "connecting" ? "calm" : "alarm", text);
}

export function paragraphs(text) {
  const tidy = text.split(/\n\s*\n/).map((each) => each.trim().replace(/\s+/g, " "));
  return tidy.filter(Boolean).map((each) => h("p", null, told(each)));
}

export function card(title, attributes, ...children) {
  const all = { ...attributes, class: classes("card", attributes?.class), "aria-label": title };
  return h("section", all, h("h2", null, title), children);
}

export function table(headings, rows) {
  return h(
    "table",
    null,
    h("thead", null, h("tr", null, headings.map((heading) => h("th", { scope: "col" }, heading)))),
    h("tbody", null, rows.map((cells) => h("tr", null, cells.map((cell) => h("td", null, cell))))),
  );
}

/** A labelled list of `[value, text]` choices. */
export function choice(label, options, value, change) {
  const chosen = options.some(([each]) => each === value) ? value : options[0]?.[0];
  return h(
    "label",
    { class: "field" },
    h("span", null, label),
    h(
      "select",
      { value: chosen ?? "", "aria-label": label, onchange: (event) => change(event.target.value) },
      options.map(([each, text]) => h("option", { value: each }, text)),
    ),
  );
}

/** Call `draw` soon, once however often it is asked for. */
export function coalesced(draw) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    queueMicrotask(() => {
      asked = false;
      draw();
    });
  };
}

export const submitted = (act) => (event) => {
  event.preventDefault();
  act(Object.fromEntries(new FormData(event.target)), event.target);
};
