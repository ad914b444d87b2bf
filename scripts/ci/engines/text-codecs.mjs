// The UTF-8 codecs that the bundle uses in place of the globals, which the bare shells lack.
import * as shim from "@kayahr/text-encoding/no-encodings";
import "@kayahr/text-encoding/encodings/utf-8";

export const TextEncoder = globalThis.TextEncoder ?? shim.TextEncoder;
export const TextDecoder = globalThis.TextDecoder ?? shim.TextDecoder;
