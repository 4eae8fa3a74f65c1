// The taster: a key that rings the neighbour's bell. Its taps are gathered into groups by their rhythm.

import { h } from "./dom.js";
import { at, control, halo, lettering } from "./parts.js";
import { play } from "./sound.js";
import { t } from "./words.js";

/** A longer wait than this begins a new group, and one of `END_MS` ends the code. */
const GROUP_MS = 650;
const END_MS = 2000;
const DOWN_MS = 130;

function tap(face, finished) {
  const { local } = face;
  const now = performance.now();
  local.taps ??= [];
  if (!local.taps.length || now - local.tappedAt > GROUP_MS) local.taps.push(0);
  local.taps[local.taps.length - 1]++;
  local.tappedAt = now;
  clearTimeout(local.ending);
  local.ending = setTimeout(() => finished(local.taps.splice(0)), END_MS);
  [0, DOWN_MS + 10, GROUP_MS + 10].forEach((ms) => setTimeout(face.redraw, ms));
  play("click");
}

/** The groups tapped so far, and whether the next tap would begin a new one. */
export function tapped({ local }) {
  return { groups: local.taps ?? [], rested: performance.now() - local.tappedAt > GROUP_MS };
}

/** `finished` is given the groups of strokes once the hand has stopped. */
export function taster(face, { x, y, lit, finished }) {
  const down = performance.now() - face.local.tappedAt < DOWN_MS;
  return h(
    "g",
    { transform: at(x, y) },
    control(
      face,
      { label: t("Taster"), lit, act: () => tap(face, finished), attributes: { "data-tapped": true } },
      halo(-44, -32, 88, 60),
      h("rect", { x: -38, y: 2, width: 76, height: 9, rx: 3, fill: "url(#wood)", stroke: "#1d1006" }),
      h("path", { d: "M-24 2V-12H-16V2ZM20 2V-3H28V2Z", fill: "url(#brass)", stroke: "#0008" }),
      h(
        "g",
        { transform: `rotate(${down ? 2 : -5} -20 -10)` },
        h("rect", { x: -33, y: -13, width: 62, height: 5, rx: 2, fill: "url(#brass)", stroke: "#0008" }),
        h("path", { d: "M21-13V-17H13Q13-25 24-25T35-17H27V-13Z", fill: "url(#iron)", stroke: "#999", "stroke-width": 0.7 }),
      ),
      lettering(0, 23, t("Taster"), { size: 10.5 }),
    ),
  );
}
