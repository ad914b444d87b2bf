export type { Palette, TeamColors } from "./palette.js";
export { createRenderer, type Renderer, type RendererOptions } from "./renderer.js";
