import { copy, put } from "../shared/copy";

/** Writes residues in lines of `width`, which is not 0. Returns their end. */
export function wrapResidues(from: usize, length: usize, width: usize, out: usize): usize {
  for (const end = from + length; from < end; from += width) {
    out = put(10, copy(from, min(width, end - from), out));
  }
  return out;
}
