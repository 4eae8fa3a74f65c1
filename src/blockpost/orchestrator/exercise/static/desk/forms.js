// The instructor's less frequent business: difficulty, extra trains, and the record.

import { card, submitted, toggle } from "../chrome.js";
import { h } from "../dom.js";
import { clock, t } from "../words.js";
import { link } from "./people.js";

const field = (label, input) => h("label", { class: "field" }, h("span", null, label), input);

export function difficulty(desk) {
  const levels = {
    learner: [t("Learner"), t("The guide, and no surprises.")],
    qualified: [t("Qualified"), t("The guide, and one line fails ahead of a train.")],
    expert: [t("Expert"), t("No guide, and three different failures.")],
  };
  const option = ([level, [name, text]]) => {
    const onclick = () => desk.send({ do: "difficulty", level });
    return h("button", { type: "button", "aria-pressed": level === desk.terms.level, onclick }, h("b", null, level === desk.terms.level ? "● " : "○ ", name), " ", h("span", { class: "soft" }, text));
  };
  return card(
    t("Difficulty"),
    null,
    h(
      "fieldset",
      { class: "levels", disabled: !desk.live },
      Object.entries(levels).map(option),
      toggle(t("Offer the guide"), desk.terms.guide, (offered) => desk.send({ do: "guide", offered })),
    ),
  );
}

export function extraTrain(desk) {
  const ends = Object.keys(desk.line.posts).filter((post) => desk.line.posts[post].tracks);
  const posts = (name, label, list) => field(label, h("select", { name, "aria-label": label }, list.map((value) => h("option", { value }, desk.name(value)))));
  let free = 901;
  while (free in desk.line.trains) free++;
  const soon = Math.ceil(desk.now / 60_000) + 2;
  const time = `${String(Math.floor(soon / 60)).padStart(2, "0")}:${String(soon % 60).padStart(2, "0")}`;
  const add = ({ id, from, to, depart, speed }) =>
    desk.send({ do: "extra", train: { id: id.trim() || String(free), from, to, depart: depart.trim() || time, speed: Number(speed) || 80 } });
  return card(
    t("Extra train"),
    null,
    h(
      "form",
      { onsubmit: submitted(add) },
      h(
        "fieldset",
        { class: "fields", disabled: !desk.live },
        h("div", { class: "pair" }, posts("from", t("From"), ends), posts("to", t("To"), [...ends].reverse())),
        field(t("Number"), h("input", { name: "id", placeholder: free, size: 5, autocomplete: "off" })),
        field(t("Leaves at"), h("input", { name: "depart", placeholder: time, size: 5, autocomplete: "off" })),
        field("km/h", h("input", { name: "speed", placeholder: 80, size: 3, inputmode: "numeric", autocomplete: "off" })),
        h("button", null, t("Add the train")),
      ),
    ),
  );
}

export function record(desk) {
  const { savedAt } = desk.ui;
  const saved = savedAt === null ? t("The exercise saves itself. To go on another day:") : t("Saved at {time}. To go on another day:", { time: clock(savedAt, true) });
  return card(
    t("Record"),
    null,
    h("p", { class: "soft", role: "status" }, saved),
    h("code", null, desk.resume),
    h(
      "form",
      { onsubmit: submitted(({ to }) => desk.send({ do: "back", to })) },
      h(
        "fieldset",
        { class: "fields", disabled: desk.clock.phase === "replaying" },
        field(t("Play again from, with the same links"), h("input", { name: "to", required: true, placeholder: clock(desk.line.start, true), autocomplete: "off" })),
        h("button", null, t("Go back")),
      ),
    ),
    link(desk, desk.watch, t("Link for watching this desk"), t("Link for watching this desk")),
  );
}
