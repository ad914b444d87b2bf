// Values that outlive a reload. Where the browser blocks storage, they are simply not there.

/** `localStorage` is for good, and `sessionStorage` for this tab. */
type Place = "localStorage" | "sessionStorage";

const PREFIX = "liquid-lockstep:";

export function recall<Value>(place: Place, key: string): Value | undefined {
  try {
    return JSON.parse(window[place].getItem(PREFIX + key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** `undefined` forgets the value. */
export function remember(place: Place, key: string, value: unknown): void {
  try {
    window[place].removeItem(PREFIX + key);
    if (value !== undefined) window[place].setItem(PREFIX + key, JSON.stringify(value));
  } catch {
    // Blocked or full. The game plays without.
  }
}
