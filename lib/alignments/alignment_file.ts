export * from "./indexed_alignments.ts";
export type { IndexedAlignments as AlignmentFile } from "./indexed_alignments.ts";
