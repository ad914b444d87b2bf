// Takes a session through its connections and visits, one after another, until it ends.
import { LockstepError, messageOf } from "../../../base/errors.js";
import type { Control } from "../protocol/control.js";
import type { LaneKind } from "../transport/lane-way.js";
import type { Connector } from "../transport/transport.js";
import type { Failover } from "./failover.js";
import { held } from "./intake.js";
import { Calls, type NewCall } from "./calls.js";
import { Link, unreachable, type LinkListener } from "./link.js";
import type { Play } from "./play.js";
import { Retry } from "./retry.js";
import type { Visit } from "./visit.js";

const tooOld = (feature: string): LockstepError =>
  new LockstepError("wrong-version", `the relay is too old for ${feature}; upgrade it`);

const asError = (cause: unknown): LockstepError =>
  cause instanceof LockstepError ? cause : new LockstepError("internal", messageOf(cause), { cause });

/** It decides when to reconnect, and when to give up. */
export class Journey {
  /** Why the session ended, unless by `close`. */
  error: LockstepError | undefined;
  reconnects = 0;
  /** Whether this session created the room. */
  created = false;
  readonly #calls = new Calls();
  #link!: Link;
  /** The last visit whose roster has come. */
  #shown: Visit | undefined;
  #loaded!: Visit;
  #entered = false;
  #retry: Retry | undefined;
  #failover: Failover | undefined;
  /** Those who wait for the roster of a match. */
  #waiting: { readonly match: number; resolve(): void; reject(error: LockstepError): void }[] = [];

  constructor(private readonly play: Play) {
    play.states.announcer.listeners.add("error", (error) => this.end(error as LockstepError));
  }

  /** The lane that is in use. */
  get lane(): LaneKind | undefined {
    return this.#link.laned?.kind;
  }

  /** Enters the room over a first connection, and resolves once the sequencer has answered. */
  async enter(): Promise<void> {
    const { settings, states } = this.play;
    if (settings.moves) {
      const { Failover } = await held(settings.clock, import("./failover.js"));
      if (this.play.view.state === "ended") return;
      this.#failover = new Failover(this.play, settings.connectors, (...how) => this.#connect(...how));
    }
    const link =
      (await this.#failover?.first(settings.hello)) ?? this.#connect(settings.connectors[0], settings.hello);
    const { game, quick, create } = settings.hello;
    const { welcome } = await link.welcomed().catch((error: Error) => {
      // This is how the first release keeps a user's game out of a room of Liquid War.
      throw game && error.message.endsWith("this peer has version 0") ? tooOld("a user's game") : error;
    });
    this.created = welcome.created;
    if (
      !welcome.can?.includes("match") &&
      (game !== undefined || quick || (welcome.created && create?.rules))
    ) {
      throw tooOld(game ? "a user's game" : quick ? "quick matches" : "a room's rules");
    }
    await this.#load(link, async (visit) => {
      await visit.until(() => this.#shown === visit || undefined);
      if (!this.#catchesUp(visit)) return;
      const { round } = visit.welcome.room;
      await visit.until(() => states.log.firstUnsealed >= round || undefined);
      await states.requests.run(() => states.reference.at(round));
      link.pause();
      this.play.startRound = states.log.firstUnsealed;
    });
    this.#entered = true;
    void this.#stay();
  }

  /** Asks something of the room. */
  async call(call: NewCall): Promise<void> {
    const { state } = this.play.view;
    if (state === "ended") throw new LockstepError("closed", "the session has ended", { cause: this.error });
    if (state === "reconnecting" || !this.#link.open) throw unreachable("the session is reconnecting");
    if (!this.#link.visit?.can("match")) throw tooOld("this call");
    // What was sent before the call comes before it.
    this.play.outbox.courier.flush();
    return this.#calls.make(this.#link, call);
  }

  /** Resolves once the session shows a match of that number, or a later one. */
  reach(match: number): Promise<void> {
    if (this.play.view.match.number >= match) return Promise.resolve();
    if (this.play.view.state === "ended")
      return Promise.reject(new LockstepError("closed", "the session has ended"));
    return new Promise((resolve, reject) => this.#waiting.push({ match, resolve, reject }));
  }

  /** Ends the session, by `close` if there is no error. */
  end(error?: LockstepError): void {
    const { view, outbox, listeners } = this.play;
    if (view.state === "ended") return;
    const reason = error ?? new LockstepError("closed", "the session has ended");
    const link = this.#link as Link | undefined;
    this.error = error;
    this.#retry?.cancel();
    this.#failover?.cancel(reason);
    outbox.close();
    // A join that is given up leaves a seat that was there before as it found it.
    if (this.#entered || link?.visit?.welcome.seat?.resumed === false) link?.tell({ type: "bye" });
    link?.end(reason);
    for (const { reject } of this.#waiting.splice(0)) reject(reason);
    view.setState("ended");
    if (error) listeners.tell("ended", error);
  }

  /** A returning player's commands may be newer than the state that it was given, so it catches up first. */
  #catchesUp({ welcome }: Visit): boolean {
    return welcome.seat?.resumed === true && this.play.startRound < welcome.room.round;
  }

  #connect(connector: Connector, hello: Control<"hello">, early?: LinkListener["early"]): Link {
    const { settings, time, states, healer } = this.play;
    const listener: LinkListener = {
      control: (message) => this.#takeControl(message, link),
      early,
      measure: (sentAt, position) => time.measure(sentAt, position),
      isSteady: () => this.#shown === link.visit && time.steady && healer.calm,
      figures() {
        const behind = states.log.firstUnsealed - states.reference.round;
        return time.sync.measured
          ? [Math.min(Math.round(time.sync.roundTripMs), 2 ** 31), behind]
          : undefined;
      },
    };
    const link = (this.#link = new Link(connector, hello, settings, listener));
    void link.ended.then((error) => link.visit && this.#calls.rejectAll(error));
    return link;
  }

  #takeControl(message: Control, link: Link): boolean {
    const { play } = this;
    const visit = link.visit as Visit;
    if (message.type === "reply") this.#calls.takeReply(message);
    else if (message.type === "chat") play.view.takeChat(message);
    else if (message.type === "figures") play.view.takeFigures(message);
    else if (message.type === "seat") play.takeSeat(message, visit);
    else if (message.type === "roster" && visit.listener) {
      const anew = this.#shown !== visit;
      this.#shown = visit;
      if (anew && !this.#entered && !this.#catchesUp(visit)) link.pause();
      play.view.takeRoster(message, anew);
      visit.stir();
      const { number } = play.view.match;
      // The match that they wait for may have been lost with its relay.
      for (const { match, resolve, reject } of anew ? this.#waiting.splice(0) : []) {
        if (match <= number) resolve();
        else reject(unreachable("the room moved before its next match began"));
      }
    } else return false;
    return true;
  }

  /** Loads a connection's visit and does `next` with it, starting over each time the room begins another match. */
  async #load(link: Link, next?: (visit: Visit) => Promise<void>): Promise<Visit> {
    for (;;) {
      const visit = await link.welcomed();
      try {
        await this.play.load(visit);
        this.#loaded = visit;
        await next?.(visit);
        return visit;
      } catch (error) {
        if (link.visit === visit || this.play.states.closed) throw error;
      }
    }
  }

  async #stay(): Promise<void> {
    try {
      for (;;) await this.#reconnect(await this.#serve(this.#link));
    } catch (error) {
      this.end(asError(error));
    }
  }

  /** Serves a connection whose visit is loaded, and resolves to why it ended. */
  async #serve(link: Link): Promise<LockstepError> {
    try {
      for (let visit = this.#loaded; ; visit = await this.#load(link)) {
        await this.play
          .serve(visit)
          .catch((error) => (link.visit === visit ? Promise.reject(error) : undefined));
      }
    } catch (error) {
      link.end(asError(error));
      return link.ended;
    }
  }

  /** Tries new connections until one is live. It throws what the session is to end with. */
  async #reconnect(reason: LockstepError): Promise<void> {
    const { settings, view, welcome } = this.play;
    const retry = (this.#retry = new Retry(settings.clock, settings.reconnectTimeout, settings.timeout));
    const failover = welcome?.can?.includes("failover") ? this.#failover : undefined;
    const connector = this.#link.connector;
    for (let error = reason; ;) {
      if (view.state === "ended") throw error;
      const found =
        failover?.outlives(error) && retry.left > 0
          ? failover.find(this.#helloAgain(), retry.left)
          : retry.after(error).then(() => this.#connect(connector, this.#helloAgain()));
      view.setState("reconnecting");
      this.#link = await found;
      try {
        await this.#load(this.#link);
        this.reconnects++;
        return;
      } catch (cause) {
        this.#link.end((error = asError(cause)));
      }
    }
  }

  #helloAgain(): Control<"hello"> {
    const { settings, view, welcome, seat } = this.play;
    const { name, data } = view.peers.find(({ node }) => node === settings.node) ?? settings.hello;
    return {
      ...settings.hello,
      create: undefined,
      quick: undefined,
      name,
      data: data ?? settings.hello.data,
      room: welcome?.room.name ?? "",
      instance: welcome?.instance,
      heard: view.heard,
      moves: welcome?.moves,
      role: seat ? "player" : "spectator",
    };
  }
}
