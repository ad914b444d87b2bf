// What a display does besides drawing. test/web/display.browser.js looks at its pictures.
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { createGame, levelFromAscii } from "../../../dist/index.js";
import { createDisplay } from "../../../dist/liquid/render/index.js";
import { MARGIN, wallTexels } from "../../../dist/liquid/render/webgl/planes.js";
import { bundle } from "../../web/bundled-page.js";
import { openLevel } from "../kernel/support.js";

/** An offscreen canvas whose 2D context can only make pixels. */
class BlindCanvas {
  constructor(width, height) {
    Object.assign(this, { width, height });
  }
  getContext(kind) {
    return kind === "2d" ? { createImageData: () => ({}) } : null;
  }
}
beforeAll(() => vi.stubGlobal("OffscreenCanvas", BlindCanvas));
afterAll(() => vi.unstubAllGlobals());

const displayOf = (rules, options) =>
  createDisplay(new BlindCanvas(400, 400), openLevel(80, 40, rules), options);
const at = (clientX, clientY) => ({ clientX, clientY });

describe("the camera", () => {
  test("fits the whole map between bars, where a pointer means the nearest cell", () => {
    const display = displayOf();
    expect(display.camera).toEqual({ x: 39.5, y: 19.5, zoom: 1 });
    expect([at(0, 100), at(399, 299), at(12, 0), at(-50, 999)].map(display.cellAt)).toEqual([
      { x: 0, y: 0 },
      { x: 79, y: 39 },
      { x: 2, y: 0 },
      { x: 0, y: 39 },
    ]);
  });

  test("stretches a map whose looks allow it", () => {
    expect(displayOf({}, { looks: { keepRatio: false } }).cellAt(at(55, 55))).toEqual({ x: 11, y: 5 });
  });

  test("stops at closed edges and at the limits of zoom, and comes back at once", () => {
    const display = displayOf();
    display.setCamera({ x: -100, y: 100, zoom: 1000 });
    expect(display.camera).toEqual({ x: 3.5, y: 35.5, zoom: 10 });
    display.panBy(-50, 50);
    expect(display.camera).toEqual({ x: 4.5, y: 34.5, zoom: 10 });
    display.zoomBy(0);
    expect(display.camera).toEqual({ x: 39.5, y: 19.5, zoom: 1 });
  });

  test("keeps the cell under the pointer while it zooms", () => {
    const display = displayOf({ "x-polarity": 1, "y-polarity": 1 });
    const pointer = display.clientPointOf({ x: 70, y: 3 });
    for (const factor of [3, 100, 0.5]) {
      display.zoomBy(factor, pointer);
      expect(display.cellAt(pointer)).toEqual({ x: 70, y: 3 });
    }
    expect(display.camera.zoom).toBe(5);
  });

  test("finds each cell where it says that it is, however the edges wrap", () => {
    const polarity = fc.constantFrom(-1, 0, 1);
    const far = fc.integer({ min: -999, max: 999 });
    const camera = fc.record({ x: far, y: far, zoom: fc.nat(12) });
    const cells = fc.record({ x: fc.nat(79), y: fc.nat(39) }, { noNullPrototype: true });
    const property = fc.property(polarity, polarity, camera, cells, (px, py, wanted, cell) => {
      const display = displayOf({ "x-polarity": px, "y-polarity": py });
      display.setCamera(wanted);
      expect(display.cellAt(display.clientPointOf(cell))).toEqual(cell);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test.each([
  [() => createDisplay(null, openLevel(2, 2)), "needs a canvas"],
  [() => createDisplay({ getContext: () => null }, openLevel(2, 2)), "cannot draw on this canvas"],
  [() => displayOf({}, { backend: "webgl" }), "backend must be"],
  [() => displayOf({}, { pixelRatio: 0 }), "pixelRatio must be"],
  [() => displayOf({}, { pallete: "classic" }), "palette"],
  [(display) => display.setCamera({ x: 1, zoom: NaN }), "zoom must be a finite number"],
  [(display) => display.zoomBy(2, {}), "clientX must be"],
  [(display) => display.panBy(1), "dy must be"],
  [(display) => display.draw(null, { cursors: [{ color: "teal", x: 1, y: 1 }] }), "unknown colour"],
  [async (display) => display.draw(await createGame(openLevel(2, 2))), "this renderer draws level"],
  [(display) => (display.close(), display.draw()), "closed"],
])("misuse %# is named, and leaves the camera alone", async (call, message) => {
  const display = displayOf();
  display.setCamera({ zoom: 3 });
  await expect(async () => call(display)).rejects.toThrow(message);
  expect(display.camera).toEqual({ x: 39.5, y: 19.5, zoom: 3 });
});

test("smoothing keeps walls and gaps that are one cell thin", () => {
  const art = `
    .....................
    ..#.......#..###.###.
    ..#........#.###.###.
    ..#...#.....####.###.
    ..#..........###.###.
    .....................`;
  const level = levelFromAscii(art);
  const texels = wallTexels(level);
  const outline = (x, y) => texels[((y + MARGIN) * (level.width + 2 * MARGIN) + x + MARGIN) * 4];
  // What the shader's spline gives in the middle of a cell.
  const spline = (read) => (read(-1) + 4 * read(0) + read(1)) / 6;
  const isWall = ([x, y]) => spline((dy) => spline((dx) => outline(x + dx, y + dy))) > 127.5;
  const [walls, gaps] = ["2,2 6,3 11,2", "3,2 7,3 16,2"].map((cells) =>
    cells.split(" ").map((cell) => cell.split(",").map(Number)),
  );
  expect([walls.map(isWall), gaps.map(isWall)]).toEqual([
    [true, true, true],
    [false, false, false],
  ]);
});

test("a bundle that draws no display has none of its code", async () => {
  const bundleOf = (name) => bundle(`export { ${name} } from "liquid-lockstep/render";`);
  expect(await bundleOf("createDisplay")).toMatch(/gl_FragCoord/);
  expect(await bundleOf("createRenderer")).not.toMatch(/gl_FragCoord|getContext/);
});
