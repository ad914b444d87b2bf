import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { readPage } from "./pages.mjs";

function faultOf(path, link) {
  const [file, anchor] = link.split("#").map(decodeURIComponent);
  const target = file === "" ? path : join(dirname(path), file);
  if (target.startsWith("..") || !existsSync(target)) return "no such file";
  if (anchor && target.endsWith(".md") && !readPage(target).anchors.includes(anchor))
    return "no such heading";
}

/** Every relative link leads to a file of the project, and to a heading in it if it names one. */
export function checkLinks(pages) {
  const relative = pages.flatMap(({ path, links }) =>
    links.filter((link) => !URL.canParse(link)).map((link) => ({ path, link, fault: faultOf(path, link) })),
  );
  const broken = relative.filter(({ fault }) => fault);
  return {
    count: relative.length,
    faults: broken.map(({ path, link, fault }) => `${path}: ${link}: ${fault}`),
  };
}
