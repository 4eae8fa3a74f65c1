// Who works the post: the header, the briefing, taking over and handing back.

import { connectionNotice, languageSwitch, notice, paragraphs, submitted, toggle, wallClock } from "./chrome.js";
import { h } from "./dom.js";
import { setSound, soundIsOn } from "./sound.js";
import { remember, remembered } from "./storage.js";
import { t, told } from "./words.js";

function showBriefing(post, shown) {
  post.ui.briefing = shown;
  remember("briefed", true, "sessionStorage");
  post.redraw();
}

function worker(post) {
  const { holder } = post.view;
  if (post.mine) return t("You work this post, {name}", { name: holder });
  if (holder === "script") return t("Worked by a script");
  return holder ? t("Worked by {name}", { name: holder }) : t("Worked by the robot");
}

function seatButton(post) {
  if (post.role !== "signaller") return h("span", { class: "tag" }, t("Observer"));
  if (post.mine) return h("button", { type: "button", onclick: () => post.send({ do: "hand-back" }) }, t("Hand back"));
  return h("button", { type: "button", class: "primary", onclick: () => showBriefing(post, true) }, t("Take over"));
}

export function header(post) {
  const setGuide = (on) => [remember("guide", (post.ui.guide = on)), post.redraw()];
  return h(
    "header",
    null,
    h("h1", { class: "sign" }, post.name(post.place.id)),
    h("div", { class: "seat" }, h("span", { id: "worker", role: "status" }, worker(post)), seatButton(post)),
    h(
      "nav",
      { "aria-label": t("Settings") },
      h("button", { type: "button", onclick: () => showBriefing(post, true) }, t("Briefing")),
      post.terms.guide && post.role === "signaller" && toggle(t("Guide"), post.ui.guide, setGuide),
      toggle(t("Sound"), soundIsOn(), (on) => [setSound(on), post.redraw()]),
      languageSwitch(post.redraw),
    ),
    post.clock.speed !== 1 && h("span", { class: "tag", title: t("Speed") }, `×${post.clock.speed}`),
    wallClock(post.now + post.view.clock_error),
  );
}

export function notices(post) {
  const { phase } = post.clock;
  if (phase === "finished") return notice("calm", t("The exercise is over. The instructor has the debrief."));
  if (post.status !== "open") return connectionNotice(post.status);
  if (post.cut_off) return notice("alarm", t("This post has lost touch with the instructor's desk, and is waiting for it."));
  if (post.down) return notice("alarm", t("This post is out of action. Its signals are at stop."));
  const stopped = {
    replaying: t("Winding the exercise forward…"),
    ready: t("The clock will run when the instructor starts the exercise."),
    paused: t("The instructor has paused the exercise."),
  }[phase];
  const relieved = post.signer && post.signer === post.relieved && !post.view.holder;
  return [
    stopped && notice("calm", "❚❚ ", stopped),
    relieved && notice("warning", t("The robot has relieved you. Take over again when you are ready.")),
  ];
}

function signingForm(post) {
  const takeOver = ({ name }) => {
    const tidy = name.trim().replace(/\s+/g, " ");
    remember("name", tidy);
    remember("seat", tidy, "sessionStorage");
    post.send({ do: "take-over", text: tidy });
    showBriefing(post, false);
  };
  const offer = (node) => (node.defaultValue ||= remembered("name") ?? "");
  const input = { name: "name", required: true, maxlength: 40, autofocus: true, autocomplete: "off", after: offer };
  return h(
    "form",
    { onsubmit: submitted(takeOver) },
    h("label", { class: "field" }, h("span", null, t("Your name, for the register")), h("input", input)),
    h("button", { class: "primary" }, t("Sign and take over")),
    h("button", { type: "button", onclick: () => showBriefing(post, false) }, t("Just watch")),
  );
}

export function briefing(post) {
  const maySign = post.role === "signaller" && !post.mine;
  const follow = (node) => node.open !== post.ui.briefing && (node.open ? node.close() : node.showModal());
  const absence = { seconds: post.terms.absence_s };
  return h(
    "dialog",
    { class: "paper", "aria-labelledby": "briefing", after: follow, oncancel: () => showBriefing(post, false) },
    h("div", { class: "heading" }, h("h2", { id: "briefing" }, told(post.terms.title) || t("Briefing")), languageSwitch(post.redraw)),
    h("p", { class: "where" }, t("Post {name}, km {km}", { name: post.name(post.place.id), km: post.place.km }), " · ", worker(post)),
    paragraphs(post.terms.briefing),
    h(
      "ul",
      null,
      post.terms.guide && h("li", null, t("The guide says what to do next, and rings the control in yellow. The G key goes to it.")),
      h("li", null, t("Tab moves between controls; Enter or Space works one.")),
      h("li", null, t("If your page is away for {seconds} seconds while the clock runs, the robot takes over.", absence)),
    ),
    maySign ? signingForm(post) : h("button", { type: "button", onclick: () => showBriefing(post, false) }, t("Close")),
  );
}
