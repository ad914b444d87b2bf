import { Zip, ZipPassThrough, zipSync } from "fflate";
import { expect, test } from "vitest";
import { loadMap, MAP_LIMITS } from "../../../dist/index.js";
import { fault, ROOM, savedByEditor, xml } from "./helpers.js";

const FILES = { "map.png": ROOM, "rules.xml": Buffer.from(xml({ "total-time": 120 })) };

/** A zip whose entries give their sizes only after their data. */
function streamed(entries) {
  const chunks = [];
  const zip = new Zip((_, chunk) => chunks.push(chunk));
  for (const [name, bytes] of entries) {
    const entry = new ZipPassThrough(name);
    zip.add(entry);
    entry.push(bytes, true);
  }
  zip.end();
  return Buffer.concat(chunks);
}

test.each([
  ["Deflate64", savedByEditor("deflate64.zip")],
  ["Zip64", savedByEditor("zip64.zip")],
  ["a program before it", Buffer.concat([Buffer.from("MZ".repeat(99)), zipSync(FILES)])],
  ["padding after it", Buffer.concat([zipSync(FILES), Buffer.alloc(99)])],
  [
    "another zip stored in it",
    streamed([["old.zip", zipSync({ "rules.xml": ROOM })], ...Object.entries(FILES)]),
  ],
])("a zip with %s loads", async (_, zip) => {
  const { rules, warnings } = await loadMap(zip);
  expect([rules["total-time"], warnings]).toEqual([120, []]);
});

test.each([
  ["code page 437", "C\x93te"],
  ["UTF-8 that is not flagged", "C\xc3\xb4te"],
])("a name in %s is decoded", async (_, raw) => {
  const stand = "~".repeat(raw.length);
  const zip = Buffer.from(zipSync({ [`${stand}/map.png`]: ROOM })).toString("latin1");
  expect((await loadMap(Buffer.from(zip.replaceAll(stand, raw), "latin1"))).name).toBe("Côte");
});

test.each([
  ["a password", savedByEditor("password.zip"), /encrypted; .* without a password/],
  ["AES", savedByEditor("aes.zip"), /encrypted; .* without a password/],
  ["LZMA", savedByEditor("lzma.zip"), /packed with LZMA.* again with Deflate/],
  ["a last part", savedByEditor("last-part.zip"), /it is one part of a split zip; unpack/],
  ["a first part", Buffer.concat([Buffer.from("PK\x07\x08"), ROOM]), /it is one part of a split zip; unpack/],
  [
    "a file twice",
    streamed([...Object.entries(FILES), ["map.png", ROOM]]),
    /map\.png: the zip holds it twice/,
  ],
])("%s is named, with what to do", async (_, zip, cause) => {
  await expect(loadMap(zip)).rejects.toEqual(fault("bad-map", cause));
});

test("a README or a texture that cannot be unpacked costs only itself", async () => {
  const zip = Buffer.from(
    zipSync({ ...FILES, README: Buffer.from("Hello"), "texture.png": ROOM }, { level: 0 }),
  );
  zip.write("J", zip.indexOf("Hello"));
  zip.writeUInt32LE(MAP_LIMITS.fileBytes, zip.lastIndexOf("PK\x01\x02") + 24);
  expect((await loadMap(zip)).warnings).toEqual([
    expect.stringMatching(/texture\.png .* past the limit/),
    expect.stringMatching(/README: .* damaged/),
  ]);
});

test("a zip of too many files is refused", async () => {
  const names = Array.from({ length: MAP_LIMITS.files + 1 }, (_, index) => [`${index}`, new Uint8Array()]);
  await expect(loadMap(streamed(names))).rejects.toEqual(fault("too-large", /over 10000 files/));
});
