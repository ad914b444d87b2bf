import { existsSync, readdirSync, readFileSync } from "node:fs";
import GithubSlugger from "github-slugger";
import { marked } from "marked";

/** The paths of the pages that users read. */
export function listPages() {
  const guides = readdirSync("docs").filter((name) => name.endsWith(".md"));
  const examples = readdirSync("examples").map((name) => `examples/${name}/README.md`);
  return [
    "README.md",
    ...guides.map((name) => `docs/${name}`),
    "examples/README.md",
    ...examples.filter(existsSync),
  ];
}

const plainText = ({ tokens, text }) => (tokens ? tokens.map(plainText).join("") : text);

/** A page's code blocks, each with the line of its opening fence, its links, and its headings' anchors. */
export function readPage(path) {
  const source = readFileSync(path, "utf8");
  const page = { path, blocks: [], links: [], anchors: [] };
  const slugger = new GithubSlugger();
  // The lexer gives no positions, so the nth block is matched with the nth opening fence.
  const fences = source.split("\n").flatMap((text, index) => (/^[\s>]*```/.test(text) ? [index + 1] : []));
  marked.walkTokens(marked.lexer(source), (token) => {
    const { type, lang, text, href } = token;
    if (type === "code" && token.codeBlockStyle !== "indented") {
      page.blocks.push({ path, line: fences[2 * page.blocks.length], lang: lang.split(" ")[0], text });
    }
    if (type === "link" || type === "image") page.links.push(href);
    if (type === "html")
      page.links.push(...[...text.matchAll(/\b(?:href|src)="(.*?)"/g)].map(([, url]) => url));
    if (type === "heading") page.anchors.push(slugger.slug(plainText(token)));
  });
  return page;
}
