// Types only. The directive is a doc comment so that it reaches the declaration file, which must compile
// for users who have not installed this optional peer.

/* eslint-disable @typescript-eslint/ban-ts-comment */

/** @ts-ignore */
export type FastCheck = Pick<typeof import("fast-check"), Needed>;

/** @ts-ignore */
export type Arbitrary<T> = import("fast-check").Arbitrary<T>;

type Needed = "array" | "boolean" | "constant" | "constantFrom" | "integer" | "oneof" | "record" | "tuple";

/** @ts-ignore */
export type FastCheckRunner = Pick<typeof import("fast-check"), Needed | "asyncProperty" | "check">;
