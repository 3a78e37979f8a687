// What this folder adds to the public API.
export type { BinType } from "./depths.ts";
