import type { SamRecord } from "../formats/sam/record.ts";
import type { Input, InputOptions } from "../io/input.ts";
import { samread } from "../readers/samread.ts";

/** The records of SAM or BAM, in arrays. */
export function readAlignments(input: Input, options: InputOptions): AsyncIterable<SamRecord[]> {
  const { signal, onProgress, onWarning, threads, http } = options;
  return samread(input, { signal, onProgress, onWarning, threads, http }).batches();
}
