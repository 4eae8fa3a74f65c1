// The instructor's page.

import { card, choice, coalesced, connectionNotice, languageSwitch, notice, wallClock } from "./chrome.js";
import { diagram } from "./desk/diagram.js";
import { faults } from "./desk/faults.js";
import { difficulty, extraTrain, record } from "./desk/forms.js";
import { graph } from "./desk/graph.js";
import { History } from "./desk/history.js";
import { log } from "./desk/log.js";
import { posts, waits } from "./desk/people.js";
import { h, patch } from "./dom.js";
import { Live } from "./live.js";
import { clock, loadFrench, t, told } from "./words.js";

const SPEEDS = [0.5, 1, 2, 3, 5, 10, 20, 60];
const redraw = coalesced(draw);
let history = new History();

/** What only this page knows. */
const ui = { error: "", savedAt: null, filter: "all", kind: "", target: 0, copied: "" };

await loadFrench();
const live = new Live(changed);
setInterval(redraw, 500);

function changed(news) {
  if (news.anew) history = new History();
  news.events?.forEach((event) => history.add(event));
  if (news.error) ui.error = news.error;
  if (news.done === "save") ui.savedAt = live.now;
  redraw();
}

function send(order) {
  ui.error = live.send(order) ? "" : t("The connection is lost, so the move was not made.");
  redraw();
}

function controls(desk) {
  const { phase, speed } = desk.clock;
  const running = phase === "running";
  const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b).map((each) => [String(each), `×${each}`]);
  const label = running ? t("Pause") : phase === "ready" ? t("Start") : t("Go on");
  return h(
    "fieldset",
    { class: "pace", disabled: !desk.live },
    h(
      "button",
      { type: "button", class: "primary", onclick: () => send({ do: "pace", running: !running }) },
      h("span", { "aria-hidden": true }, running ? "❚❚ " : "▶ "),
      label,
    ),
    choice(t("Speed"), speeds, String(speed), (each) => send({ do: "pace", speed: Number(each) })),
    h("button", { type: "button", onclick: () => send({ do: "save" }) }, t("Save")),
    h("button", { type: "button", onclick: () => send({ do: "finish" }) }, t("Finish and debrief")),
  );
}

function header(desk) {
  return h(
    "header",
    null,
    h("h1", { class: "sign" }, told(desk.line.title) || t("Exercise")),
    desk.instructs ? controls(desk) : h("span", { class: "tag" }, t("Observer")),
    h("nav", { "aria-label": t("Settings") }, languageSwitch(redraw)),
    wallClock(desk.now),
  );
}

function ending(desk) {
  if (!desk.debrief) return notice("calm", t("Writing the debrief…"));
  return notice(
    "calm",
    t("The exercise is over. Verdict: {verdict}.", { verdict: t(desk.verdict) }),
    h("a", { class: "button primary", href: `${desk.debrief}?lang=${document.documentElement.lang}`, target: "_blank" }, t("Open the debrief")),
    desk.instructs && h("button", { type: "button", onclick: () => [(ui.closed = true), send({ do: "close" })] }, t("Close the desk")),
  );
}

function notices(desk) {
  if (live.status !== "open") return ui.closed ? notice("calm", t("The desk is closed.")) : connectionNotice(live.status);
  const { phase } = desk.clock;
  if (phase === "finished") return ending(desk);
  const trains = Object.keys(desk.line.trains);
  const arrived = trains.length > 0 && trains.every((id) => history.trains.get(id)?.arrived);
  const violation = history.violations.at(-1);
  const text = {
    replaying: t("Winding the exercise forward…"),
    ready: t("Give each signaller a link, then press Start. A robot works every post that nobody holds."),
    paused: t("Paused. Nobody is dropped, however long it lasts."),
    running: arrived && t("Every train has arrived. Add another, or finish for the debrief."),
  }[phase];
  return [violation && notice("alarm", `⚠ ${clock(violation.t, true)} `, told(violation.text)), text && notice("calm", text)];
}

function refusal() {
  return h(
    "p",
    { class: "refusal", key: "refusal", role: "alert" },
    h("b", { class: "label" }, `✕ ${t("Refused")}`),
    h("span", null, told(ui.error)),
    h("button", { type: "button", onclick: () => [(ui.error = ""), redraw()] }, t("Close")),
  );
}

function draw() {
  const page = document.getElementById("page");
  const { state } = live;
  if (!state.line) return patch(page, connectionNotice(live.status));
  const instructs = state.role === "instructor";
  const desk = {
    ...state,
    now: live.now,
    name: (id) => state.line.posts[id]?.name ?? id,
    live: instructs && !["replaying", "finished"].includes(state.clock.phase),
    instructs,
    history,
    ui,
    send,
    redraw,
  };
  document.title = `${t("Instructor's desk")} · ${told(state.line.title) || "Blockpost"}`;
  patch(
    page,
    header(desk),
    h("div", { class: "strip" }, notices(desk), ui.error && refusal()),
    h(
      "main",
      null,
      card(t("The line"), { class: "wide" }, diagram(desk)),
      h("div", { class: "column" }, card(t("Time and distance"), null, graph(desk)), log(desk)),
      h("div", { class: "column" }, posts(desk), waits(desk), faults(desk)),
      instructs && h("div", { class: "wide three" }, difficulty(desk), extraTrain(desk), record(desk)),
    ),
  );
}
