import { describe, expect, test } from "vitest";
import { COLORS, createGame, createLevel, ONE_WAY } from "../../../dist/index.js";
import { createRenderer } from "../../../dist/liquid/render/index.js";

const NODE = "1001100110011001";
const [WIDTH, HEIGHT] = [61, 37];
const AREA = WIDTH * HEIGHT;
const plane = (valueAt) =>
  Uint8Array.from({ length: AREA }, (_, at) => valueAt(at % WIDTH, Math.floor(at / WIDTH)));
const isPillar = (x, y) => x >= 26 && x < 35 && y >= 2 && y < 11;
const levelWith = (extra) =>
  createLevel({ width: WIDTH, height: HEIGHT, floor: plane((x, y) => !isPillar(x, y)), ...extra });
const level = levelWith({ rules: { "use-team-profiles": 0 } });
const allCells = Array.from({ length: AREA }, (_, at) => [at % WIDTH, Math.floor(at / WIDTH)]);

/** Red and green meet at the cursor positions, after which some are wounded. */
async function battle(on = level, rounds = 90, options = {}) {
  const game = await createGame(on, options);
  game.advance([`0 ${NODE} REGISTER`, `0 ${NODE} ADD 1001 red`, `0 ${NODE} ADD 1002 green`]);
  game.advance([`1 ${NODE} SET 1001 45 28 0 0`, `1 ${NODE} SET 1002 15 20 0 0`]);
  while (game.round < rounds) game.advance();
  return game;
}

/** Draws a game, or the empty map, and returns the colour at a cell as `0xrrggbb`. */
function frameOf(renderer, game) {
  const pixels = Buffer.alloc(AREA * 4);
  if (game) renderer.draw(game, pixels);
  else renderer.drawMap(pixels);
  return Object.assign((x, y) => pixels.readUIntBE((y * WIDTH + x) * 4, 3), { pixels });
}

const channels = (color) => [color >> 16, (color >> 8) & 0xff, color & 0xff];
const solid = (...rgba) => ({ width: 1, height: 1, data: Uint8Array.from(rgba) });

describe("fighters", () => {
  test("cover exactly their cells, in their team's hue, and every pixel is opaque", async () => {
    const game = await battle();
    const renderer = createRenderer(level, { cursors: false });
    const [frame, empty] = [frameOf(renderer, game), frameOf(renderer)];
    for (const [x, y] of allCells) {
      const [red, green] = channels(frame(x, y));
      const seen = frame(x, y) === empty(x, y) ? null : red > green ? "red" : "green";
      expect(seen).toBe(game.teamAt(x, y));
      expect(frame.pixels[(y * WIDTH + x) * 4 + 3]).toBe(255);
    }
  });

  test("have the team's colour when healthy, and are darker the more they are hurt", async () => {
    const danger = plane((x) => Math.min(255, x * 8));
    const game = await battle(levelWith({ terrain: { danger }, rules: { "danger-power": 300 } }), 6);
    const renderer = createRenderer(game.level, { cursors: false });
    const healthy = await battle(level, 2);
    const isInside = (of, x, y) => [-1, 0, 1].every((dy) => of.teamAt(x, y + dy) === "red");
    const [x, y] = allCells.find(([x, y]) => isInside(healthy, x, y));
    expect(frameOf(createRenderer(level, { cursors: false }), healthy)(x, y)).toBe(renderer.teamColors.red);

    const frame = frameOf(renderer, game);
    const reds = allCells
      .filter(([x, y]) => isInside(game, x, y))
      .sort((a, b) => game.healthAt(...a) - game.healthAt(...b))
      .map(([x, y]) => frame(x, y) >> 16);
    expect(reds).toEqual([...reds].sort((a, b) => a - b));
    expect(reds[0]).toBeLessThan(reds.at(-1));
  });

  test("leave no trace in a buffer that is drawn into again", async () => {
    const renderer = createRenderer(level);
    const { pixels } = frameOf(renderer, await battle(level, 10));
    const later = await battle();
    renderer.draw(later, pixels);
    expect(pixels.equals(frameOf(renderer, later).pixels)).toBe(true);
  });

  test("look the same on both backends", async () => {
    const renderer = createRenderer(level);
    const [wasm, js] = [await battle(level, 40), await battle(level, 40, { backend: "js" })];
    expect(frameOf(renderer, wasm).pixels.equals(frameOf(renderer, js).pixels)).toBe(true);
  });

  test("under a wall show as far as hiddenLayerAlpha says", async () => {
    const floor = [...plane((x) => x >= WIDTH - 2), ...plane(() => 1)];
    const game = await battle(levelWith({ depth: 2, floor }), 2);
    const [x, y] = allCells.find(([x, y]) => x < 20 && game.teamAt(x, y, 1) === "red");
    const rendererFor = (hiddenLayerAlpha) =>
      createRenderer(game.level, { cursors: false, looks: { hiddenLayerAlpha } });
    const [none, half, full] = [0, 0.5, 1].map((alpha) => frameOf(rendererFor(alpha), game)(x, y));
    expect(none).toBe(frameOf(rendererFor(0))(x, y));
    expect(half >> 16).toBeGreaterThan(none >> 16);
    expect(full >> 16).toBeGreaterThan(half >> 16);
  });
});

describe("the map", () => {
  const looks = { floorColor: 0x102030, wallColor: 0xa0b0c0 };

  test("takes the colours of its looks, which an option can replace", () => {
    const frame = frameOf(createRenderer({ ...level, looks }));
    expect([frame(10, 30), frame(30, 6)]).toEqual([0x102030, 0xa0b0c0]);
    expect(frameOf(createRenderer({ ...level, looks }, { looks: { floorColor: 7 } }))(10, 30)).toBe(7);
  });

  test("shows a texture stretched over it, blended by its alpha", () => {
    const texture = { width: 2, height: 1, data: Uint8Array.of(200, 100, 50, 255, 255, 255, 255, 0) };
    const frame = frameOf(createRenderer(level, { looks: { ...looks, texture } }));
    expect([frame(10, 30), frame(50, 30)]).toEqual([0xc86432, 0x102030]);
  });

  test("shows each terrain and each one-way direction differently, and not on walls", () => {
    const terrains = [
      {},
      ...["glue", "boost", "danger", "medicine"].map((kind) => ({ [kind]: plane(() => 255) })),
      ...[...Object.values(ONE_WAY), ONE_WAY.north + ONE_WAY.east].map((way) => ({
        oneWay: plane(() => way),
      })),
    ];
    const frames = terrains.map((terrain) => frameOf(createRenderer(levelWith({ terrain }))));
    expect(new Set(frames.map(({ pixels }) => pixels.toString("hex"))).size).toBe(terrains.length);
    expect(new Set(frames.map((frame) => frame(30, 6))).size).toBe(1);
  });

  test("tells open floor, raised floor, a roof and a solid wall apart", () => {
    const floor = [...plane((x) => x < 30), ...plane((x, y) => y < 18)];
    const frame = frameOf(createRenderer(levelWith({ depth: 2, floor })));
    expect(new Set([frame(10, 8), frame(10, 28), frame(45, 8), frame(45, 28)]).size).toBe(4);
  });
});

describe("cursors", () => {
  test("are drawn in the team's colour, also in a corner, without spilling over the edge", async () => {
    const game = await battle(level, 2);
    game.advance([`2 ${NODE} SET 1001 ${WIDTH - 1} 0 0 0`]);
    const renderer = createRenderer(level);
    const [frame, bare] = [frameOf(renderer, game), frameOf(createRenderer(level, { cursors: false }), game)];
    expect([frame(WIDTH - 1, 0), frame(15, 20)]).toEqual([
      renderer.teamColors.red,
      renderer.teamColors.green,
    ]);
    expect([frame(0, 1), frame(0, 2)]).toEqual([bare(0, 1), bare(0, 2)]);
  });

  test("use the map's own picture, coloured where its mask is light", async () => {
    const game = await battle(level, 2);
    const centre = (looks) => frameOf(createRenderer(level, { looks, palette: "classic" }), game)(45, 28);
    const cursor = solid(1, 2, 3, 255);
    expect(centre({ cursor })).toBe(0x010203);
    expect(centre({ cursor, cursorColor: solid(255, 255, 255, 0) })).toBe(0x010203);
    expect(centre({ cursor, cursorColor: solid(0, 0, 0, 255) })).toBe(0x010203);
    expect(centre({ cursor, cursorColor: solid(255, 255, 255, 255) })).toBe(0xff0000);
  });
});

describe("palettes", () => {
  /** Viénot, Brettel and Mollon's projections of linear RGB for the two common dichromacies. */
  const DICHROMATS = {
    protanope: [0.11238, 0.88762, 0.00401, -0.00401],
    deuteranope: [0.29275, 0.70725, -0.02234, 0.02234],
  };

  function closestPair(palette, [fromRed, fromGreen, blueFromRed, blueFromGreen]) {
    const { teamColors } = createRenderer(level, { palette });
    const seen = COLORS.map((color) => {
      const [r, g, b] = channels(teamColors[color]).map((value) => (value / 255) ** 2.2);
      const linear = [fromRed * r + fromGreen * g, b + blueFromRed * r + blueFromGreen * g];
      return linear.map((value) => 255 * Math.max(0, value) ** (1 / 2.2));
    });
    return Math.min(
      ...seen.flatMap((a, at) => seen.slice(at + 1).map((b) => Math.hypot(a[0] - b[0], a[1] - b[1]))),
    );
  }

  test.each(Object.keys(DICHROMATS))("the colour-blind one keeps all ten teams apart for a %s", (kind) => {
    expect(closestPair("colorblind", DICHROMATS[kind])).toBeGreaterThan(45);
    expect(closestPair("standard", DICHROMATS[kind])).toBeLessThan(45);
  });

  test("a map's team colours win, except over the colour-blind palette", () => {
    const looks = { teamColors: { red: 0x123456 } };
    expect(createRenderer(level, { looks }).teamColors.red).toBe(0x123456);
    expect(createRenderer(level, { looks, palette: "colorblind" }).teamColors).toEqual(
      createRenderer(level, { palette: "colorblind" }).teamColors,
    );
  });
});

describe("the caller's buffer", () => {
  test.each([0, 1, 4, 7])(
    "may start %i bytes into a larger one, whose rest is left alone",
    async (offset) => {
      const game = await battle(level, 5);
      const renderer = createRenderer(level);
      const whole = new Uint8ClampedArray(AREA * 4 + 8).fill(9);
      const part = whole.subarray(offset, offset + AREA * 4);
      renderer.draw(game, part);
      expect(frameOf(renderer, game).pixels.equals(Buffer.from(part))).toBe(true);
      expect([...whole.subarray(0, offset), ...whole.subarray(offset + AREA * 4)]).toEqual(Array(8).fill(9));
    },
  );

  test("is unchanged when its size is wrong or the game is on another level", async () => {
    const renderer = createRenderer(level);
    const [game, other] = [await battle(level, 2), await battle(levelWith({ floor: plane(() => 1) }), 2)];
    const pixels = new Uint8Array(AREA * 4);
    expect(() => renderer.draw(game, pixels.subarray(4))).toThrow(`needs an array of ${AREA * 4} bytes`);
    expect(() => renderer.draw(other, pixels)).toThrow(expect.objectContaining({ code: "wrong-level" }));
    expect(pixels.every((byte) => byte === 0)).toBe(true);
  });
});

test.each([
  [{ palette: "neon" }, /unknown palette "neon"/],
  [{ looks: { floorColor: "#fff" } }, /floorColor must be a whole number/],
  [{ looks: { hiddenLayerAlpha: 2 } }, /hiddenLayerAlpha must be from 0 to 1/],
  [{ looks: { texture: solid(1, 2, 3) } }, /texture.data must have 4 bytes/],
])("the options %j are refused with the cause", (options, cause) => {
  expect(() => createRenderer(level, options)).toThrow(cause);
});

describe("without a background", () => {
  test("only the armies have pixels, and the empty map can still be drawn", async () => {
    const game = await battle();
    const [clear, usual] = [false, true].map((background) =>
      createRenderer(level, { background, cursors: false }),
    );
    const whole = frameOf(usual, game).pixels;
    const pixels = Buffer.alloc(AREA * 4, 7);
    clear.draw(game, pixels);
    expect(allCells.map((_, at) => pixels.readUInt32BE(at * 4))).toEqual(
      allCells.map(([x, y], at) => (game.teamAt(x, y) ? whole.readUInt32BE(at * 4) : 0)),
    );
    expect(frameOf(clear).pixels).toEqual(frameOf(usual).pixels);
  });

  test("laid over the map, tunnels and cursors look as they do with it", async () => {
    const floor = [...plane((x) => x < 3), ...plane(() => 1)];
    const tunnels = levelWith({ depth: 2, floor });
    const game = await battle(tunnels);
    const usual = createRenderer(tunnels);
    const [whole, map] = [frameOf(usual, game).pixels, frameOf(usual).pixels];
    const { pixels } = frameOf(createRenderer(tunnels, { background: false }), game);
    const errors = [...pixels].map((value, at) => {
      const alpha = pixels[at | 3] / 255;
      return at % 4 === 3 ? 0 : Math.abs(value * alpha + map[at] * (1 - alpha) - whole[at]);
    });
    expect(Math.max(...errors)).toBeLessThan(4);
    expect(pixels.filter((alpha, at) => at % 4 === 3 && alpha > 0 && alpha < 255).length).toBeGreaterThan(
      100,
    );
  });
});
