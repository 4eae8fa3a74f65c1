// Turns what has just happened at the post into sounds, and into flashes for those who cannot hear them.

import { play } from "./sound.js";

const STROKE_MS = 330;
const GROUP_GAP_MS = 620;
const FLASH_MS = 260;
const TELEPHONE_MS = 1600;
const SIGHT_SOUNDS = { approach: "whistle", head_in: "train", head_out: "train" };

export class Ears {
  #before = null;
  #ringing = new Map();

  constructor(redraw) {
    this.redraw = redraw;
  }

  /** Which of one side's `bell`, `telephone` and `magneto` can be heard now. */
  ringing(toward) {
    const sounding = (what) => this.#ringing.get(`${what} ${toward}`) > 0;
    return { bell: sounding("bell"), telephone: sounding("telephone"), magneto: sounding("magneto") };
  }

  hear(state, fresh, faces, complain) {
    const before = this.#before;
    this.#before = { ...state };
    if (fresh || !before || state.clock.phase === "replaying") return;
    for (const each of added(before.talk, state.talk)) this.#wire(each, state.place, faces);
    for (const each of added(before.seen, state.seen)) {
      if (each.kind === "refused" && state.name === state.view.holder) complain(each);
      if (each.kind === "refused") play("buzz");
      if (each.what in SIGHT_SOUNDS) play(SIGHT_SOUNDS[each.what]);
    }
    if (before.view !== state.view) this.#apparatus(before.view, state.view, state.place, faces);
  }

  #apparatus(before, after, place, faces) {
    if (JSON.stringify(before.signals) !== JSON.stringify(after.signals)) play("clunk");
    const changes = place.neighbours.map((link) => [link.package, before.sides[link.id], after.sides[link.id]]);
    for (const [name, was, is] of [...changes, ["box", before.station, after.station]]) {
      faces.get(name)?.sounds?.(was, is).forEach((sound) => play(sound));
    }
  }

  #wire({ message, sent, with: toward }, place, faces) {
    const pitch = 1 + 0.19 * place.neighbours.findIndex((each) => each.id === toward);
    if (message.type === "current") this.#ring(message.alternations > 1 ? "magneto" : "click", toward, 900, pitch);
    if (sent) return;
    if (message.type === "speech") this.#ring("telephone", toward, TELEPHONE_MS, pitch);
    let delay = 0;
    const face = faces.get(place.neighbours.find((each) => each.id === toward).package);
    for (const strokes of message.rhythm ?? face?.strokes?.(message) ?? []) {
      for (let n = 0; n < strokes; n++, delay += STROKE_MS) {
        if (delay) setTimeout(() => this.#ring("bell", toward, FLASH_MS, pitch), delay);
        else this.#ring("bell", toward, FLASH_MS, pitch);
      }
      delay += GROUP_GAP_MS;
    }
  }

  #ring(what, toward, ms, pitch) {
    const count = (by) => {
      const name = `${what} ${toward}`;
      this.#ringing.set(name, (this.#ringing.get(name) ?? 0) + by);
      this.redraw();
    };
    play(what, pitch);
    count(1);
    setTimeout(count, ms, -1);
  }
}

/** The new end of a list that grows at its end and forgets its beginning. */
function added(before, after) {
  if (before === after) return [];
  const last = JSON.stringify(before.at(-1));
  return after.slice(after.findLastIndex((each) => JSON.stringify(each) === last) + 1);
}
