// Plays a golden replay on the engine under test, and keeps what is compared.
import { playGolden } from "../../../test/golden/play.js";

export async function reportGolden(hexa, asked) {
  const { pin, backend, mismatch } = await playGolden(hexa, asked);
  return { pin, backend, mismatch };
}
