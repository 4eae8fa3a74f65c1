// What is wanted only when something fails. The guide opens the drawer that it needs.

import { h } from "../../dom.js";
import { button, lettering, seal } from "../../parts.js";
import { t } from "../../words.js";
import { field } from "./fittings.js";

function sealed(face) {
  const { buttons, broken, counters } = face.side;
  return h(
    "div",
    { class: "seals" },
    buttons.map((part) => {
      const label = t("Emergency button {part}", { part });
      const count = counters && lettering(0, 68, String(counters[part] ?? 0).padStart(3, "0"));
      const width = Math.max(40, 6.5 * part.length + 12);
      return field(part, width, counters ? 72 : 58, label, seal(face, { x: 0, y: 39, label, intact: !broken.includes(part), move: { do: "press-sealed", part } }), count);
    }),
  );
}

/** One line for each part, with its state and what can be done to it. */
function lines(face, rows) {
  const action = (part, name, [move, text, code]) => button(face, { move: { do: move, part, code }, label: `${text}: ${name}` }, text);
  return h(
    "ul",
    { class: "lines" },
    rows.map(({ part, name, state, actions }) =>
      h("li", { key: part }, h("b", null, name), actions.filter(Boolean).map((each) => action(part, name, each)), h("span", { class: "soft" }, state.filter(Boolean).join(", "))),
    ),
  );
}

function ground(face) {
  const motors = !face.side.moves.includes("bolt-point");
  const lies = { normal: t("by hand, normal"), reverse: t("by hand, reverse"), moving: t("by hand, moving") };
  const ammeter = { brake: t("the ammeter stays up"), still: t("the ammeter did not move") };
  const rows = Object.entries(face.side.points).map(([part, point]) => ({
    part,
    name: t("Point {part}", { part }),
    state: [lies[point.by_hand], point.clamped && t("clamped"), point.fuse_out ? t("fuse out") : ammeter[point.ammeter]],
    actions: [
      ["work-point", t("To and fro")],
      motors && ["change-fuse", t("Change fuses")],
      motors && ["pull-fuse", t("Take fuse out")],
      ["crank-point", t("Crank normal"), "normal"],
      ["crank-point", t("Crank reverse"), "reverse"],
      point.clamped ? ["unclamp-point", t("Unclamp")] : ["clamp-point", t("Clamp")],
      ["reconnect-point", t("Reconnect")],
    ],
  }));
  return lines(face, rows);
}

function orders(face) {
  const rows = Object.entries(face.side.routes).map(([part, route]) => ({
    part,
    name: part,
    state: [route.secured && t("secured"), route.ordered && t("ordered")],
    actions: [
      route.secured ? ["unsecure-route", t("Free the handles")] : ["secure-route", t("Secure the handles")],
      route.signal && (route.ordered ? ["withdraw-order", t("Withdraw the order")] : ["write-order", t("Written order")]),
      !route.signal && ["order-shunt", t("Ask for it")],
      !route.signal && ["wave-on", t("Wave on")],
    ],
  }));
  return lines(face, rows);
}

function lamps(face) {
  const row = (part) => ({ part, name: part, state: [], actions: [["replace-lamp", t("Replace the lamp")]] });
  return lines(face, Object.keys(face.side.sketch.starts).map(row));
}

function supply(face) {
  const { power } = face.side;
  const meter = (label, live) => h("span", { class: live ? "tag" : "tag dead" }, `${label}: ${live ? t("live") : "0"}`);
  const position = (code, text) => button(face, { move: { do: "switch-supply", code }, pressed: power.switch === code }, text);
  const generators = { stopped: t("Start the generator"), starting: t("The generator is starting"), running: t("The generator is running") };
  return h(
    "div",
    { class: "shelf" },
    !power.cells && meter(t("Mains"), power.mains),
    face.side.moves.includes("bolt-point") ? meter(t("Safety circuits"), power.control) : [meter("150 V", power.motor), meter("40 V", power.control)],
    power.board && [
      meter(t("Charging ammeter"), power.board.charging),
      button(face, { move: { do: "charging-switch" }, pressed: power.board.switch }, t("Charging switch")),
      button(face, { move: { do: "check-supply" } }, t("Check and sign")),
    ],
    power.standby === "generator" && [
      position("mains", t("Switch to mains")),
      position("0", t("Switch to 0")),
      position("standby", t("Switch to standby")),
      button(face, { move: { do: "start-generator" } }, generators[power.generator]),
    ],
    button(face, { move: { do: "fire-switch" }, pressed: power.cut, kind: "fire" }, t("Fire switch")),
  );
}

export function drawers(face) {
  const { local, side } = face;
  const all = [
    side.buttons.length > 0 && { id: "seals", title: t("Sealed buttons"), draw: sealed, moves: /^press-sealed$/ },
    { id: "ground", title: t("Points by hand"), draw: ground, moves: /^(work|crank|clamp|unclamp|reconnect)-point$|-fuse$/ },
    { id: "orders", title: t("Written orders"), draw: orders, moves: /secure-route$|^(write|withdraw)-order$|^wave-on$/ },
    { id: "lamps", title: t("Signal lamps"), draw: lamps, moves: /^replace-lamp$/ },
    side.power && { id: "supply", title: t("Supply"), draw: supply, moves: /^(switch-supply|start-generator|fire-switch|charging-switch|check-supply)$/ },
  ].filter(Boolean);
  const asked = JSON.stringify(face.advice?.move);
  const needed = all.find(({ moves }) => face.advice && moves.test(face.advice.move.do));
  if (needed && asked !== local.asked) local.drawer = needed.id;
  local.asked = asked;
  const pull = (id) => () => {
    local.drawer = local.drawer === id ? "" : id;
    face.redraw();
  };
  return [
    h("div", { class: "tabs" }, all.map(({ id, title }) => button(face, { act: pull(id), pressed: local.drawer === id }, title))),
    all.find(({ id }) => id === local.drawer)?.draw(face),
  ];
}
