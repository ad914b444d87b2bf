// Draws a game of Liquid War for the relay's page.
import { encode } from "fast-png";
import type { GameView } from "../../liquid/kernel/types.js";
import { createRenderer, type Renderer } from "../../liquid/render/renderer.js";

const CHANNELS = 4;
/** The fastest, as the thread's rooms wait meanwhile. */
const COMPRESSION = 1;

const renderers = new WeakMap<GameView, Renderer>();

/** One pixel a cell. */
export function drawPng(game: GameView): Uint8Array {
  const renderer = renderers.get(game) ?? createRenderer(game.level);
  renderers.set(game, renderer);
  const { width, height } = renderer;
  const data = new Uint8Array(width * height * CHANNELS);
  renderer.draw(game, data);
  return encode({ width, height, data }, { zlib: { level: COMPRESSION } });
}
