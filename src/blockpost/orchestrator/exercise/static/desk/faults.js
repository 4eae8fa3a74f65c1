// Injecting and mending faults. The players are told nothing.

import { card, choice, submitted } from "../chrome.js";
import { h } from "../dom.js";
import { clock, t } from "../words.js";
import { activeFaults, faultName, faultPlace, kindName } from "./names.js";

function select(label, name, options) {
  const list = options.map(([value, text]) => h("option", { value }, text));
  return h("label", { class: "field", key: name }, h("span", null, label), h("select", { name, "aria-label": label }, list));
}

const minutes = (counts, phrase) => counts.map((count) => [`${count}m`, phrase(count)]);

/** The keys that only some kinds take. */
function options(kind) {
  const fields = {
    delay: () => select(t("Delay"), "delay", ["500ms", "1500ms", "5s"].map((each) => [each, each])),
    rate: () => select(t("Share of messages"), "rate", [0.5, 0.2, 0.8, 1].map((each) => [String(each), `${100 * each} %`])),
    one_way: () => select(t("Direction"), "way", [["", t("both ways")], ["forward", "→"], ["back", "←"]]),
    relief: () => select(t("Relief engine"), "relief", [["", t("no")], ["yes", t("yes")]]),
  };
  return kind.optional.map((key) => fields[key]?.());
}

function form(desk) {
  const { ui, line } = desk;
  const kind = line.kinds.find((each) => each.name === ui.kind) ?? line.kinds[0];
  const inject = ({ after, lasts, delay, rate, way, relief }) => {
    const { safe, ...fault } = { kind: kind.name, ...(kind.targets[ui.target] ?? kind.targets[0]), delay, rate: rate && Number(rate) };
    if (way) Object.assign(fault, { one_way: true, section: way === "back" ? [...fault.section].reverse() : fault.section });
    if (kind.optional.includes("relief")) fault.relief = Boolean(relief);
    desk.send({ do: "inject", fault, after, lasts });
  };
  const place = (target, n) => [String(n), faultPlace(desk, { ...target, kind: kind.name }) + (target.safe ? "" : ` ⚠ ${t("can be dangerous")}`)];
  const pick = (changes) => [Object.assign(ui, changes), desk.redraw()];
  return h(
    "form",
    { onsubmit: submitted(inject) },
    h(
      "fieldset",
      { class: "fields", disabled: !desk.live },
      h(
        "div",
        { class: "pair" },
        choice(t("Fault"), line.kinds.map((each) => [each.name, kindName(desk, each.name)]), kind.name, (name) => pick({ kind: name, target: 0 })),
        choice(t("Where"), kind.targets.map(place), String(ui.target), (n) => pick({ target: Number(n) })),
      ),
      options(kind),
      select(t("Begins"), "after", [["0", t("now")], ...minutes([1, 2, 5, 10, 20], (count) => t("in {count} min", { count }))]),
      select(t("Lasts"), "lasts", [["", t("until I mend it")], ...minutes([1, 2, 5, 10, 20, 40], (count) => `${count} min`)]),
      h("button", { class: "primary" }, t("Inject")),
    ),
  );
}

function row(desk, fault, state, label, order) {
  const until = fault.until === null ? "" : ` – ${clock(fault.until)}`;
  return h(
    "li",
    { key: `${fault.index} ${fault.kind} ${fault.at}` },
    h("div", null, faultName(desk, fault), h("div", { class: "soft" }, `${clock(fault.at)}${until} · ${state}`)),
    order && desk.live && h("button", { type: "button", onclick: () => desk.send(order) }, label),
  );
}

export function faults(desk) {
  const effect = (fault) => (fault.hits ? t("in force, and felt") : t("in force, not yet felt"));
  const planned = desk.faults.map((fault, index) => ({ ...fault, index })).filter((fault) => !desk.history.faults.has(fault.index));
  return card(
    t("Faults"),
    null,
    h(
      "ul",
      { class: "list" },
      activeFaults(desk).map((fault) => row(desk, fault, `✕ ${effect(fault)}`, t("Mend"), { do: "mend", index: fault.index })),
      desk.upcoming.map((fault) => row(desk, fault, t("to come"), t("Call off"), { do: "cancel", kind: fault.kind, at: fault.at })),
      planned.map((fault) => row(desk, fault, t("in the scenario"))),
    ),
    desk.instructs && form(desk),
  );
}
