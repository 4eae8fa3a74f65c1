// A plain station: a lever for each home signal, and the road for the next train out.

import { h } from "../dom.js";
import { button, drawing, lever } from "../parts.js";
import { t } from "../words.js";

function homeLever(face, link, index) {
  const open = link.id in face.side.homes;
  return lever(face, {
    x: 42 + 80 * index,
    y: 4,
    label: t("Home from {name}", { name: face.name(link.id) }),
    number: index + 1,
    reversed: open,
    move: { do: open ? "close-home" : "open-home", toward: link.id },
  });
}

function road(face, visit) {
  const values = { train: visit.train, name: face.name(visit.toward) };
  if (face.side.routed[visit.toward] === visit.train) {
    return h("li", { key: visit.train, "aria-label": t("Road set for {train} to {name}", values) }, `✓ ${values.train} → ${values.name}`);
  }
  const move = { do: "route", toward: visit.toward, train: visit.train };
  return h("li", { key: visit.train }, button(face, { move }, t("Set the road for {train} to {name}", values)));
}

function occupant({ train, track, inside }) {
  const text = inside === null ? t("Track {track}: kept for {train}", { train, track }) : t("Track {track}: train {train}", { train, track });
  return h("li", { key: train }, text);
}

export function render(face) {
  if (!face.side.tracks) return null;
  const { neighbours } = face.place;
  const leaving = face.side.trains.filter((visit) => visit.toward && visit.track && !visit.leaving);
  return [
    drawing(80 * neighbours.length + 4, 180, t("Home signals"), neighbours.map((link, n) => homeLever(face, link, n))),
    h("ul", { class: "tracks" }, face.side.trains.filter((visit) => visit.track).map(occupant)),
    h("ul", { class: "roads" }, leaving.map((visit) => road(face, visit))),
  ];
}
