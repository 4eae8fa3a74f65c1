// A signal box: its illuminated diagram, its frame or desk, and what it keeps for failures.

import { classes, h } from "../dom.js";
import { button, drawing, gong } from "../parts.js";
import { t, told } from "../words.js";
import { diagram } from "./box/diagram.js";
import { drawers } from "./box/drawers.js";
import { frame } from "./box/frame.js";
import { hump, wrongLines } from "./box/special.js";

function bells(face) {
  const { moves, bells: ringing, power } = face.side;
  const fitted = [
    moves.includes("press-taster") && ["invitation", t("Invitation bell")],
    power && ["detection", t("Detection bell")],
    power && ["signal", t("Signal bell")],
    power && !moves.includes("bolt-point") && ["supply", t("Supply bell")],
  ].filter(Boolean);
  return fitted.map(([bell, label]) =>
    h(
      "span",
      { class: classes("bell", ringing.includes(bell) && "on"), key: bell },
      drawing(90, 52, label, gong({ x: 45, y: 40, label, ringing: ringing.includes(bell) })),
      power.weak && ringing.includes(bell) ? t("{bell}, faint", { bell: label }) : label,
    ),
  );
}

function slots(face) {
  const states = { white: t("released"), red: t("not released"), dark: t("lamp out") };
  return Object.entries(face.side.slots).map(([toward, lamp]) =>
    h("span", { class: classes("tag", lamp === "dark" && "dead"), key: `slot ${toward}` }, t("Block toward {name}: {state}", { name: face.name(toward), state: states[lamp] })),
  );
}

function staff(face) {
  const { master, technician, job } = face.side;
  const masters = { coming: t("The station master is coming"), here: job ? t("The station master is at work") : t("The station master is here") };
  const technicians = { coming: t("The technician is coming"), here: t("The technician is here") };
  const person = (text, move, label) => (text ? h("span", { class: "tag" }, text) : button(face, { move }, label));
  return [
    person(masters[master], { do: "call-master" }, t("Call the station master")),
    person(technicians[technician], { do: "send-for-technician" }, t("Call the technician")),
  ];
}

function departures(face) {
  const leaving = face.side.trains.filter((visit) => visit.toward && visit.track && !visit.leaving);
  return leaving.map((visit) => {
    const values = { train: visit.train, track: visit.track, name: face.name(visit.toward) };
    if (face.side.routed[visit.toward] === visit.train) return h("span", { class: "tag" }, "✓ ", t("{train} is next for {name}", values));
    return button(face, { move: { do: "route", toward: visit.toward, train: visit.train } }, t("Send {train} next to {name}", values));
  });
}

function trouble(face, { kind, part, text, medallion }) {
  const hang = part && !medallion && button(face, { move: { do: "hang-medallion", part } }, t("Hang a medallion"));
  const hung = medallion && h("span", { class: "medallion", role: "img", "aria-label": t("Red medallion"), title: t("Red medallion") });
  return h("li", { key: `${kind} ${part}` }, "⚠ ", told(text), hung, hang);
}

export function render(face) {
  const { troubles } = face.side;
  return [
    h("div", { class: "diagrams" }, diagram(face), hump(face)),
    frame(face),
    h("div", { class: "shelf" }, bells(face), slots(face), staff(face), departures(face)),
    wrongLines(face),
    troubles.length > 0 && h("ul", { class: "troubles", "aria-label": t("Failures found") }, troubles.map((each) => trouble(face, each))),
    drawers(face),
  ];
}

export function sounds(before, after) {
  if (!after.bells) return [];
  const levers = ({ points, routes }) => JSON.stringify([Object.values(points).map((each) => [each.lever, each.bolted]), Object.values(routes).map((each) => each.stage)]);
  const rung = after.bells.some((bell) => !before.bells.includes(bell));
  return [rung && "telephone", levers(before) !== levers(after) && "click"].filter(Boolean);
}
