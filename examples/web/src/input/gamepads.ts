// Reads gamepads of the standard layout. A browser has no events for their buttons, so they are polled.
import type { Point } from "liquid-lockstep";

const BUTTONS = {
  a: 0,
  b: 1,
  leftBumper: 4,
  rightBumper: 5,
  start: 9,
  up: 12,
  down: 13,
  left: 14,
  right: 15,
};
/** A stick at rest reads up to about this. */
const DEAD_ZONE = 0.2;

export type PadButton = keyof typeof BUTTONS;

export interface Pad {
  /** Which way the stick or the cross pushes, each part from -1 to 1. */
  readonly push: Point;
  /** The buttons that have gone down since the last reading. */
  readonly pressed: ReadonlySet<PadButton>;
}

/** Returns the function that reads all pads. A button that is down already does not count as pressed. */
export function watchPads(): () => Pad[] {
  const before = new Map<number, PadButton[]>();

  function read({ index, buttons, axes }: Gamepad): Pad {
    const down = (Object.keys(BUTTONS) as PadButton[]).filter((name) => buttons[BUTTONS[name]]?.pressed);
    const pressed = new Set(down.filter((name) => !(before.get(index) ?? down).includes(name)));
    const along = (tilt = 0, less: PadButton, more: PadButton): number =>
      Math.abs(tilt) > DEAD_ZONE ? tilt : Number(down.includes(more)) - Number(down.includes(less));
    before.set(index, down);
    return { push: { x: along(axes[0], "left", "right"), y: along(axes[1], "up", "down") }, pressed };
  }

  // Some browsers offer pads only to pages served over HTTPS.
  return () => (navigator.getGamepads?.() ?? []).flatMap((pad) => (pad ? read(pad) : []));
}
