import { readdirSync, readFileSync } from "node:fs";

/** Each entry of each version's checksums.json under `root`, with the bytes of its file. */
function readPinned(root) {
  const versions = readdirSync(root).filter((name) => /^v\d+$/.test(name));
  return versions.flatMap((version) => {
    const read = (name) => readFileSync(new URL(`${version}/${name}`, root));
    const pins = Object.entries(JSON.parse(read("checksums.json")));
    return pins.map(([name, pin]) => ({ name: `${version}/${name}`, bytes: read(name), pin }));
  });
}

/** The golden replays of every simulation version. */
export const readGoldens = () => readPinned(new URL("./", import.meta.url));

/** The stored files of each format, which every later release must open. */
export const readFixtures = () => readPinned(new URL("../fixtures/stored/", import.meta.url));
