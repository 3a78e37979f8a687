// What this folder adds to the public API.
export { FaFile, type FaFileOptions, type ScanFaOptions } from "./fa_file.ts";
export { FaFileList } from "./fa_file_list.ts";
export type { FaSequence, Regions } from "./sequences.ts";
export type { CheckpointOptions } from "../io/seekable.ts";
export type { WriteFastaOptions } from "./write_fasta.ts";
