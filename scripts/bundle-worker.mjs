// Bundles each of the pilot's workers into one file. Development servers hand a package's worker to the browser
// as it is, where neither package names nor CommonJS dependencies would load. Node starts one file much sooner.
import { build } from "esbuild";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const { outputFiles, metafile } = await build({
  entryPoints: ["dist/liquid/pilot/worker-main.js"],
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  banner: { js: "/*! The licences of the packages in this file are in worker.LICENSES.txt. */" },
  metafile: true,
  write: false,
});

await build({
  entryPoints: ["dist/liquid/pilot/worker-main.js"],
  outfile: "dist/node/worker.js",
  bundle: true,
  platform: "node",
  format: "esm",
  banner: {
    js: "/*! The licences of the packages in this file are in ../liquid/pilot/worker.LICENSES.txt. */",
  },
});

function notice(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const readmeSection = () => /^LICENSE.*\n[^]*/m.exec(readFileSync(`${folder}/README.md`, "utf8"))?.[0];
  const text = file ? readFileSync(`${folder}/${file}`, "utf8") : (readmeSection() ?? `By ${author}`);
  return `${name} ${version} (${license})\n\n${text.trim()}\n`;
}

const [{ inputs }] = Object.values(metafile.outputs);
const folders = Object.keys(inputs).flatMap(
  (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const source = outputFiles[0].text;
writeFileSync("dist/liquid/pilot/worker.js", source);
writeFileSync("dist/liquid/pilot/worker-source.js", `export const source = ${JSON.stringify(source)};\n`);
writeFileSync("dist/liquid/pilot/worker.LICENSES.txt", [...new Set(folders)].sort().map(notice).join("\n\n"));
