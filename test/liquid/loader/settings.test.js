import { describe, expect, test } from "vitest";
import { decodeText, loadMap, MAP_LIMITS } from "../../../dist/liquid/loader/index.js";
import { fault, ROOM, xml } from "./helpers.js";

const load = (files, options) => loadMap({ "map.png": ROOM, ...files }, options);
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);
const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE with a mark": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16LE without one": utf16,
  "UTF-16BE without one": (text) => utf16(text).swap16(),
  "UTF-32LE": (text) => utf32(`\ufeff${text}`),
  "UTF-32BE": (text) => utf32(`\ufeff${text}`).swap32(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
};

describe("text", () => {
  test.each(Object.keys(ENCODINGS))("%s reads as the same text", async (name) => {
    const text = xml({ title: "Café été" });
    expect(decodeText(ENCODINGS[name](text), "a.txt")).toBe(text);
    expect((await load({ "metadata.xml": ENCODINGS[name](text) })).metadata.title).toBe("Café été");
  });

  test("Windows punctuation survives, and a declared code page is obeyed", () => {
    expect(decodeText(Uint8Array.of(0x80, 0x92), "a.txt")).toBe("€’");
    expect(decodeText(Buffer.from('<?xml encoding="windows-1251"?>\xc6', "latin1"), "a.xml").at(-1)).toBe(
      "Ж",
    );
  });

  test("a binary file is named", () => {
    expect(() => decodeText(ROOM, "moves.txt")).toThrow(
      fault("bad-text", /^moves\.txt: it is a binary file/),
    );
  });
});

describe("XML", () => {
  test("a file as people type it gives the level of a clean one", async () => {
    const clean = await load({
      "rules.xml": xml({ "total-time": 90, "respawn-team": 0 }),
      "hints.xml": xml({ "fighter-scale": 1.1 }),
    });
    const typed = await load({
      "Rules.XML": `\n\n<!-- mine -->\n<?XML version='1.0'?>\n<LW6MapParam>\n\n<!-- <int key="exp" value="9"/> -->
        <Bool VALUE=' +90.0\t' Key=" Total_Time "></Bool><int key="respawn-team">No</int></LW6MapParam>\n\n`,
      "hints.xml": xml({ "fighter-scale": " 1,1\u00a0" }),
    });
    expect([typed.checksum, typed.warnings]).toEqual([clean.checksum, []]);
    expect([typed.rules["total-time"], typed.width]).toEqual([90, 72]);
  });

  test.each([
    ["true", true],
    ["YES", true],
    ["y", true],
    ["On", true],
    ["2", true],
    ["off", false],
    ["0", false],
    ["-1", false],
  ])("%s reads as %s", async (text, value) => {
    expect((await load({ "style.xml": xml({ "keep-ratio": text }) })).looks.keepRatio).toBe(value);
  });

  test("unknown, misplaced, repeated and out-of-range keys warn with their lines", async () => {
    const map = await load({
      "rules.xml": xml({ "total-tme": 5, speed: 2, "fighter-attack": 7, fighter_attack: 99999 }),
      "hints.xml": "",
    });
    expect(map.rules["fighter-attack"]).toBe(10000);
    expect(map.warnings).toEqual([
      'rules.xml:3: unknown key "total-tme"; did you mean "total-time"?',
      "rules.xml:4: speed is ignored here; it belongs in hints.xml",
      "rules.xml:6: fighter-attack is 99999, outside 1 to 10000; using 10000",
      "rules.xml:6: fighter-attack is set again; the last value wins",
      "hints.xml is empty",
    ]);
  });

  test("an integer's fraction is cut off with a warning", async () => {
    const { rules, warnings } = await load({ "rules.xml": xml({ "boost-power": "2,5" }) });
    expect([rules["boost-power"], warnings]).toEqual([
      2,
      ["rules.xml:3: boost-power is 2.5, not a whole number; using 2"],
    ]);
  });

  test("keys for Liquid War's own menus and music pass in silence", async () => {
    const files = {
      "hints.xml": xml({ "hud-color-auto": 0, "upsize-using-bench-value": 0 }),
      "style.xml": xml({ "music-file": "", "x-wrap": 1 }),
    };
    expect((await load(files)).warnings).toEqual([]);
  });

  test("a flood of warnings is counted, not listed", async () => {
    const keys = Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`k${index}`, 1]));
    const { warnings } = await load({ "rules.xml": xml(keys) });
    expect([warnings.length, warnings.at(-1)]).toEqual([21, "rules.xml: 480 more warnings"]);
  });

  test.each([
    [
      "rules.xml",
      xml({ "total-time": "soon" }),
      /^rules\.xml:3: total-time must be a whole number .* not "soon"/,
    ],
    ["rules.xml", xml({ "total-time": "" }), /^rules\.xml:3: total-time must be a whole number/],
    ["rules.xml", xml({ "total-time": "1,200" }), /^rules\.xml:3: total-time is ambiguous/],
    ["hints.xml", xml({ resample: "maybe" }), /^hints\.xml:3: resample must be true or false/],
    ["style.xml", xml({ "team-color-red": "#12345" }), /^style\.xml:3: team-color-red must be a colour/],
    ["teams.xml", xml({ "bot1-ai": "folow" }), /^teams\.xml:3: .*did you mean "follow"/],
    [
      "rules.xml",
      '<lw6mapparam>\n<int key="exp" value="1">\n</lw6mapparam>',
      /^rules\.xml: broken XML: .*line 3/,
    ],
    ["rules.xml", '<lw6mapparam><int key="exp"/></lw6mapparam>', /^rules\.xml:1: "exp" has no value/],
    ["rules.xml", "<html><body/></html>", /^rules\.xml:1: "body" has no key/],
    ["rules.xml", "<a>".repeat(200_000), /^rules\.xml: broken XML/],
    [
      "metadata.xml",
      '<!DOCTYPE a [<!ENTITY e "x">]><lw6mapparam><s key="title" value="&e;"/></lw6mapparam>',
      /broken XML/,
    ],
  ])("fault %# in %s names the file and the cause", async (name, text, message) => {
    await expect(load({ [name]: text })).rejects.toEqual(fault("bad-map", message));
  });

  test("a file past the limit is refused unread", async () => {
    await expect(load({ "rules.xml": new Uint8Array(MAP_LIMITS.textBytes + 1) })).rejects.toEqual(
      fault("too-large", /^rules\.xml/),
    );
  });

  test("teams.xml gives the lineup", async () => {
    const { lineup } = await load({
      "teams.xml": xml({
        "nb-bots": 4,
        "bot-iq": 50,
        "bot-speed": "2,5",
        "bot2-ai": "Brute",
        "bot2-color": "PINK",
        "player1-color": "cyan",
      }),
    });
    expect(lineup).toMatchObject({ botCount: 4, botIq: 50, botSpeed: 2.5 });
    expect([lineup.bots[1], lineup.players[0]]).toEqual([{ kind: "brute", color: "pink" }, "cyan"]);
  });

  test("the name and the README stand in for a title and a description", async () => {
    const { metadata } = await loadMap({ "cove/map.png": ROOM, "cove/readme": "A cove.\r\n" });
    expect(metadata).toEqual({ title: "cove", author: "", description: "A cove.", license: "" });
  });
});

describe("the caller's values", () => {
  test("built-in defaults, the caller's defaults, the files and forced values each outrank the one before", async () => {
    const { rules } = await load(
      { "rules.xml": xml({ "fighter-defense": 2, "total-time": 22 }) },
      {
        defaults: { "fighter-attack": 1, "fighter-defense": 1, "total-time": 11 },
        force: { TOTAL_TIME: " 33" },
      },
    );
    expect(rules).toMatchObject({
      "fighter-regenerate": 5,
      "fighter-attack": 1,
      "fighter-defense": 2,
      "total-time": 33,
    });
  });

  test("a forced number out of range is clamped with a warning", async () => {
    const { rules, warnings } = await load({}, { force: { "total-time": 1 } });
    expect([rules["total-time"], warnings]).toEqual([
      10,
      ["total-time is 1, outside 10 to 864000; using 10"],
    ]);
  });

  test.each([
    [{ force: { "total-tme": 90 } }, "bad-rule", /unknown key "total-tme"; did you mean "total-time"/],
    [{ defaults: { "total-time": 1.5 } }, "bad-rule", /total-time must be a whole number/],
    [{ force: { speed: NaN } }, "bad-rule", /speed must be a number/],
    [{ force: new Map() }, "bad-argument", /plain object/],
    [{ forse: {} }, "bad-argument", /did you mean "force"/],
    [{ searchPath: "maps" }, "bad-argument", /array of strings/],
    [{ cells: 100, width: 10 }, "bad-argument", /not both/],
    [{ width: 0 }, "bad-argument", /width/],
    [{ width: 16_000, height: 16_000 }, "too-large", /16000x16000/],
  ])("%j is refused", async (options, code, message) => {
    await expect(load({}, options)).rejects.toEqual(fault(code, message));
  });
});
