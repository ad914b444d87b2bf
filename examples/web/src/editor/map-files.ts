// A drawing as the files of a map folder. Playing it and saving it both go through them.
import { encode } from "fast-png";
import { ONE_WAY } from "liquid-lockstep";
import { HEIGHT, MATERIALS, planeOf, rulesOf, WIDTH, type Material } from "./sketch.js";

function xml(values: Record<string, string | number | boolean>): Uint8Array {
  const escape = (value: unknown): string =>
    String(value).replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`);
  const lines = Object.entries(values).map(([key, value]) => {
    const element = { string: "string", boolean: "bool" }[typeof value as string] ?? "int";
    return `  <${element} key="${key}" value="${escape(value)}" />\n`;
  });
  return new TextEncoder().encode(`<?xml version="1.0"?>\n<lw6mapparam>\n${lines.join("")}</lw6mapparam>\n`);
}

function fileOf(material: Material): string {
  return material === "wall"
    ? "map.png"
    : material in ONE_WAY
      ? `one-way-${material}.png`
      : `${material}.png`;
}

export function mapFiles(cells: Uint8Array, title: string, wraps: boolean): Record<string, Uint8Array> {
  const files: Record<string, Uint8Array> = {
    "rules.xml": xml(rulesOf(wraps)),
    "hints.xml": xml({ resample: false }),
    "teams.xml": xml({ "nb-bots": 3 }),
    "metadata.xml": xml({ title, description: "Drawn in the editor." }),
  };
  MATERIALS.forEach((material, index) => {
    if (material === "floor" || (material !== "wall" && !cells.includes(index))) return;
    // Each picture is black where its material is.
    const data = planeOf(cells, material).map((strength) => 255 - strength);
    files[fileOf(material)] = encode({ width: WIDTH, height: HEIGHT, channels: 1, data });
  });
  return files;
}
