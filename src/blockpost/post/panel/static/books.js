// What lies on the signaller's table: his registers, his timetable, and what he has seen go by.

import { card, table } from "./chrome.js";
import { followEnd, h } from "./dom.js";
import { sightings } from "./scene.js";
import { capital, clock, t, told } from "./words.js";

/** A carnet's columns as they are printed. */
const HEADINGS = {
  order: "N° d’ordre",
  announcement_no: "N° de l’annonce",
  announcement: "Annonce",
  train: "N° du train",
  answer: "Réponse",
  answer_no: "N° de la réponse",
  time: "Heure",
};

const worded = (name) => capital(told(name.replace(/[_-]/g, " ")));

function register(post, name, rows) {
  const columns = Object.keys(rows[0] ?? {});
  const printed = columns.every((column) => column in HEADINGS);
  const [, kind, toward] = /^(.+?)-to-(.+)$/.exec(name) ?? [];
  const title = kind ? `${worded(kind)} · ${post.name(toward)}` : worded(name).replace(/^Es (?=\d)/, "E.S. ");
  const headings = columns.map((column) => (printed ? HEADINGS[column] : worded(column)));
  return { id: `register ${name}`, title, headings, rows: rows.map(Object.values), follows: true };
}

function timetable(post) {
  const row = (call) => [
    call.train,
    call.from ? post.name(call.from) : t("starts here"),
    call.toward ? post.name(call.toward) : t("ends here"),
    clock(call.booked),
    call.stops ? t("stops") : "",
  ];
  const headings = [t("Train"), t("From"), t("To"), t("Time"), t("Remarks")];
  return { id: "timetable", title: t("Timetable"), headings, rows: post.trains.map(row) };
}

/** `unfinished` has, by register, the lines that are begun but not yet closed. */
export function books(post, unfinished) {
  const names = Object.keys({ ...unfinished, ...post.registers });
  const registers = names.map((name) => register(post, name, [...(post.registers[name] ?? []), ...(unfinished[name] ?? [])]));
  const seen = { id: "seen", title: t("Trains seen"), headings: [t("Time"), t("Seen")], rows: sightings(post), follows: true };
  const all = [...registers, timetable(post), seen];
  const open = all.find((book) => book.id === post.ui.book) ?? all[0];
  const tab = (book) => {
    const onclick = () => [(post.ui.book = book.id), post.redraw()];
    return h("button", { type: "button", key: book.id, "aria-pressed": book === open, onclick }, book.title);
  };
  return card(
    t("Books"),
    { class: "books", key: "books" },
    h("div", { class: "tabs" }, all.map(tab)),
    h(
      "div",
      { class: "page paper", key: open.id, tabindex: 0, role: "region", "aria-label": open.title, after: open.follows ? followEnd : null },
      open.rows.length ? table(open.headings, open.rows) : h("p", null, t("Nothing yet.")),
    ),
  );
}
