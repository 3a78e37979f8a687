// What this folder adds to the public API.
export {
  FaFile,
  type FaFileOptions,
  type FaSequence,
  type Regions,
  type ScanFaOptions,
} from "./fa_file.ts";
export { FaFileList } from "./fa_file_list.ts";
export type { WriteFastaOptions } from "./write_fasta.ts";
