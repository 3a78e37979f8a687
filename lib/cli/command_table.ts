import type { Command } from "./command.ts";

export type Entry = [summary: string, load: () => Promise<{ command: Command }>];

export const GROUPS: Record<string, Record<string, Entry>> = {
  "Entries by key": {
    index: ["Index a file, or build a database over several", () => import("./commands/index.ts")],
    get: ["Print entries by key or number", () => import("./commands/get.ts")],
    keys: ["List keys", () => import("./commands/keys.ts")],
    info: ["Describe a file or store", () => import("./commands/info.ts")],
    verify: ["Check an index against its data", () => import("./commands/verify.ts")],
    merge: ["Join stores into one", () => import("./commands/merge.ts")],
  },
  "Sequences": {
    faidx: [
      "Index FASTA and print regions, as samtools faidx",
      () => import("./commands/faidx.ts"),
    ],
    fqidx: ["The same for FASTQ, as samtools fqidx", () => import("./commands/fqidx.ts")],
    convert: ["Write sequences in another format", () => import("./commands/convert.ts")],
    extract: ["Write features as FASTA, or their proteins", () => import("./commands/extract.ts")],
    bgzip: ["Compress a file for random access", () => import("./commands/bgzip.ts")],
  },
  "Reads": {
    trim: ["Shorten FASTQ reads by quality or position", () => import("./commands/trim.ts")],
    filter: ["Keep the FASTQ reads that pass a test", () => import("./commands/filter.ts")],
    summary: ["Print or plot statistics of reads", () => import("./commands/summary.ts")],
  },
  "Alignments": {
    view: ["Print alignments, as samtools view", () => import("./commands/view.ts")],
    sort: ["Sort alignments by position", () => import("./commands/sort.ts")],
    coverage: ["Print or plot read depth", () => import("./commands/coverage.ts")],
    align: ["Draw the reads of a region as text", () => import("./commands/align.ts")],
    count: ["Count reads per gene", () => import("./commands/count.ts")],
  },
  "For EMBOSS": {
    dbxfasta: ["Index FASTA files for EMBOSS", () => import("./commands/dbxfasta.ts")],
    dbxflat: ["Index annotated files for EMBOSS", () => import("./commands/dbxflat.ts")],
  },
  "For the shell": {
    completion: ["Print completion for bash or zsh", () => import("./commands/completion.ts")],
  },
};
export const COMMANDS: Record<string, Entry> = Object.assign({}, ...Object.values(GROUPS));
