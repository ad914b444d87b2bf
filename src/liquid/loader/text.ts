import { fileError } from "./errors.js";

const SNIFFED_BYTES = 200;
const DECLARED_ENCODING = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/i;

/** The UTF-16 or UTF-32 encoding that a byte-order mark names, or that zero bytes among ASCII betray. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes.length < 2) return undefined;
  const [a, b, c, d] = bytes;
  if (c === 0 && d === 0 && (b === 0 || (a === 0xff && b === 0xfe))) return "utf-32le";
  if (a === 0 && b === 0 && (c === 0 || c === 0xfe)) return "utf-32be";
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== 0)) return "utf-16be";
  return undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding.endsWith("le"));
  if (encoding === "utf-8") return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  // Streaming keeps Node off a shortcut that reads Windows-1252 as Latin-1, and so loses "€" and "’".
  const decoder = new TextDecoder(encoding, { fatal: true });
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Editors change the bytes and leave the declaration, so valid UTF-8 outranks what a file declares. */
function decodeNarrow(bytes: Uint8Array): string {
  try {
    return decodeAs("utf-8", bytes);
  } catch {
    const declared = DECLARED_ENCODING.exec(String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES)))?.[1];
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const encoding = declared && !/^utf/i.test(declared) ? declared : "windows-1252";
    return decodeAs(encoding, bytes.subarray(marked ? 3 : 0));
  }
}

/**
 * Reads a text file as people save them: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, the
 * encoding that an XML declaration names, or else Latin-1. Every kind of line end becomes `\n`.
 *
 * @throws LockstepError `bad-text`, naming `fileName`, if the bytes are not text.
 */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const wide = wideEncoding(bytes);
  let text: string;
  try {
    text = wide ? decodeAs(wide, bytes) : decodeNarrow(bytes);
  } catch (error) {
    throw fileError("bad-text", fileName, `it is not readable as ${wide ?? "text"}; save it as UTF-8`, error);
  }
  if (text.includes("\0")) throw fileError("bad-text", fileName, "it is a binary file, not text");
  // Joining files leaves marks at the start of lines, and DOS tools end a file with Ctrl-Z.
  const clean = text.replace(/\r\r\n|\r\n?/g, "\n").replace(/^\ufeff+/gm, "");
  return clean.endsWith("\x1a") ? clean.slice(0, -1) : clean;
}
