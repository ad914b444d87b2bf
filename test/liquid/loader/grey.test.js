import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createGame, loadMap, loadSnapshot, restoreSnapshot, verifyReplay } from "../../../dist/index.js";
import { chunk, fault, greyPng, makePng, ROOM, xml } from "./helpers.js";

const OWN_SIZE = { force: { resample: false } };
const rowOf = (pixels, extra) =>
  makePng({ width: pixels.length, height: 1, colorType: 6, extra }, (x) => pixels[x]);
const WHITE = [255, 255, 255, 255];

describe("a picture is read as it looks on white", () => {
  test.each([
    [[128, 128, 128, 255], 128],
    [[127, 127, 127, 255], 127],
    [[255, 0, 0, 255], 54],
    [[0, 255, 0, 255], 182],
    [[0, 0, 255, 255], 18],
    [[255, 255, 254, 255], 254],
    [[0, 0, 0, 0], 255],
    [[0, 0, 0, 127], 128],
    [[0, 0, 0, 128], 127],
    [[255, 0, 0, 128], 154],
  ])("%j is grey %i", async (pixel, grey) => {
    const png = rowOf([WHITE, pixel]);
    const map = await loadMap(
      { "map.png": png, "layer2.png": png, "glue.png": png, "one-way-north.png": png },
      OWN_SIZE,
    );
    const floor = Number(grey > 127);
    expect([...map.floor]).toEqual([1, floor, 1, floor]);
    expect([map.terrain.glue?.[1] ?? 0, map.terrain.oneWay?.[1] ?? 0]).toEqual([
      255 - grey,
      Number(grey < 255),
    ]);
  });

  test("white on a clear background gets a warning that it has no wall", async () => {
    const { freeCells, warnings } = await loadMap(rowOf([WHITE, [0, 0, 0, 0]]), OWN_SIZE);
    expect([freeCells, warnings]).toEqual([2, [expect.stringMatching(/no wall.*transparent/)]]);
  });

  test("a map whose only floor is too dark by weight still loads, with a warning", async () => {
    const { floor, warnings } = await loadMap(
      rowOf([
        [255, 0, 255, 255],
        [0, 0, 0, 255],
      ]),
      OWN_SIZE,
    );
    expect([[...floor], warnings]).toEqual([[1, 0], [expect.stringMatching(/all wall.*lighten/)]]);
  });

  test("an orientation tag does not turn the level, and a warning says so", async () => {
    const exif = Buffer.from("4d4d002a000000080001011200030000000100060000", "hex");
    const { width, warnings } = await loadMap(rowOf([WHITE, WHITE], [chunk("eXIf", exif)]), OWN_SIZE);
    expect([width, warnings]).toEqual([2, [expect.stringMatching(/^map\.png: its Exif orientation/)]]);
  });
});

describe("the legacy reading", () => {
  // Release 0.1.0 stored these, and gave these checksums.
  const stored = (name) =>
    readFileSync(new URL(`../../fixtures/stored/legacy-pictures/${name}`, import.meta.url));
  const [LEVEL, GAME] = ["0443e8257c097f84", "24c294998ef1772b"];
  const [png, snapshot] = [stored("map.png"), stored("without-level.snapshot")];

  test("is given by one hint, from the caller or the map", async () => {
    const forced = await loadMap(png, { force: { "legacy-pictures": true } });
    const hinted = await loadMap({ "map.png": png, "hints.xml": xml({ "legacy-pictures": "true" }) });
    expect([forced.checksum, hinted.checksum, forced.legacy]).toEqual([LEVEL, LEVEL, undefined]);
  });

  test("opens a snapshot and a replay of it without being asked for, even after the map was posted", async () => {
    const level = structuredClone(await loadMap(png));
    expect(level.freeCells).toBe(4104 + 21 * 21 + 10 * 10);
    const game = await loadSnapshot(snapshot, { level });
    expect([game.checksum(), game.level.looks]).toEqual([GAME, level.looks]);
    expect(await verifyReplay(stored("without-level.replay"), { level })).toMatchObject({
      ok: true,
      checksum: GAME,
    });
  });

  test("is named as the remedy where a game is already on the other level", async () => {
    const game = await createGame(await loadMap(png));
    expect(() => restoreSnapshot(game, snapshot)).toThrow(fault("wrong-level", /legacy-pictures/));
  });

  test("is left out of a map that both readings agree on", async () => {
    for (const same of [
      ROOM,
      greyPng(9, 9),
      rowOf([
        [200, 255, 220, 255],
        [90, 0, 0, 250],
      ]),
    ]) {
      expect(await loadMap(same)).not.toHaveProperty("legacy");
    }
  });
});
