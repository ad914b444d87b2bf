// Decodes text files as people save them.
import { fileError } from "./errors.js";

const SNIFFED_BYTES = 200;
/** Bytes decoded at a time. A multiple of four, for UTF-32. */
const STEP = 1 << 16;
const BYTE_ORDER_MARK = 0xfeff;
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

function* decodeSteps(encoding: string, bytes: Uint8Array): Generator<string> {
  const decoder = encoding.startsWith("utf-32") ? undefined : new TextDecoder(encoding, { fatal: true });
  for (let at = 0; at < bytes.length; at += STEP) {
    const step = bytes.subarray(at, at + STEP);
    // Streaming also keeps Node off a shortcut that reads Windows-1252 as Latin-1, and so loses the euro sign.
    const stream = encoding !== "utf-8" || at + STEP < bytes.length;
    yield decoder ? decoder.decode(step, { stream }) : decodeUtf32(step, encoding.endsWith("le"));
  }
  if (decoder && encoding !== "utf-8") yield decoder.decode();
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    for (const steps = decodeSteps("utf-8", bytes); !steps.next().done;);
    return true;
  } catch {
    return false;
  }
}

/** Editors change the bytes and leave the declaration, so valid UTF-8 outranks what a file declares. */
function decodeNarrow(bytes: Uint8Array): Generator<string> {
  if (isUtf8(bytes)) return decodeSteps("utf-8", bytes);
  const declared = DECLARED_ENCODING.exec(String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES)))?.[1];
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const encoding = declared && !/^utf/i.test(declared) ? declared : "windows-1252";
  return decodeSteps(encoding, bytes.subarray(marked ? 3 : 0));
}

function* decodeAny(bytes: Uint8Array, fileName: string): Generator<string> {
  const wide = wideEncoding(bytes);
  try {
    yield* wide ? decodeSteps(wide, bytes) : decodeNarrow(bytes);
  } catch (error) {
    throw fileError("bad-text", fileName, `it is not readable as ${wide ?? "text"}; save it as UTF-8`, error);
  }
}

/** Where the last whole line ends, or 0. A carriage return at the very end may be half of a line end. */
function endOfLines(text: string): number {
  let end = text.length;
  while (text[end - 1] === "\r") end--;
  return Math.max(text.lastIndexOf("\n"), text.slice(0, end).lastIndexOf("\r")) + 1;
}

/** Gives what {@link decodeText} does, some whole lines at a time, so that a long file is never one string. */
export function* decodeTextInPieces(bytes: Uint8Array, fileName: string): Generator<string> {
  // Joining files leaves marks at the start of lines, and DOS tools end a file with Ctrl-Z.
  const marks = new RegExp(`^${String.fromCodePoint(BYTE_ORDER_MARK)}+`, "gm");
  const clean = (lines: string): string => lines.replace(/\r\r\n|\r\n?/g, "\n").replace(marks, "");
  let rest = "";
  for (const text of decodeAny(bytes, fileName)) {
    if (text.includes("\0")) throw fileError("bad-text", fileName, "it is a binary file, not text");
    const end = endOfLines(text);
    if (end > 0) yield clean(rest + text.slice(0, end));
    rest = end > 0 ? text.slice(end) : rest + text;
  }
  yield clean(rest.endsWith("\x1a") ? rest.slice(0, -1) : rest);
}

/**
 * Reads a text file as people save them: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, the
 * encoding that an XML declaration names, or else Latin-1. Every kind of line end becomes `\n`.
 *
 * @throws LockstepError `bad-text`, naming `fileName`, if the bytes are not text.
 */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  return [...decodeTextInPieces(bytes, fileName)].join("");
}
