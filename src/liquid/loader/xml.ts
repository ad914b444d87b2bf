import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { quote } from "../../base/text.js";
import { decodingError, fileError } from "./errors.js";
import type { MapFile } from "./files.js";
import { decodeText } from "./text.js";

/** One `<int key="…" value="…"/>`. The element's name is often wrong in real maps, so it is not kept. */
export interface XmlEntry {
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

function attribute({ attributes }: XmlElement, wanted: string): string | undefined {
  return Object.entries(attributes).find(([name]) => name.toLowerCase() === wanted)?.[1];
}

/** Whether an outer element holds text in place of settings, as a server's error page does. */
function isProse({ name, text }: XmlElement): boolean {
  return name.toLowerCase() !== "lw6mapparam" && text.trim() !== "";
}

function parseRoot(text: string, path: string): XmlElement | null {
  try {
    return parseXml(text, { includeOffsets: true }).root;
  } catch (error) {
    throw decodingError(path, "broken XML", error instanceof RangeError ? "it is nested too deeply" : error);
  }
}

/** Lists the keys and values of a file of settings, whatever its outer element. Nothing for an empty file. */
export function readEntries({ path, bytes }: MapFile): XmlEntry[] | undefined {
  // The declaration has done its job by now. Blanking it lets blank lines and comments come before it.
  const text = decodeText(bytes, path).replace(/<\?xml\s[^<>]*\?>/i, (found) => found.replace(/./g, " "));
  const root = text.trim() === "" ? null : parseRoot(text, path);
  if (!root) return undefined;
  const entries: XmlEntry[] = [];
  let [line, counted] = [1, 0];
  const visit = (element: XmlElement): void => {
    for (; counted < element.start; counted++) if (text[counted] === "\n") line++;
    const children = element.children.filter((child) => child instanceof XmlElement);
    const key = attribute(element, "key");
    if (key !== undefined || (children.length === 0 && (element !== root || isProse(root)))) {
      const value = attribute(element, "value") ?? (element.text.trim() || undefined);
      if (key === undefined || value === undefined) {
        const lack = key === undefined ? `${quote(element.name)} has no key` : `${quote(key)} has no value`;
        throw fileError("bad-map", `${path}:${line}`, `${lack}; write <int key="..." value="..."/>`);
      }
      entries.push({ key, value, line });
    }
    children.forEach(visit);
  };
  visit(root);
  return entries;
}
