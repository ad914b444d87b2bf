// A sequencer's open rooms, and which of them a hello is for.
import type { Clock } from "../../../base/clock.js";
import { LockstepError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import { BUILT_IN_ID } from "../../game/define.js";
import type { Control } from "../protocol/control.js";
import type { RoomPlan } from "../protocol/room-fields.js";
import type { Limits } from "./limits.js";
import { Room, type RoomHost } from "./room.js";

type Hello = Control<"hello">;

/** The error for a room that is not there. */
export function noRoom({ room }: Hello): LockstepError {
  return new LockstepError("not-found", `there is no room named ${quote(room)}`);
}

/** The rooms by name, oldest first. */
export class Rooms {
  readonly byName = new Map<string, Room>();
  readonly host: RoomHost;
  #drained: { readonly promise: Promise<void>; readonly resolve: () => void } | undefined;

  constructor(clock: Clock, limits: Limits, { report, conclude }: Pick<RoomHost, "report" | "conclude">) {
    this.host = {
      clock,
      limits,
      report,
      conclude,
      counts: { roundsSealed: 0 },
      storedBytes: () => this.all.reduce((sum, { stage }) => sum + stage.supply.storedBytes, 0),
      remove: ({ name }) => {
        this.byName.delete(name);
        report({ type: "closed", room: name });
        if (this.byName.size === 0) this.#drained?.resolve();
      },
    };
  }

  get all(): Room[] {
    return [...this.byName.values()];
  }

  /** Opens no more rooms, and resolves once the last has closed. */
  drain(): Promise<void> {
    if (!this.#drained) {
      let resolve!: () => void;
      this.#drained = { promise: new Promise((given) => (resolve = given)), resolve };
    }
    if (this.byName.size === 0) this.#drained.resolve();
    return this.#drained.promise;
  }

  /** The room that a hello may enter, or undefined if it is to be created. */
  find(hello: Hello, node: string): Room | undefined {
    const room = (hello.quick ? this.#openTo(hello, node) : undefined) ?? this.byName.get(hello.room);
    if (hello.instance !== undefined && hello.instance !== room?.instance) throw noRoom(hello);
    if (!room) {
      if (hello.create) return undefined;
      throw noRoom(hello);
    }
    if (hello.create?.exclusive) {
      throw new LockstepError("room-exists", `there already is a room named ${quote(room.name)}`);
    }
    const { game, simulation } = room.identity;
    if (game !== hello.game) {
      const ids = `"${game ?? BUILT_IN_ID}", and this peer plays "${hello.game ?? BUILT_IN_ID}"`;
      throw new LockstepError("wrong-game", `the room plays the game ${ids}`);
    }
    if (simulation !== hello.simulation) {
      const versions = `${simulation}, and this peer has version ${hello.simulation}`;
      throw new LockstepError("wrong-version", `the room plays simulation version ${versions}`);
    }
    return room;
  }

  /** Throws unless another room may be opened. */
  checkSpace(): void {
    const { rooms } = this.host.limits;
    if (this.#drained)
      throw new LockstepError("draining", "the sequencer is winding down, and opens no more rooms");
    if (this.byName.size < rooms) return;
    throw new LockstepError("too-many-rooms", `the sequencer is at its limit of ${rooms} rooms`);
  }

  open({ room: name, game, simulation }: Hello, plan: RoomPlan): Room {
    this.checkSpace();
    const room = new Room({ name, game, simulation }, plan, this.host);
    this.byName.set(name, room);
    this.host.report({ type: "opened", room: name });
    return room;
  }

  /** For a quick match: the room in which the node has a seat, or else one that waits, or else one in play. */
  #openTo({ game, simulation, role }: Hello, node: string): Room | undefined {
    const ofGame = this.all.filter(
      ({ identity }) => identity.game === game && identity.simulation === simulation,
    );
    const unlocked = ofGame.filter(({ stage, roster }) => !stage.plan.lock && !roster.banned.has(node));
    const open = unlocked.filter(({ stage, roster, match }) => {
      const welcoming = !match.started || (match.phase === "playing" && !match.rules.lobby);
      const hasPlace = roster.hasPlace(node, role, stage.plan) && stage.plan.nodes.length === 0;
      return welcoming && hasPlace && !match.rules.private && roster.present.length > 0;
    });
    const own = unlocked.find(({ roster, match }) => roster.seats.has(node) && match.phase !== "over");
    return own ?? open.find(({ match }) => !match.started) ?? open.at(0);
  }
}
