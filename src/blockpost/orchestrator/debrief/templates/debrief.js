const LOG_LINES = 8;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const slider = byId("slider");
const plot = document.querySelector(".graph .plot");
const cursor = plot.appendChild(document.createElementNS(plot.namespaceURI, "path"));
const parts = document.querySelectorAll("#diagram [data-part]");
const page = document.documentElement;
let now = slider.min * 1000;
let frame = null;

/** How many of these rows, each opening with its time, have come by now. */
function come(rows) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= now) low = middle + 1;
    else high = middle;
  }
  return low;
}

function clock(ms) {
  const s = Math.floor(ms / 1000);
  return [s / 3600, (s / 60) % 60, s % 60].map((n) => String(Math.floor(n)).padStart(2, "0")).join(":");
}

function drawParts() {
  for (const part of parts) {
    const changes = data.changes[part.dataset.part] ?? [];
    const state = changes[come(changes) - 1]?.[1] ?? "";
    part.dataset.state = state;
    if (part.matches(".regime")) part.textContent = data.regimes[state]?.[page.lang] ?? "";
    if (part.matches(".trouble")) {
      part.lastChild.textContent = state.split(" ").map((kind) => data.kinds[kind]?.[page.lang]).join(", ");
    }
  }
}

function position(train) {
  const [since, m, speed, acceleration] = train.motions[come(train.motions) - 1];
  const s = Math.min((now - since) / 1000, acceleration < 0 ? speed / -acceleration : Infinity);
  return m + speed * s + (acceleration * s * s) / 2;
}

function drawTrains() {
  const drawn = [];
  for (const train of data.trains.filter((each) => each.motions[0][0] <= now && now <= each.end)) {
    const m = position(train);
    const [fromM, toM, fromX, toX, y] = train.legs.find((leg) => m <= leg[1]) ?? train.legs.at(-1);
    const x = fromX + (toX - fromX) * Math.min(1, Math.max(0, (m - fromM) / (toM - fromM)));
    const sign = Math.sign(toX - fromX);
    const marker = byId("train").cloneNode(true);
    marker.removeAttribute("id");
    marker.classList.toggle("up", sign < 0);
    marker.setAttribute("transform", `translate(${x - sign * 20} ${y - sign * 8})`);
    marker.lastChild.textContent = train.id.slice(-6);
    drawn.push(marker);
  }
  byId("trains").replaceChildren(...drawn);
}

function drawLog() {
  const body = byId("log").tBodies[0];
  body.replaceChildren();
  for (let index = come(data.log) - LOG_LINES, n = 0; n < LOG_LINES; index++, n++) {
    const [t, who, en, fr, tone] = data.log[index] ?? [];
    const row = body.insertRow();
    row.className = tone ?? "";
    for (const text of [t === undefined ? "" : clock(t), who, page.lang === "fr" ? fr : en]) {
      row.insertCell().textContent = text;
    }
  }
}

function drawCursor() {
  const x = (now - plot.dataset.start) * plot.dataset.pxPerMs;
  const view = plot.parentNode;
  cursor.setAttribute("class", "cursor");
  cursor.setAttribute("d", `M${x},24V${plot.getAttribute("height")}`);
  if (x < view.scrollLeft || x > view.scrollLeft + view.clientWidth) view.scrollLeft = x - view.clientWidth / 3;
}

function go(t) {
  now = Math.min(Math.max(t, slider.min * 1000), slider.max * 1000);
  slider.value = Math.floor(now / 1000);
  slider.setAttribute("aria-valuetext", clock(now));
  byId("now").textContent = clock(now);
  byId("command").textContent = `${byId("command").dataset.command} ${clock(now)}`;
  drawParts();
  drawTrains();
  drawLog();
  drawCursor();
}

function play(playing) {
  cancelAnimationFrame(frame);
  byId("play").setAttribute("aria-pressed", playing);
  let before = null;
  const step = (wall) => {
    go(now + (wall - (before ?? wall)) * byId("speed").value);
    before = wall;
    if (now < slider.max * 1000) frame = requestAnimationFrame(step);
    else play(false);
  };
  if (playing && now >= slider.max * 1000) go(0);
  if (playing) frame = requestAnimationFrame(step);
}

function speak(language) {
  page.lang = language;
  for (const button of byId("languages").children) button.setAttribute("aria-pressed", button.value === language);
  go(now);
}

slider.addEventListener("input", () => go(slider.value * 1000));
plot.addEventListener("click", ({ clientX }) => {
  go(Number(plot.dataset.start) + (clientX - plot.getBoundingClientRect().left) / plot.dataset.pxPerMs);
});
byId("play").addEventListener("click", () => play(byId("play").getAttribute("aria-pressed") === "false"));
byId("copy").addEventListener("click", () => {
  getSelection().selectAllChildren(byId("command"));
  navigator.clipboard?.writeText(byId("command").textContent).catch(() => {});
});
for (const button of byId("languages").children) button.addEventListener("click", () => speak(button.value));
for (const button of document.querySelectorAll(".moment")) {
  button.addEventListener("click", () => {
    play(false);
    go(Number(button.dataset.t));
    byId("replay").scrollIntoView();
    slider.focus({ preventScroll: true });
  });
}
speak((new URLSearchParams(location.search).get("lang") ?? navigator.language).startsWith("fr") ? "fr" : "en");
