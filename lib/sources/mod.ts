// What this folder adds to the public API.
export type { Description } from "../indexed/describe.ts";
export { buildIndex, type BuildIndexOptions, type BuiltIndex } from "./build_index.ts";
export { EntrySource, type RebuildOptions } from "./entry_source.ts";
export { describeSource, embossDefinition, verifySource } from "./inspect_source.ts";
export type { SourceOptions } from "./locate.ts";
