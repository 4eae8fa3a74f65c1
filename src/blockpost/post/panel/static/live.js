// The page's one connection. The server holds all the state, so reconnecting loses nothing.

const SILENCE_MS = 5000;
const RETRY_MS = 700;
const REFUSALS = { 4403: "refused", 4429: "full" };

export class Live {
  /** connecting, open, lost, refused or full. */
  status = "connecting";
  state = {};
  #socket = null;
  #watchdog = 0;
  #clockAt = 0;
  #answeredAt = 0;

  /** `changed(news, fresh)` is called on each message and change of status; `fresh` marks a first message. */
  constructor(changed, name = () => "") {
    this.changed = changed;
    this.name = name;
    addEventListener("hashchange", () => location.reload());
    this.#connect();
  }

  /** The simulated time, run on from the last word of it. */
  get now() {
    const { t, speed, phase } = this.state.clock;
    const running = phase === "running" && this.status === "open" && !this.state.cut_off;
    return t + (running ? (performance.now() - this.#clockAt) * speed : 0);
  }

  send(message) {
    if (this.status === "open") this.#socket.send(JSON.stringify(message));
    return this.status === "open";
  }

  #connect() {
    const socket = (this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}/live`));
    socket.onopen = () => socket.send(JSON.stringify({ token: location.hash.slice(1), name: this.name() }));
    socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    socket.onclose = (event) => this.#drop(REFUSALS[event.code] ?? "lost");
    this.#watch();
  }

  #watch() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#drop("lost"), SILENCE_MS);
  }

  #receive(news) {
    const fresh = this.status !== "open";
    this.status = "open";
    this.#watch();
    // Timers sleep in a hidden tab but messages do not, so the sign of life is an answer to one.
    if (performance.now() - this.#answeredAt > 900) {
      this.#answeredAt = performance.now();
      this.#socket.send("");
    }
    if (news.clock) this.#clockAt = performance.now();
    Object.assign(this.state, news);
    this.changed(news, fresh);
  }

  #drop(status) {
    clearTimeout(this.#watchdog);
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.status = status;
    if (status !== "refused") setTimeout(() => this.#connect(), RETRY_MS);
    this.changed({}, false);
  }
}
