/**
 * Indexes biological flat files into OBDA stores, fetches their entries by key or number, and
 * parses them through format interpreters.
 *
 * @module
 */
export * from "./obda/mod.ts";

export * from "./lib/alignments/mod.ts";
export * from "./lib/bio_map/mod.ts";
export * from "./lib/bio_read/mod.ts";
export * from "./lib/convert/mod.ts";
export * from "./lib/coverage/mod.ts";
export * from "./lib/faidx/mod.ts";
export * from "./lib/formats/mod.ts";
export * from "./lib/indexed/mod.ts";
export * from "./lib/io/mod.ts";
export * from "./lib/sources/mod.ts";
export * from "./lib/streaming/mod.ts";
export * from "./lib/trim_filter/mod.ts";
export { parseBedLine, parseRegion, readBed, type Region } from "./lib/region.ts";
export { type ListOptions, readList, type ReadListOptions } from "./lib/io/lists.ts";
