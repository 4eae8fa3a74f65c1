// A post's page: it gathers the faces of its instruments and hands each what it needs.

import { books } from "./books.js";
import { card, coalesced, connectionNotice } from "./chrome.js";
import { classes, h, patch } from "./dom.js";
import { Ears } from "./ears.js";
import { followLit, guide, showLit } from "./guide.js";
import { Live } from "./live.js";
import { paints } from "./parts.js";
import { lastSeen, scene } from "./scene.js";
import { briefing, header, notices } from "./seat.js";
import { remembered } from "./storage.js";
import { telephone } from "./telephone.js";
import { loadFrench, t, told } from "./words.js";

const COMPLAINT_MS = 12_000;
const faces = new Map();
const locals = new Map();
const redraw = coalesced(draw);
const ears = new Ears(redraw);
let loading = null;
let complaintTimer = 0;

/** What only this page knows. */
const ui = {
  guide: remembered("guide") ?? true,
  briefing: !remembered("briefed", "sessionStorage"),
  complaint: null,
  book: "",
};

await loadFrench();
const live = new Live(changed, () => remembered("seat", "sessionStorage") ?? "");
setInterval(redraw, 500);
addEventListener("keydown", (event) => {
  const typing = event.target.closest?.("input, select") || event.ctrlKey || event.metaKey || event.altKey;
  if (event.key === "g" && !typing) showLit();
});

function changed(news, fresh) {
  if (news.place) loading ??= loadFaces(news.place).then(redraw, () => (loading = null));
  if (news.error) complain({ text: news.error });
  if (live.status === "open") ears.hear(live.state, fresh, faces, complain);
  redraw();
}

async function loadFaces(place) {
  const names = new Set([place.box ? "box" : "station", ...place.neighbours.map((each) => each.package)]);
  const modules = await Promise.all([...names].map((name) => import(`./faces/${name}.js`)));
  [...names].forEach((name, index) => {
    faces.set(name, modules[index]);
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: `/faces/${name}.css` }));
  });
}

function complain(complaint) {
  clearTimeout(complaintTimer);
  ui.complaint = complaint;
  if (complaint) complaintTimer = setTimeout(() => complain(null), COMPLAINT_MS);
  redraw();
}

function send(move) {
  const sent = live.send(move);
  complain(sent ? null : { text: t("The connection is lost, so the move was not made.") });
  return sent;
}

/** Everything that the parts of the page are drawn from. */
function gather() {
  const { state } = live;
  const mine = Boolean(state.name) && state.view.holder === state.name;
  return {
    ...state,
    view: { ...state.view, registers: state.registers, talk: state.talk, advice: state.advice },
    advice: mine && ui.guide && state.clock.phase === "running" ? state.advice : null,
    trains: state.place.timetable,
    now: live.now,
    status: live.status,
    signer: state.name,
    name: (id) => state.place.names[id] ?? id,
    toward: "",
    hints: [],
    mine,
    ui,
    send,
    redraw,
    complain,
  };
}

function faceOf(post, link) {
  const toward = link?.id ?? "";
  if (!locals.has(toward)) locals.set(toward, {});
  const local = locals.get(toward);
  const trains = post.trains.filter((call) => call.from === toward || call.toward === toward);
  return {
    ...post,
    toward,
    link,
    local,
    left: link?.left,
    side: link ? post.view.sides[toward] : post.view.station,
    train: chosenTrain(post, toward, local, trains),
    callers: trains,
    ringing: ears.ringing(toward),
    send: (move) => send({ toward, ...move }),
  };
}

/** The train at one side's telephone: the last one mentioned, unless the signaller has picked another. */
function chosenTrain(post, toward, local, trains) {
  const asked = post.advice?.move.toward === toward && post.advice.move.train;
  const heard = post.talk.findLast((each) => each.with === toward && each.message.train)?.message.train;
  const present = post.view.station.trains.find((each) => each.from === toward || each.toward === toward)?.train;
  for (const [source, train] of Object.entries({ present, heard, asked })) {
    if (train && local[source] !== train) local.train = train;
    local[source] = train;
  }
  return local.train ?? trains[0]?.train ?? "";
}

function instrument(face) {
  const regime = {
    normal: t("Normal working"),
    telephone: t("Telephone block"),
    "time-interval": t("Time interval"),
    held: t("Trains held"),
  }[face.side.regime];
  const name = face.name(face.toward);
  return card(
    face.left ? `◀ ${name}` : `${name} ▶`,
    { class: `side ${face.link.package}`, key: face.toward, "data-toward": face.toward },
    h("span", { class: classes("regime", face.side.regime !== "normal" && "degraded") }, regime),
    faces.get(face.link.package).render(face),
  );
}

function room(post) {
  const sides = post.place.neighbours.map((link) => faceOf(post, link));
  const station = faces.get(post.place.box ? "box" : "station").render(faceOf(post, null));
  const frame = station && card(t("Lever frame"), { class: post.place.box ? "box" : "frame", key: "frame" }, station);
  const hands = [true, false].map((left) => sides.filter((face) => face.left === left));
  const [leftCalls, rightCalls] = hands.map((hand) => hand.map((face) => telephone(face, faces.get(face.link.package))));
  const [left, right] = hands.map((hand) => hand.map(instrument));
  const table = books(post, Object.assign({}, ...sides.map((face) => faces.get(face.link.package).unfinished?.(face))));
  const [between, above] = post.place.box ? [null, frame] : [frame, null];
  const shape = sides.length > 1 ? "through" : sides[0].left ? "end left" : "end right";
  return [
    above,
    h(
      "div",
      { class: classes("room", shape, sides.length > 2 && "junction"), key: "room" },
      h("div", { class: "row instruments" }, left, between, right),
      leftCalls.length > 0 && h("div", { class: "calls left" }, leftCalls),
      rightCalls.length > 0 && h("div", { class: "calls right" }, rightCalls),
      table,
    ),
  ];
}

function draw() {
  const page = document.getElementById("page");
  if (!faces.size) return patch(page, connectionNotice(live.status === "open" ? "connecting" : live.status));
  const post = gather();
  const work = h("main", { key: "room", class: classes(!post.mine && "watching") }, room(post));
  document.title = `${post.name(post.place.id)} · ${told(post.terms.title) || "Blockpost"}`;
  patch(page, paints, header(post), scene(post), h("div", { class: "strip" }, lastSeen(post), notices(post), guide(post, work)), work, briefing(post));
  followLit();
}
