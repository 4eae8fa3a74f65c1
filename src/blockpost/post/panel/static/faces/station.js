// A plain station: a lever for each home signal, and the road for the next train out.

import { choice } from "../chrome.js";
import { h } from "../dom.js";
import { button, drawing, lever } from "../parts.js";
import { t } from "../words.js";

const isOpen = (face, link) => Object.hasOwn(face.side.homes, link.id);
const chosenTracks = (face) => (face.local.tracks ??= new Map());

function homeLever(face, link, index) {
  const open = isOpen(face, link);
  // A choice of track is for one train.
  if (open) chosenTracks(face).delete(link.id);
  return lever(face, {
    x: 42 + 80 * index,
    y: 4,
    label: t("Home from {name}", { name: face.name(link.id) }),
    number: index + 1,
    reversed: open,
    move: { do: open ? "close-home" : "open-home", toward: link.id, track: chosenTracks(face).get(link.id) },
  });
}

/** While the home signal is open, this shows where it leads. */
function trackChoice(face, link) {
  const open = isOpen(face, link);
  const numbered = (number) => [String(number), t("Track {number}", { number })];
  const options = open ? [numbered(face.side.homes[link.id])] : [["0", t("The usual one")], ...link.tracks.map(numbered)];
  const pick = (track) => [chosenTracks(face).set(link.id, Number(track)), face.redraw()];
  const label = t("Track for the train from {name}", { name: face.name(link.id) });
  return h("li", { key: link.id }, choice(label, options, String(chosenTracks(face).get(link.id)), pick));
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
  const choices = neighbours.filter((link) => link.tracks.length > 1).map((link) => trackChoice(face, link));
  return [
    drawing(80 * neighbours.length + 4, 180, t("Home signals"), neighbours.map((link, n) => homeLever(face, link, n))),
    choices.length > 0 && h("details", null, h("summary", null, t("Choice of track")), h("ul", { class: "roads" }, choices)),
    h("ul", { class: "tracks" }, face.side.trains.filter((visit) => visit.track).map(occupant)),
    h("ul", { class: "roads" }, leaving.map((visit) => road(face, visit))),
  ];
}
