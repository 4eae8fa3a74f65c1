// Every sound is synthesised. Browsers stay silent until the first click or key.

import { remembered, remember } from "./storage.js";

let context = null;
let wanted = remembered("sound") ?? true;

for (const gesture of ["pointerdown", "keydown"]) {
  addEventListener(gesture, () => (context ??= new AudioContext()).resume(), { capture: true });
}

export const soundIsOn = () => wanted;

export function setSound(on) {
  remember("sound", (wanted = on));
}

function envelope(start, seconds, volume, attack = 0.003) {
  const gain = new GainNode(context, { gain: 0 });
  gain.gain.setValueAtTime(0, start);
  gain.gain.linearRampToValueAtTime(volume, start + attack);
  gain.gain.exponentialRampToValueAtTime(0.0001, start + seconds);
  gain.connect(context.destination);
  return gain;
}

function tone(start, frequency, seconds, volume, type = "sine", attack = undefined) {
  const oscillator = new OscillatorNode(context, { frequency, type });
  oscillator.connect(envelope(start, seconds, volume, attack));
  oscillator.start(start);
  oscillator.stop(start + seconds);
}

function noise(start, frequency, seconds, volume, attack = undefined) {
  const buffer = context.createBuffer(1, Math.ceil(context.sampleRate * seconds), context.sampleRate);
  buffer.copyToChannel(buffer.getChannelData(0).map(() => Math.random() * 2 - 1), 0);
  const source = new AudioBufferSourceNode(context, { buffer });
  const filter = new BiquadFilterNode(context, { type: "bandpass", frequency });
  source.connect(filter).connect(envelope(start, seconds, volume, attack));
  source.start(start);
}

/** A struck dome: its partials are not harmonics, and the high ones die first. */
function strike(start, pitch, seconds, volume) {
  [1, 2.32, 4.25, 6.63].forEach((ratio, n) => tone(start, pitch * ratio, seconds / (n + 1), volume / (n + 1)));
}

const repeat = (count, each) => Array.from({ length: count }, (_, n) => each(n));

const SOUNDS = {
  bell: (now, pitch) => strike(now, 740 * pitch, 1.6, 0.3),
  telephone: (now, pitch) => repeat(14, (n) => strike(now + n * 0.05, (n % 2 ? 1180 : 1320) * pitch, 0.3, 0.06)),
  magneto: (now) => repeat(21, (n) => noise(now + n * 0.04, n % 2 ? 1500 : 2100, 0.03, 0.4)),
  click: (now) => noise(now, 2400, 0.04, 0.5),
  clunk: (now) => [noise(now, 900, 0.08, 0.5), tone(now + 0.16, 85, 0.2, 0.5), noise(now + 0.16, 420, 0.15, 0.7)],
  buzz: (now) => tone(now, 110, 0.35, 0.12, "square"),
  whistle: (now) => [620, 780].map((frequency) => tone(now, frequency, 1.3, 0.07, "triangle", 0.15)),
  train: (now) => [noise(now, 130, 5, 0.9, 1), repeat(12, (n) => noise(now + 0.5 + n * 0.3 - (n % 2) * 0.17, 520, 0.07, 0.3))],
};

/** Play a sound. Each neighbour's bells have their own `pitch`, as in a real box. */
export function play(name, pitch = 1) {
  if (wanted && context?.state === "running") SOUNDS[name]?.(context.currentTime, pitch);
}
