// The strip that says what the rulebook asks for next, and why a move was refused.

import { h } from "./dom.js";
import { capital, clock, t, told } from "./words.js";

export function showLit() {
  const lit = document.querySelector(".lit") ?? document.getElementById("do-it");
  lit?.scrollIntoView({ block: "center" });
  lit?.focus({ preventScroll: true });
}

let followed = null;

/** Bring each newly lit control into view, unless the signaller is typing. */
export function followLit() {
  const lit = document.querySelector(".lit");
  if (lit !== followed && !document.activeElement?.matches("input")) lit?.scrollIntoView({ block: "nearest" });
  followed = lit;
}

function hasLit(node) {
  return Boolean(node.tag) && (/\blit\b/.test(node.attributes.class ?? "") || node.children.some(hasLit));
}

const article = (text) => text && h("cite", null, told(text));

function idle(post) {
  const seen = new Set(post.seen.map((each) => each.train));
  const next = post.trains.find((call) => call.booked > post.now && !seen.has(call.train));
  const due = next && t("Train {train} is due at {time}.", { train: next.train, time: clock(next.booked) });
  return [t("Nothing to do for now."), " ", due];
}

function advice(post, work) {
  const { move, why } = post.advice;
  const action = hasLit(work)
    ? h("button", { type: "button", onclick: showLit }, t("Show me"))
    : h("button", { type: "button", id: "do-it", onclick: () => post.send(move) }, t("Do it"));
  const where = move.toward && post.place.neighbours.length > 1 && h("b", null, `${post.name(move.toward)} · `);
  return [h("span", { id: "guide-text", "data-move": JSON.stringify(move) }, where, told(why), " ", h("i", null, post.hints)), article(post.advice.article), action];
}

/** `work` is the rest of the page: where none of its controls makes the move, the guide offers to. */
export function guide(post, work) {
  const { complaint } = post.ui;
  const guiding = post.mine && post.ui.guide && post.terms.guide && post.clock.phase === "running";
  return [
    guiding &&
      h(
        "p",
        { class: post.advice ? "guide asking" : "guide", key: "guide", role: "status" },
        h("b", { class: "label" }, post.advice ? `☞ ${t("Next")}` : t("Guide")),
        post.advice ? advice(post, work) : h("span", null, idle(post)),
      ),
    complaint &&
      h(
        "p",
        { class: "refusal", key: "refusal", role: "alert" },
        h("b", { class: "label" }, `✕ ${t("Refused")}`),
        h("span", null, capital(told(complaint.text))),
        article(complaint.article),
        h("button", { type: "button", onclick: () => post.complain(null) }, t("Close")),
      ),
  ];
}
