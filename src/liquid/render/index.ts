export type { Camera } from "./display/camera.js";
export { createDisplay } from "./display/display.js";
export type { ClientPoint, Display, DisplayCanvas, DisplayOptions, FrameOptions } from "./display/types.js";
export type { Palette, TeamColors } from "./palette.js";
export { createRenderer, type Renderer, type RendererOptions } from "./renderer.js";
