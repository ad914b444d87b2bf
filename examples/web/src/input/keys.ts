// The keys that steer and fire. A lone player has both sets.
import type { Point } from "liquid-lockstep";
import type { Hand } from "./hand.js";

const KEY_SETS = [
  { up: "KeyW", left: "KeyA", down: "KeyS", right: "KeyD", fire: "Space", fire2: "KeyE" },
  {
    up: "ArrowUp",
    left: "ArrowLeft",
    down: "ArrowDown",
    right: "ArrowRight",
    fire: "Comma",
    fire2: "Period",
  },
];

/** For each player, the keys of the two weapons. */
export const FIRE_KEY_LABELS = [
  ["Space", "E"],
  [",", "."],
];

/** False for a key that belongs to the browser, a dialog or a field. */
export function isForGame({ ctrlKey, metaKey, altKey, target }: KeyboardEvent): boolean {
  return !(ctrlKey || metaKey || altKey || (target as Element).closest("dialog, select, input:not([type])"));
}

/** Returns the function that tells which way on the screen a player's keys push. */
export function listenForKeys(hands: readonly Hand[], signal: AbortSignal): (player: number) => Point {
  const held = new Set<string>();
  const setsOf = (player: number) => (hands.length === 1 ? KEY_SETS : [KEY_SETS[player]]);

  function press(event: KeyboardEvent): void {
    const { code } = event;
    const target = event.target as HTMLElement;
    // Space presses the button that has the focus, and the arrows move a slider or through a sheet.
    if (
      !isForGame(event) ||
      target.closest("#sheet, input") ||
      (code === "Space" && target !== document.body)
    )
      return;
    hands.forEach((hand, player) => {
      const keys = setsOf(player).find((keys) => Object.values(keys).includes(code));
      if (!keys) return;
      if (code === keys.fire || code === keys.fire2) hand.pulled.add(code === keys.fire ? "fire" : "fire2");
      else held.add(code);
      target.blur();
      event.preventDefault();
    });
  }

  addEventListener("keydown", press, { signal });
  addEventListener("keyup", ({ code }) => held.delete(code), { signal });
  addEventListener("blur", () => held.clear(), { signal });
  return (player) => {
    const is = (way: "up" | "left" | "down" | "right"): number =>
      Number(setsOf(player).some((keys) => held.has(keys[way])));
    return { x: is("right") - is("left"), y: is("down") - is("up") };
  };
}
