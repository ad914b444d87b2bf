import { createPilot, defineGame, type WorkerFactory } from "liquid-lockstep/engine";
import { sin } from "liquid-lockstep/math";

export const swing = defineGame({
  id: "swing",
  roundsPerSecond: 50,
  setup: () => ({ angle: 1 }),
  step(state) {
    state.angle += sin(3 * state.angle) + 1;
  },
});

/** Plays 100 rounds of a user's game on its workers. */
export async function playOwnGame(worker: WorkerFactory) {
  const pilot = await createPilot(swing, { worker, threads: true });
  pilot.commit(99);
  const checksum = (await pilot.copy(100)).checksum();
  await pilot.close();
  return { checksum, threads: pilot.threads };
}
