import { createLevel, loadSnapshot } from "liquid-lockstep";
import { createPilot, createVirtualClock, type PilotOptions } from "liquid-lockstep/pilot";

/** Plays 200 rounds on a pilot, and calls `midway` while its workers are at work. */
export async function play(options: PilotOptions = {}, midway?: () => void) {
  const level = createLevel({ width: 64, height: 40, floor: new Uint8Array(64 * 40).fill(1) });
  const clock = createVirtualClock();
  const pilot = await createPilot(level, { ...options, clock, workerTimeout: 5000 });
  const send = (round: number, action: string) => pilot.send(`${round} 1001100110011001 ${action}`);
  for (const action of ["REGISTER", "ADD 1001 red", "ADD 1002 green"]) send(0, action);
  await clock.advance(400);
  midway?.();
  send(12, "SET 1001 60 30 0 0");
  pilot.commit(199);
  await pilot.idle();
  const saved = await loadSnapshot((await pilot.snapshot()).data);
  const checksums = [pilot.checksumsAt(200)?.checksum, pilot.draft().checksum(), saved.checksum()];
  await pilot.close();
  return { checksums, threads: pilot.threads, recoveries: pilot.status().recoveries };
}
