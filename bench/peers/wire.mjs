// The virtual clock and wire that every library is measured on. Real time is charged to a timer's owner.

/** Resolves once no promise job is left, without the cost of a task. Call it from a promise job. */
const drained = () => new Promise(process.nextTick);

export class Timeline {
  now = 0;
  /** In reverse firing order. */
  #timers = [];
  #held = new Set();

  /** One machine: a clock, with the real ms and the number of its timers, and its bytes on the wire. */
  machine() {
    const machine = {
      ms: 0,
      timers: 0,
      sent: 0,
      received: 0,
      now: () => this.now,
      setTimer: (callback, delay) => this.#add(machine, callback, delay),
      hold: (work) => void this.#held.add(work),
      every(ms, callback) {
        const ring = () => {
          machine.setTimer(ring, ms);
          callback();
        };
        machine.setTimer(ring, ms);
      },
    };
    return machine;
  }

  #add(owner, callback, delay) {
    const timer = { due: this.now + (delay > 0 ? delay : 0), owner, callback };
    const timers = this.#timers;
    let at = timers.length;
    for (; at > 0 && timers[at - 1].due <= timer.due; at--) timers[at] = timers[at - 1];
    timers[at] = timer;
    return () => void (timer.callback = undefined);
  }

  async #settle() {
    await drained();
    while (this.#held.size > 0) {
      const held = [...this.#held];
      this.#held.clear();
      await Promise.allSettled(held);
      await drained();
    }
  }

  /** Moves on by `ms`. A timer's cost takes in the promises and the held work that follow from it. */
  async advance(ms) {
    const end = this.now + ms;
    await this.#settle();
    while (this.#timers.at(-1)?.due <= end) {
      const { due, owner, callback } = this.#timers.pop();
      if (!callback) continue;
      this.now = due;
      const start = performance.now();
      callback();
      await drained();
      if (this.#held.size > 0) await this.#settle();
      owner.ms += performance.now() - start;
      owner.timers++;
    }
    this.now = end;
  }

  /** Moves on until a promise has settled, and gives its result. */
  async until(promise) {
    let settled = false;
    promise.catch(() => {}).then(() => (settled = true));
    while (!settled) {
      await this.advance(10);
      await new Promise(setImmediate);
    }
    return promise;
  }
}

/** One direction of a wire, for bytes or ASCII text. Returns its `send`. */
export function wire(from, to, delay, receive) {
  return (message) => {
    from.sent += message.length;
    to.received += message.length;
    to.setTimer(() => receive(message), delay);
  };
}

/** The real ms that setting and firing an empty timer is charged, which are the harness's and no library's. */
export async function timerOverhead() {
  const timeline = new Timeline();
  const machine = timeline.machine();
  machine.every(1, () => {});
  const samples = [];
  for (let batch = 0; batch < 41; batch++) {
    machine.ms = machine.timers = 0;
    await timeline.advance(200);
    samples.push(machine.ms / machine.timers);
  }
  return samples.sort((a, b) => a - b)[samples.length >> 1];
}
