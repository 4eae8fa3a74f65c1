// Belgian telephone block. Nothing is interlocked: there is a lever, a signal, the telephone and a slate.

import { h } from "../dom.js";
import { at, button, drawing, lettering, lever, plate, semaphore } from "../parts.js";
import { folded } from "../telephone.js";
import { t } from "../words.js";

const EVERYDAY = ["A", "B", "X", "C", "Cz", "D", "Dz"];

export const hints = () => ({
  A: t("Ask for the line"),
  B: t("Give the line"),
  X: t("Refuse the line"),
  Y: t("Clear, but not beyond"),
  C: t("Train entered"),
  Cz: t("Acknowledge C"),
  D: t("Train out"),
  Dz: t("Acknowledge D"),
  E: t("Cancel the request"),
  Ez: t("Acknowledge E"),
  late: t("Ask after a late train"),
  occupied: t("Still occupied"),
  "sent?": t("Did you send the train?"),
  sent: t("Train sent"),
  "not-sent": t("No train sent"),
});

export const speech = (text) => ({ do: "say", text });

/** `everyday` formulas are always in sight. The others come out when they would answer what was said. */
export function formulas(face, everyday = EVERYDAY, hint = hints()) {
  const { formulas: all, incoming } = face.side;
  return Object.entries(all).map(([code, { text, answers, written }]) => {
    const heard = incoming.find((each) => each.answers.includes(code));
    const move = { do: !answers.length ? "answer" : written ? "announce" : "ask", code };
    return {
      move,
      text,
      code: code.length <= 2 && code,
      hint: hint[code],
      lit: heard?.circuit === "bell" ? false : undefined,
      train: answers.length > 0 && text.includes("{train}"),
      asks: (code === "A" || (code === "X" && heard?.track > 0)) && "track",
      blanks: heard && { train: heard.train },
      rare: !everyday.includes(code) && heard?.circuit !== "telephone",
    };
  });
}

export const unfinished = (face) => Object.fromEntries(Object.entries(face.side.carnets).map(([name, book]) => [name, book.waiting]));

/** What the signaller would chalk up about the trains toward his neighbour, and from him. */
export function reminders({ side: { outward, inward } }) {
  const [asked, accepted] = [{ train: outward.asked }, { train: inward.accepted.join(", ") }];
  const inside = (trains) => trains.length > 0 && t("{train} in the section", { train: trains.join(", ") });
  const unreported = inward.unreported.length > 0 && t("{train} out, not reported", { train: inward.unreported.join(", ") });
  return [
    inside(outward.inside) || (outward.asked && (outward.granted ? t("line given for {train}", asked) : t("line asked for {train}", asked))) || "—",
    inside(inward.inside) || unreported || (accepted.train && t("line given for {train}", accepted)) || "—",
  ];
}

function slate(face, x) {
  const name = face.name(face.toward);
  const [outward, inward] = reminders(face);
  const lines = [[t("To {name}", { name }), outward], [t("From {name}", { name }), inward]];
  return h(
    "g",
    { transform: at(x, 22), role: "img", "aria-label": lines.map((line) => line.join(": ")).join(". ") },
    h("path", { d: "M40 0L105-16L170 0", fill: "none", stroke: "#b59a63" }),
    h("rect", { width: 210, height: 150, rx: 5, fill: "url(#wood)", stroke: "#1d1006" }),
    h("rect", { x: 9, y: 9, width: 192, height: 132, fill: "#20262a" }),
    h("path", { d: "M20 75H190", stroke: "#fff4" }),
    lines.map(([heading, text], n) => [
      lettering(105, 33 + 66 * n, heading, { width: 175, size: 12 }),
      lettering(105, 58 + 66 * n, text, { width: 180, size: 16, kind: "light chalk" }),
    ]),
  );
}

export function blockLever(face, x, y, open = face.side.signal === "clear") {
  return lever(face, { x, y, label: t("Block signal"), number: "A", reversed: open, move: { do: open ? "close-signal" : "open-signal" } });
}

export function carnetButtons(face) {
  return [
    button(face, { move: { do: "sign", code: "visit", text: face.signer } }, t("Sign the carnet")),
    button(face, { move: { do: "cancel-lines", number: 1, text: face.signer } }, t("Cancel the next line")),
  ];
}

export function render(face) {
  const name = face.name(face.toward);
  const label = t("Block signal toward {name}", { name });
  const [signalX, leverX, slateX] = face.left ? [56, 118, 172] : [334, 272, 8];
  return [
    drawing(
      390,
      205,
      t("Telephone block toward {name}", { name }),
      slate(face, slateX),
      plate({ x: slateX + 105, y: 191, width: 170, text: "BLOC PAR TÉLÉPHONE" }),
      h("g", { transform: `${at(signalX, 168)} scale(1.25)` }, semaphore({ x: 0, y: 0, label, open: face.side.signal === "clear", flip: face.left })),
      blockLever(face, leverX, 28),
    ),
    folded(face, t("Carnet"), carnetButtons(face)),
  ];
}
