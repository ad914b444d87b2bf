// Tells a file's format by its content, and says what to do about one that a map cannot use.
import { fileError } from "./errors.js";
import type { MapFile } from "./files.js";

const SNIFFED_BYTES = 12;
/** A zip ends with a record of 22 bytes, which a comment of up to 65,535 may follow. */
const ZIP_END = { signature: 0x06054b50, bytes: 22, maxComment: 0xffff };

/** The first bytes of each format, in hex. As characters they would not survive a minifier and a bare page. */
const PICTURES = {
  PNG: /^89504e47/,
  JPEG: /^ffd8ff/,
  GIF: /^47494638/,
  BMP: /^424d/,
  PCX: /^0a0[02-5]0[01]0[1248]/,
  WebP: /^52494646.{8}57454250/,
  TIFF: /^(49492a00|4d4d002a)/,
  AVIF: /^.{8}66747970617669/,
  HEIC: /^.{8}66747970(6865|6d6966)/,
  Photoshop: /^38425053/,
  GIMP: /^67696d7020786366/,
};
const ARCHIVES = {
  zip: /^504b/,
  "7z": /^377abcaf271c/,
  RAR: /^52617221/,
  gzip: /^1f8b/,
  bzip2: /^425a68/,
  xz: /^fd377a585a/,
};

/** A format that {@link formatOf} knows. */
export type FileFormat = keyof typeof PICTURES | keyof typeof ARCHIVES;

/** Whether a zip's last record ends the file, as it does a self-extracting zip or a split one's last part. */
function endsAsZip(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const last = bytes.length - ZIP_END.bytes;
  for (let at = last; at >= Math.max(0, last - ZIP_END.maxComment); at--) {
    const isEnd = view.getUint32(at, true) === ZIP_END.signature;
    if (isEnd && view.getUint16(at + ZIP_END.bytes - 2, true) === last - at) return true;
  }
  return false;
}

/** The format that a file's content shows, whatever its name says. */
export function formatOf(bytes: Uint8Array): FileFormat | undefined {
  const start = Array.from(bytes.subarray(0, SNIFFED_BYTES), (byte) => byte.toString(16).padStart(2, "0"));
  const found = Object.entries({ ...PICTURES, ...ARCHIVES }).find(([, first]) => first.test(start.join("")));
  return (found?.[0] as FileFormat | undefined) ?? (endsAsZip(bytes) ? "zip" : undefined);
}

/** Throws `bad-map` for a file that is none of the `wanted` formats, and says what it is and what to do. */
export function refuseFormat({ path, bytes }: MapFile, wanted: readonly FileFormat[]): never {
  if (bytes.length === 0) throw fileError("bad-map", path, "the file is empty");
  const format = formatOf(bytes);
  const not = `not ${wanted.map((each) => `a ${each}`).join(" or ")}`;
  if (!format) throw fileError("bad-map", path, `it is ${not}`);
  const remedy = format in PICTURES ? "open it in an editor and export it as a PNG" : "unpack it first";
  const article = /^[Ax]/.test(format) ? "an" : "a";
  throw fileError("bad-map", path, `it is ${article} ${format} file, ${not}; ${remedy}`);
}
