// Words for regimes and faults.

import { capital, t, told } from "../words.js";

export const regimeName = (regime) =>
  ({ normal: t("Normal working"), telephone: t("Telephone block"), "time-interval": t("Time interval"), held: t("Trains held") })[regime];

export const kindName = (desk, name) => capital(told(desk.line.kinds.find((kind) => kind.name === name)?.text ?? name));

/** A word such as "clear" or "down" has one French for a lamp or a relay, and another elsewhere. */
function detail(context, word) {
  const key = `${context}/${word}`;
  return word && (t(key) === key ? told(word.replaceAll("-", " ")) : t(key));
}

export function faultPlace(desk, fault) {
  const where = fault.section?.map(desk.name).join(" – ") ?? [fault.post, fault.toward].filter(Boolean).map(desk.name).join(" → ");
  const train = fault.train && t("train {train}", { train: fault.train });
  const details = [detail("part", fault.part), ...[fault.field, fault.mode, fault.mistake].map((each) => detail(fault.kind, each))];
  return [where, train, ...details].filter(Boolean).join(", ");
}

export const faultName = (desk, fault) => `${kindName(desk, fault.kind)} (${faultPlace(desk, fault)})`;

/** The faults that hold now, each with its index. */
export function activeFaults(desk) {
  const begun = desk.faults.map((fault, index) => ({ ...fault, index, ...desk.history.faults.get(index) }));
  return begun.filter((fault) => "start" in fault && !("end" in fault));
}

/** Whether a fault lies on the way between two posts. */
export const between = (fault, a, b) => [a, b].every((post) => (fault.section ?? [fault.post, fault.toward]).includes(post));
