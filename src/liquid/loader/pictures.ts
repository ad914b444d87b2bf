// Hands a map's picture to the decoder of its format.
import type { Picture } from "../level/looks.js";
import { decodingError, importing } from "./errors.js";
import { formatOf, refuseFormat } from "./file-format.js";
import type { MapFile } from "./files.js";
import { orientationIn, turnUpright } from "./orientation.js";
import type { Size } from "./planes.js";
import { exifOf, readHeader } from "./png-chunks.js";
import { decodePng } from "./png.js";

/** The size of a PNG, from its header alone. */
export function measurePng(file: MapFile): Size {
  if (formatOf(file.bytes) !== "PNG") refuseFormat(file, ["PNG"]);
  try {
    return readHeader(file.bytes, file.path);
  } catch (error) {
    throw decodingError(file.path, "broken PNG", error);
  }
}

/** Decodes a picture that enters the checksum, as it is stored. That takes a PNG, since JPEG decoders differ. */
export function decodeExact(file: MapFile): Picture {
  measurePng(file);
  return decodePng(file.bytes, file.path);
}

/** Decodes a picture that is only for looks, as a viewer shows it: a PNG or a JPEG, whatever its name says. */
export async function decodePicture(file: MapFile): Promise<Picture> {
  const { path, bytes } = file;
  const format = formatOf(bytes);
  if (format === "PNG") return turnUpright(decodePng(bytes, path), orientationIn(exifOf(bytes)));
  if (format !== "JPEG") refuseFormat(file, ["PNG", "JPEG"]);
  const { decodeJpeg } = await importing(path, import("./jpeg.js"));
  return decodeJpeg(file);
}
