// Makes sites of examples/page/index.html, one for each way in which users ship a page.
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { build as esbuild } from "esbuild";
import webpack from "webpack";
import { PROJECT } from "./steps.mjs";

const MODULES = "./node_modules/liquid-lockstep/dist/browser/";
/** No charset, so that a page without one reads its classic scripts as windows-1252. */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const STRICT = "default-src 'self'; connect-src 'self' ws://127.0.0.1:*";
const TRUSTED_TYPES = "require-trusted-types-for 'script'; trusted-types liquid-lockstep";

/** Replaces what must be there, so that a change to the example cannot leave a site as it was. */
function edit(text, from, to) {
  if (!text.includes(from)) throw new Error(`examples/page/index.html lacks ${from}`);
  return text.replaceAll(from, to);
}

/** Serves a folder on the loopback interface, with a policy if given, and notes what is asked for. */
export async function serveFolder(folder, policy) {
  const requested = [];
  const server = createServer(async ({ url }, response) => {
    const { pathname } = new URL(url, "http://127.0.0.1");
    requested.push(pathname);
    const body = await readFile(join(folder, pathname)).catch(() => undefined);
    response.setHeader("content-type", TYPES[extname(pathname)] ?? "text/plain");
    response.setHeader("access-control-allow-origin", "*");
    if (policy) response.setHeader("content-security-policy", policy);
    response.writeHead(body ? 200 : 404).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/`, requested, close };
}

/** The example with its own relay and room, few frames as there may be no GPU, and its session in reach. */
export function examplePage(relayPort, room) {
  const page = readFileSync(join(PROJECT, "examples/page/index.html"), "utf8");
  const placed = edit(edit(page, "8056", relayPort), "friday", room);
  const slowed = edit(placed, "requestAnimationFrame(frame)", "setTimeout(frame, 500)");
  return edit(slowed, "</script>", "globalThis.player = { session, cursor, display };\n</script>");
}

/** Takes the page apart as for a bundler, or a policy that allows nothing inline. Returns the script's path. */
function split(page, site, scriptTag) {
  const [, style, script] = /style="(.*?)"[^]*<script.*?>([^]*)<\/script>/.exec(page);
  const byName = script.replace(/"\.\/node_modules\/.*\/(\w+)\.js"/g, (_, entry) =>
    entry === "index" ? '"liquid-lockstep"' : `"liquid-lockstep/${entry}"`,
  );
  mkdirSync(site);
  writeFileSync(`${site}.js`, byName);
  writeFileSync(join(site, "style.css"), `canvas { ${style} }`);
  const body = `<link rel="stylesheet" href="style.css"><canvas></canvas>${scriptTag}`;
  writeFileSync(join(site, "index.html"), `<!doctype html>${body}`);
  return `${site}.js`;
}

async function withWebpack(page, site) {
  const entry = split(page, site, '<script src="main.js"></script>');
  const stats = await promisify(webpack)({ mode: "production", entry, output: { path: site } });
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
}

async function withEsbuild(page, site, otherEntries = {}) {
  const main = split(page, site, '<script type="module" src="main.js"></script>');
  const options = { bundle: true, minify: true, splitting: true, format: "esm" };
  await esbuild({ ...options, entryPoints: { main, ...otherEntries }, absWorkingDir: site, outdir: site });
  writeFileSync(join(site, "worker.js"), "postMessage('the worker of the app');");
}

const FAST = { threads: true, backend: "wasm", warnings: [] };

/**
 * Each `make` gets the example, the folder in which the package is installed and a new one within it, and a
 * second origin that serves the first. It may return another folder to serve than the new one.
 */
export const SITES = {
  "a plain page": {
    expected: FAST,
    make: ({ page, folder }) => (writeFileSync(join(folder, "index.html"), page), folder),
  },
  "a plain page with the modules on another origin": {
    expected: FAST,
    make({ page, site, cdn }) {
      mkdirSync(site);
      writeFileSync(join(site, "index.html"), edit(page, MODULES, new URL(MODULES, cdn).href));
    },
  },
  "webpack, without a charset": {
    expected: { ...FAST, encoding: "windows-1252" },
    make: ({ page, site }) => withWebpack(page, site),
  },
  "esbuild, beside a worker.js of the app's": {
    expected: FAST,
    make: ({ page, site }) => withEsbuild(page, site),
  },
  "esbuild, under a strict policy with Trusted Types": {
    policy: `${STRICT}; script-src 'self' 'wasm-unsafe-eval'; ${TRUSTED_TYPES}`,
    expected: FAST,
    make: ({ page, site }) => withEsbuild(page, site, { "liquid-lockstep-worker": "liquid-lockstep/worker" }),
  },
  "esbuild, under a policy that leaves neither a worker nor WebAssembly": {
    policy: STRICT,
    expected: { threads: false, backend: "js", warnings: ["WebAssembly SIMD", "no worker"] },
    make: ({ page, site }) => withEsbuild(page, site),
  },
};
