import { once } from "node:events";
import { symlinkSync, truncateSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { Zip, ZipDeflate, zipSync } from "fflate";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { listMaps, loadMap, MAP_LIMITS } from "../../../dist/liquid/loader/index.js";
import { fault, folderWith, greyPng, ROOM, xml } from "./helpers.js";

const FILES = {
  "map.png": ROOM,
  "glue.png": greyPng(8, 6, (x) => x * 30),
  "rules.xml": Buffer.from(xml({ "total-time": 77 })),
};
const { checksum } = await loadMap(FILES);
const inside = (folder, files = FILES) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [folder + name, bytes]));

beforeEach(() => vi.stubEnv("LW6_MAP_PATH", ""));
afterEach(() => vi.unstubAllEnvs());

/** Serves files, or what a function writes, on a free local port for one test. */
async function serve(files, otherwise = (response) => response.writeHead(404).end()) {
  const server = createServer(({ url }, response) => {
    const file = files[url.split("?")[0].slice(1)] ?? otherwise;
    return typeof file === "function" ? file(response) : response.end(file);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

describe("one map, one level", () => {
  test("from a folder, a file URL, and names in another letter case", async () => {
    const root = folderWith({
      ...inside("cove/"),
      "odd/Map.PNG": ROOM,
      "odd/GLUE.png": FILES["glue.png"],
      "odd/Rules.Xml": FILES["rules.xml"],
    });
    for (const source of [join(root, "cove"), pathToFileURL(join(root, "cove")), join(root, "odd")]) {
      expect((await loadMap(source)).checksum).toBe(checksum);
    }
    expect(await loadMap(join(root, "cove/"))).toMatchObject({ name: "cove", rules: { "total-time": 77 } });
  });

  test.each([
    ["flat", FILES],
    ["with a top folder", inside("pack/cove/")],
    ["with backslashes", inside("cove\\")],
    [
      "made by macOS",
      { "__MACOSX/map.png": Buffer.from("fork"), "cove/._map.png": Buffer.from("fork"), ...inside("cove/") },
    ],
    ["with an old copy further down", { ...FILES, "old/map.png": greyPng(9, 9) }],
  ])("from a zip that is %s", async (_, files) => {
    for (const level of [0, 6]) expect((await loadMap(zipSync(files, { level }))).checksum).toBe(checksum);
  });

  test("from a zip written as a stream", async () => {
    const chunks = [];
    const zip = new Zip((_, chunk) => chunks.push(chunk));
    for (const [name, bytes] of Object.entries(FILES)) {
      const entry = new ZipDeflate(name);
      zip.add(entry);
      entry.push(bytes, true);
    }
    zip.end();
    expect((await loadMap(new Blob(chunks))).checksum).toBe(checksum);
  });

  test("from File objects, a Map, an ArrayBuffer and a zip on disk", async () => {
    const zip = zipSync(FILES);
    const sources = [
      Object.entries(FILES).map(([name, bytes]) => new File([bytes], name)),
      [new File([zip], "cove.zip")],
      new Map(Object.entries(FILES)),
      zip.slice().buffer,
      join(folderWith({ "cove.zip": zip }), "cove.zip"),
    ];
    for (const source of sources) expect((await loadMap(source)).checksum).toBe(checksum);
  });

  test("from a dropped folder, which the browser lists in batches", async () => {
    const entries = Object.entries(FILES).map(([name, bytes]) => ({
      isFile: true,
      fullPath: `/cove/${name}`,
      file: (give) => give(new File([bytes], name)),
    }));
    const folder = {
      isDirectory: true,
      createReader: () => ({ readEntries: (give) => give(entries.splice(0, 2)) }),
    };
    const drop = { items: [{ webkitGetAsEntry: () => folder }], files: [] };
    const loading = loadMap(drop, { onProgress: () => {} });
    drop.items.length = 0;
    expect(await loading).toMatchObject({ checksum, name: "cove" });
  });

  test("from a folder or zip at a URL, even where the server answers all with its page", async () => {
    const page = (response) => response.writeHead(200, { "content-type": "text/html" }).end("<html>");
    for (const otherwise of [undefined, page]) {
      const base = await serve(
        { ...inside("cove/"), "c.zip": zipSync(FILES), download: zipSync(FILES) },
        otherwise,
      );
      for (const source of [
        `${base}/cove`,
        new URL(`${base}/cove/`),
        `${base}/c.zip?v=2`,
        `${base}/download`,
      ]) {
        expect((await loadMap(source)).checksum).toBe(checksum);
      }
      expect((await loadMap("cove", { searchPath: [base] })).checksum).toBe(checksum);
      await expect(loadMap(`${base}/none`)).rejects.toEqual(fault("not-found", /none/));
    }
  });

  test("from a worker, which posts the whole map back", async () => {
    const code = `const { parentPort, workerData } = require("node:worker_threads");
      import(workerData).then(({ loadMap }) => loadMap("marsh")).then((map) => parentPort.postMessage(map));`;
    const worker = new Worker(code, {
      eval: true,
      workerData: new URL("../../../dist/liquid/loader/index.js", import.meta.url).href,
    });
    const [posted] = await once(worker, "message");
    const here = await loadMap("marsh");
    expect([posted.checksum, posted.metadata, posted.lineup]).toEqual([
      here.checksum,
      here.metadata,
      here.lineup,
    ]);
    expect(Buffer.compare(posted.looks.texture.data, here.looks.texture.data)).toBe(0);
  });

  test("a lone PNG is a map.png, and takes its file's name", async () => {
    const map = await loadMap(
      join(folderWith({ "Cove.PNG": ROOM, "rules.xml": FILES["rules.xml"] }), "Cove.PNG"),
    );
    expect(map).toMatchObject({ name: "Cove", checksum: (await loadMap({ "map.png": ROOM })).checksum });
  });
});

describe("faults", () => {
  test("a missing map or map.png is named", async () => {
    await expect(loadMap("arenna")).rejects.toEqual(fault("not-found", /"arenna"; did you mean "arena"/));
    await expect(loadMap("constructor")).rejects.toEqual(fault("not-found", /"constructor"/));
    await expect(loadMap(folderWith({ "map.jpg": "" }))).rejects.toEqual(
      fault("not-found", /no map\.png, only "map\.jpg"/),
    );
    await expect(loadMap(zipSync({ "a.txt": ROOM }))).rejects.toEqual(fault("not-found", /no map\.png/));
    for (const source of [undefined, null, "", 7, [7]])
      await expect(loadMap(source)).rejects.toEqual(fault("bad-argument", /./));
  });

  test("a file whose name is nearly right gets a warning", async () => {
    const { warnings } = await loadMap({
      "map.png": ROOM,
      "rules.xml.txt": "",
      "one_way_east.png": ROOM,
      "map.xcf": "",
      "notes.txt": "",
    });
    expect(warnings).toEqual([
      '"one_way_east.png" is not read; did you mean "one-way-east.png"?',
      '"rules.xml.txt" is not read; did you mean "rules.xml"?',
    ]);
  });

  test("a zip of several maps, or a cut one, is refused", async () => {
    await expect(loadMap(zipSync({ ...inside("a/"), ...inside("b/") }))).rejects.toEqual(
      fault("bad-map", /2 maps.*"a", "b"/),
    );
    await expect(loadMap(zipSync(FILES).subarray(0, 150))).rejects.toEqual(
      fault("bad-map", /unreadable zip/),
    );
  });

  test("a zip is refused for the size it states, and stopped if it lies", async () => {
    const stating = (size) => {
      const zip = Buffer.from(zipSync({ ...FILES, "hints.xml": new Uint8Array(2_000_000) }));
      zip.writeUInt32LE(size, zip.lastIndexOf("PK\x01\x02") + 24);
      return zip;
    };
    await expect(loadMap(stating(2_000_000))).rejects.toEqual(fault("too-large", /hints\.xml/));
    await expect(loadMap(stating(100))).rejects.toEqual(fault("bad-map", /larger than it says/));
  });

  test("a zip whose XML was damaged is refused", async () => {
    const zip = Buffer.from(zipSync(FILES, { level: 0 }));
    zip.write("88", zip.indexOf('"77"') + 1);
    await expect(loadMap(zip)).rejects.toEqual(fault("bad-map", /rules\.xml: .* is damaged/));
  });

  test("a file past the limit is refused by its size, on disk and at a URL", async () => {
    const root = folderWith(FILES);
    truncateSync(join(root, "glue.png"), MAP_LIMITS.fileBytes + 1);
    await expect(loadMap(root)).rejects.toEqual(fault("too-large", /glue\.png/));
    const endless = (response) => response.write(Buffer.alloc(MAP_LIMITS.textBytes + 1));
    await expect(loadMap(await serve({ ...FILES, "hints.xml": endless }))).rejects.toEqual(
      fault("too-large", /hints\.xml/),
    );
  });

  test("a server's failure is not taken for a missing file, and the URL's query stays out of the message", async () => {
    const base = await serve({ ...FILES, "rules.xml": (response) => response.writeHead(503).end() });
    await expect(loadMap(`${base}/?token=secret`)).rejects.toEqual(
      fault("file-error", /rules\.xml: cannot fetch it: the server answered 503$/),
    );
  });
});

describe("progress and aborting", () => {
  test("progress rises from 0 to 1", async () => {
    const seen = [];
    await loadMap("underpass", { width: 100, onProgress: (progress) => seen.push(progress) });
    const fractions = seen.map(({ fraction }) => fraction);
    expect([...new Set(seen.map(({ stage }) => stage))]).toEqual([
      "reading",
      "decoding",
      "resampling",
      "textures",
      "done",
    ]);
    expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  });

  test.each(["reading", "decoding", "resampling", "textures"])(
    "aborting while %s stops there",
    async (when) => {
      const controller = new AbortController();
      const onProgress = vi.fn(({ stage }) => stage === when && controller.abort());
      await expect(loadMap("arena", { signal: controller.signal, onProgress })).rejects.toEqual(
        fault("aborted", /aborted/),
      );
      expect(onProgress.mock.lastCall[0].stage).toBe(when);
    },
  );

  test("aborting ends a download that hangs", async () => {
    const controller = new AbortController();
    const base = await serve({ "map.png": () => controller.abort() });
    await expect(loadMap(base, { signal: controller.signal })).rejects.toEqual(fault("aborted", /aborted/));
  });
});

describe("the search path", () => {
  const titled = (folder, title) => inside(folder, { "map.png": ROOM, "metadata.xml": xml({ title }) });

  test("the option comes first, then LW6_MAP_PATH, then the bundled maps", async () => {
    const root = folderWith({
      ...titled("a/arena/", "A"),
      ...titled("b/arena/", "B"),
      ...titled("c/arena/", "C"),
      "c/deep/cove.zip": zipSync(FILES),
    });
    const titleWith = async (searchPath) => (await loadMap("arena", { searchPath })).metadata.title;
    expect(await titleWith([join(root, "none")])).toBe("Arena");
    vi.stubEnv("LW6_MAP_PATH", ["none", "b", "c"].map((name) => join(root, name)).join(delimiter));
    expect([await titleWith([]), await titleWith([join(root, "a")])]).toEqual(["B", "A"]);
    expect((await loadMap("deep/cove")).checksum).toBe(checksum);
  });

  test("the list has folders first, then the alphabet, each name once, and every name loads", async () => {
    const root = folderWith({
      ...titled("Bay/", "Bay"),
      ...titled("zoo/b/", "ZB"),
      ...titled("zoo/z/a/", "ZZA"),
      ...titled("arena/", "Mine"),
      "ant.png": ROOM,
      "notes/a.txt": "",
    });
    symlinkSync(root, join(root, "zoo/loop"));
    const maps = await listMaps({ searchPath: [root] });
    expect(maps.slice(0, 6).map(({ name, metadata }) => `${name} ${metadata.title}`)).toEqual([
      "zoo/z/a ZZA",
      "zoo/b ZB",
      "ant ant",
      "arena Mine",
      "atolls Atolls",
      "Bay Bay",
    ]);
    for (const { name, metadata } of maps.slice(0, 6))
      expect((await loadMap(name, { searchPath: [root] })).metadata).toEqual(metadata);
  });

  test("a broken map is listed with its problem", async () => {
    const [first] = await listMaps({
      searchPath: [folderWith({ "a/map.png": ROOM, "a/metadata.xml": "<" })],
    });
    expect(first).toMatchObject({ name: "a", problem: expect.stringMatching(/metadata\.xml: broken XML/) });
  });
});
