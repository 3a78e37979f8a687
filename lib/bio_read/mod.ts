// What this folder adds to the public API.
export { BioRead, type BioReadOptions, type WriteReadsOptions } from "./bio_read.ts";
export type { NewProperties, Properties, ReadCollection } from "./read_collection.ts";
export type { Read, ReadRecord } from "./read_backing.ts";
export type { Subset } from "./subset.ts";
export { plotReadSummary } from "./summary_plot.ts";
export { summarizeReads, type SummaryOptions } from "./summarize.ts";
export type { PositionSummary, ReadSummary } from "./tally.ts";
