import { generateLevel, loadMap, type LockstepError } from "liquid-lockstep";

/** Loads maps in each way. `base` is the folder that the server publishes: a path in Node, "" in a browser. */
export async function survey(base: string) {
  const maps = [
    await loadMap(`${base}/cove`),
    await loadMap(`${base}/cove`, { force: { "wall-grease": 2 } }),
    await loadMap(`${base}/cove.zip`),
    await loadMap("arena", { onProgress() {} }),
    await loadMap("underpass", { width: 101 }),
  ];
  return {
    maps: maps.map(({ checksum, metadata, looks }) => [checksum, metadata.title, looks.texture?.width]),
    generated: generateLevel("caves", { seed: 7 }).checksum,
    misspelt: await loadMap("arenna").catch(({ code }: LockstepError) => code),
  };
}
