// Who is at each post, and why each waiting train waits.

import { card } from "../chrome.js";
import { h } from "../dom.js";
import { t, told } from "../words.js";
import { activeFaults, between, faultName, regimeName } from "./names.js";

/** A link to open, and a button that copies it. A page that is not secure has no clipboard. */
export function link(desk, href, label, name) {
  const copy = () => navigator.clipboard.writeText(href).then(() => [(desk.ui.copied = href), desk.redraw()], () => {});
  const button = h("button", { type: "button", class: "small", "aria-label": t("Copy: {link}", { link: name }), onclick: copy }, desk.ui.copied === href ? "✓" : t("Copy"));
  return h("span", { class: "link" }, h("a", { href, target: "_blank", "aria-label": name }, label), navigator.clipboard && button);
}

function worker(desk, post, seat) {
  if (desk.down.includes(post)) return `✕ ${t("down")}`;
  if (seat.trouble) return `✕ ${seat.trouble}`;
  if (!seat.holder) return t("robot");
  if (seat.signallers.includes(seat.holder)) return `● ${seat.holder}`;
  if (seat.holder === "script") return t("script");
  return `○ ${t("{name}, away for {away} s of {limit}", { name: seat.holder, away: seat.absent_s, limit: desk.terms.absence_s })}`;
}

function seatRow(desk, post, seat) {
  const name = desk.name(post);
  const watching = seat.observers + seat.signallers.filter((each) => !each || each !== seat.holder).length;
  const relieve = { type: "button", class: "small", onclick: () => desk.send({ do: "relieve", post }) };
  return h(
    "li",
    { key: post, "data-post": post },
    h(
      "div",
      null,
      h("b", null, name),
      " ",
      h("span", { class: seat.holder ? "person" : "soft" }, worker(desk, post, seat)),
      watching > 0 && h("span", { class: "soft" }, " · ", t("{count} watching", { count: watching })),
      seat.holder && h("div", { class: "soft next" }, seat.next ? `☞ ${told(seat.next)}` : t("Nothing to do for now.")),
    ),
    seat.holder && desk.live && h("button", relieve, t("Relieve")),
    seat.links && link(desk, seat.links.signaller, t("Work"), t("Signaller's link for {name}", { name })),
    seat.links && link(desk, seat.links.observer, t("Watch"), t("Observer's link for {name}", { name })),
  );
}

export function posts(desk) {
  return card(t("Posts"), null, h("ul", { class: "list" }, Object.entries(desk.seats).map(([post, seat]) => seatRow(desk, post, seat))));
}

/** What stands behind a wait at a signal: a train ahead, a regime, a fault, or a move not yet made. */
function causes(desk, { train, post, signal = "" }) {
  const other = signal.replace(/^(wrong-)?(to|from)-/, "");
  const section = desk.line.sections[`${post} ${other}`];
  if (!section) return [];
  const ahead = signal.startsWith("to-") ? [...desk.history.inSection(post, other), ...(section.single ? desk.history.inSection(other, post) : [])] : [];
  const regime = desk.history.regimes.get(`${post} ${other}`) ?? "normal";
  return [
    ...ahead.filter((id) => id !== train).map((id) => t("Train {train} is in the section.", { train: id })),
    regime !== "normal" && `${regimeName(regime)}.`,
    ...activeFaults(desk).filter((fault) => between(fault, post, other)).map((fault) => `${faultName(desk, fault)}.`),
    ...[post, other].filter((id) => desk.seats[id]?.holder && desk.seats[id].next).map((id) => `☞ ${desk.name(id)}: ${told(desk.seats[id].next)}`),
  ].filter(Boolean);
}

export function waits(desk) {
  const waiting = [...desk.history.trains.values()].map((train) => train.wait).filter(Boolean);
  const row = (wait) => {
    const seconds = Math.max(0, Math.floor((desk.now - wait.t) / 1000));
    return h(
      "li",
      { key: wait.train },
      h("div", null, t("Train {train} waits for {what}.", { train: wait.train, what: told(wait.text) }), h("div", { class: "soft" }, causes(desk, wait).join(" "))),
      h("time", null, `${Math.floor(seconds / 60)} min ${String(seconds % 60).padStart(2, "0")}`),
    );
  };
  return card(t("Waiting trains"), null, waiting.length ? h("ul", { class: "list" }, waiting.map(row)) : h("p", { class: "soft" }, t("No train is waiting.")));
}
