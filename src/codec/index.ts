export { fileKindOf, type FileKind, type StoredData } from "./container.js";
export { fromHexa, toHexa } from "./hexa.js";
export { loadLevel, saveLevel } from "./level-file.js";
export { HexaSerializer } from "./serializer.js";
