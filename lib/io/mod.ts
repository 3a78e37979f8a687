// What this folder adds to the public API.
export { bgzip, type BgzipOptions, indexBgzip } from "./compress/bgzip.ts";
export { gunzip, type GunzipOptions } from "./gunzip.ts";
export { openOutput, type OutputFile, type OutputOptions } from "./open_output.ts";
export type { HttpOptions } from "../core/http_options.ts";
export type { RemoteOptions } from "./locations.ts";
export type { Input } from "./input.ts";
export type { Lines } from "./lines.ts";
