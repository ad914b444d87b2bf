import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { listMaps, loadMap } from "../../../dist/index.js";
import { fault, folderWith, ROOM, savedByEditor, xml } from "./helpers.js";

describe.each([
  ["BMP", "424d36040000"],
  ["PCX", "0a0501080000"],
  ["GIF", "474946383961"],
  ["WebP", "524946462400000057454250"],
])("a %s picture", (format, start) => {
  const bytes = Buffer.from(start, "hex");
  const extension = format.toLowerCase();

  test("is named by its content", async () => {
    const named = fault("bad-map", `it is a ${format} file.*export it as a PNG`);
    for (const source of [bytes, { "map.png": bytes }]) await expect(loadMap(source)).rejects.toEqual(named);
  });

  test("is named by its extension, unless its PNG is there too", async () => {
    await expect(loadMap(folderWith({ [`map.${extension}`]: bytes }))).rejects.toEqual(
      fault("not-found", `export the ${format} picture as a PNG named map.png`),
    );
    const files = { [`glue.${extension}`]: bytes, [`texture.${extension}`]: bytes, "texture.png": ROOM };
    expect((await loadMap({ "map.png": ROOM, ...files })).warnings).toEqual([
      `"glue.${extension}" is not read; export the ${format} picture as a PNG named glue.png`,
    ]);
  });
});

test("a map.png that is named alone warns of the map's other files", async () => {
  const root = folderWith({
    "a/Map.png": ROOM,
    "a/RULES.xml": "",
    "a/b.png": ROOM,
    "c/map.png": ROOM,
    "c/d.txt": "",
  });
  const warnings = async (path) => (await loadMap(join(root, path))).warnings;
  expect(await warnings("a/Map.png")).toEqual([expect.stringMatching(/rules\.xml .*name the folder/)]);
  expect([await warnings("a/b.png"), await warnings("c/map.png")]).toEqual([[], []]);
});

test.each([
  ["binary", { README: ROOM }, /binary file/],
  ["a folder", { "readme/index.html": "" }, /not a regular file/],
  ["too large", { README: "a".repeat(2 ** 20 + 1) }, /past the limit/],
])("a README that is %s costs only the description", async (_, files, cause) => {
  const all = { "map.png": ROOM, "metadata.xml": xml({ title: "Cove" }), ...files };
  const root = folderWith(
    Object.fromEntries(Object.entries(all).map(([name, data]) => [`cove/${name}`, data])),
  );
  expect((await loadMap(join(root, "cove"))).warnings).toEqual([expect.stringMatching(cause)]);
  expect(await listMaps({ searchPath: [root] })).toContainEqual(
    expect.objectContaining({
      metadata: expect.objectContaining({ title: "Cove" }),
      problem: expect.stringMatching(cause),
    }),
  );
});

test("a texture that cannot be used gives way to the next", async () => {
  const root = folderWith({
    "map.png": ROOM,
    "texture.png": ROOM,
    "texture.jpg": savedByEditor("plain.jpg"),
  });
  truncateSync(join(root, "texture.png"), 900e6);
  const { looks, warnings } = await loadMap(root);
  expect([looks.texture.width, warnings]).toEqual([
    48,
    [expect.stringMatching(/texture\.png: .* past the limit/)],
  ]);
});

test("the outer element of an XML file may have any name, but a page of text is not settings", async () => {
  const load = (text) => loadMap({ "map.png": ROOM, "rules.xml": text });
  const map = await load(xml({ "total-time": 120 }).replaceAll("lw6mapparam", "liquidwar6"));
  expect([map.rules["total-time"], map.warnings]).toEqual([120, []]);
  await expect(load("<html>Not found</html>")).rejects.toEqual(fault("bad-map", /"html" has no key/));
});
