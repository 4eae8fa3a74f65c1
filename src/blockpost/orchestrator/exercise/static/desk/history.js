// The state of the line, gathered from the trace as it comes.

const LOGGED = new Set(["telephone", "bell", "current", "move", "refused", "applied", "regime", "bulletin", "order", "fault", "violation", "depart", "arrive"]);
const LOG_MAX = 5000;

export class History {
  trains = new Map();
  signals = new Map();
  regimes = new Map();
  /** The trains in each section, by "from to". */
  sections = new Map();
  /** Each fault that has begun, by index: `{ start, end, hits }`. */
  faults = new Map();
  violations = [];
  log = [];
  #logged = 0;

  add(event) {
    this[`on_${event.kind}`]?.(event);
    if (!LOGGED.has(event.kind)) return;
    this.log.push({ ...event, serial: this.#logged++ });
    if (this.log.length > 2 * LOG_MAX) this.log = this.log.slice(-LOG_MAX);
  }

  #train(id) {
    if (!this.trains.has(id)) this.trains.set(id, { id, motions: [], wait: null, arrived: null });
    return this.trains.get(id);
  }

  inSection(from, to) {
    if (!this.sections.has(`${from} ${to}`)) this.sections.set(`${from} ${to}`, new Set());
    return this.sections.get(`${from} ${to}`);
  }

  on_motion(event) {
    Object.assign(this.#train(event.train), { wait: null }).motions.push(event);
  }

  on_wait(event) {
    const train = this.#train(event.train);
    train.wait = { ...event, t: train.wait?.t ?? event.t };
  }

  on_arrive(event) {
    Object.assign(this.#train(event.train), { wait: null, arrived: event.t });
  }

  on_enter(event) {
    this.inSection(event.from, event.to).add(event.train);
  }

  on_leave(event) {
    this.inSection(event.from, event.to).delete(event.train);
  }

  on_signal(event) {
    this.signals.set(`${event.post} ${event.signal}`, event.aspect);
  }

  on_regime(event) {
    this.regimes.set(`${event.post} ${event.toward}`, event.regime);
  }

  on_fault(event) {
    if (event.index >= 0) this.faults.set(event.index, { hits: 0, ...this.faults.get(event.index), [event.state]: event.t });
  }

  on_hit(event) {
    if (this.faults.has(event.index)) this.faults.get(event.index).hits++;
  }

  on_violation(event) {
    this.violations.push(event);
  }
}

/** How far a train's head is from its first post at time `t`, in metres. */
export function position(train, t) {
  const motion = train.motions.findLast((each) => each.t <= t) ?? train.motions[0];
  const speed = motion.kmh / 3.6;
  let seconds = Math.max(0, t - motion.t) / 1000;
  if (motion.acceleration < 0) seconds = Math.min(seconds, speed / -motion.acceleration);
  return motion.m + speed * seconds + (motion.acceleration * seconds * seconds) / 2;
}

/**
 * The section of a journey that holds a position. `along` gives the position between two coordinates,
 * on a drawing where half a station is `half` long.
 */
export function leg(line, calls, m) {
  const index = Math.min(calls.length - 2, Math.max(0, calls.findLastIndex(([, at]) => at <= m)));
  const [[from, start], [to, end]] = [calls[index], calls[index + 1]];
  const [near, far] = [from, to].map((post) => line.posts[post].loop / 2);
  const share = (part, whole) => (whole ? Math.min(1, part / whole) : 0);
  const along = (a, b, half) => {
    const step = Math.sign(b - a) * half;
    const open = Math.max(0, share(m - start - near, end - far - start - near));
    const [first, last] = [near ? step : 0, far ? step : 0];
    return a + first * share(m - start, near) + (b - last - a - first) * open + last * share(Math.max(0, m - end + far), far);
  };
  return { from, to, along };
}

/** Each strip of the line laid along one axis: the posts with their offsets, to scale but never crowded. */
export function spread(line, length, least) {
  const gaps = line.strips.map((strip) => strip.slice(1).map((post, n) => line.sections[`${strip[n]} ${post}`].m));
  const scale = length / Math.max(...gaps.map((each) => each.reduce((a, b) => a + b)));
  return line.strips.map((strip, row) => {
    let offset = 0;
    return strip.map((post, n) => ({ post, offset: (offset += n ? Math.max(least, gaps[row][n - 1] * scale) : 0) }));
  });
}
