// English is the key of every text. French comes from fr/*.json, where a key with {holes} also
// matches, as a pattern, the sentences that a post has already filled in.

import { remembered, remember } from "./storage.js";

const french = new Map();
const matched = new Map();
let patterns = [];
let current = remembered("language") ?? (navigator.language.startsWith("fr") ? "fr" : "en");
document.documentElement.lang = current;

export const language = () => current;

export function setLanguage(code) {
  current = document.documentElement.lang = code;
  remember("language", code);
}

export async function loadFrench() {
  const response = await fetch("/french.json");
  for (const [english, text] of Object.entries(await response.json())) french.set(english, text);
  patterns = [...french.keys()]
    .filter((key) => key.includes("{"))
    .sort((a, b) => fixedLength(b) - fixedLength(a))
    .map((key) => [asPattern(key), french.get(key)]);
}

const fixedLength = (key) => key.replace(/\{\w+\}/g, "").length;

function asPattern(key) {
  const escaped = key.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\{(\w+)\}/g, "(?<$1>.*?)")}$`, "s");
}

const fill = (text, values) => text.replace(/\{(\w+)\}/g, (hole, name) => values[name] ?? hole);

/** One of the page's own texts. */
export function t(english, values = {}) {
  return fill(current === "fr" ? (french.get(english) ?? english) : english, values);
}

/** A sentence that came from a post or from the simulation. */
export function told(english) {
  if (current !== "fr" || !english) return english;
  if (!matched.has(english)) matched.set(english, french.get(english) ?? byPattern(english));
  return matched.get(english);
}

function byPattern(english) {
  for (const [pattern, text] of patterns) {
    const holes = pattern.exec(english)?.groups;
    if (holes) return fill(text, Object.fromEntries(Object.entries(holes).map(([k, v]) => [k, told(v)])));
  }
  return english;
}

export const dots = (rhythm) => rhythm.map((count) => "•".repeat(count)).join("\u2002");

export const labelled = (label, text) => `${label}${current === "fr" ? "\u00a0" : ""}: ${text}`;

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A time of day, as hours and minutes, and seconds if asked. */
export function clock(ms, seconds = false) {
  const day = 86_400_000;
  return new Date(((ms % day) + day) % day).toISOString().slice(11, seconds ? 19 : 16);
}
