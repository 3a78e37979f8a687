// A row's fields, as lib/kernels/bam.ts describes them.
export const AT = 0, REFERENCE = 4, START = 8, END = 12, FLAGS = 16, CIGAR = 20, OPERATIONS = 24;
export const SPAN = 28, ROW: usize = 32;
export const HAS_SKIP = 1 << 24;
// Indices into its FAULTS.
export const BAD_SIZE = 1, BAD_FIELDS = 2, BAD_REFERENCE = 3, BAD_NAME = 4, BAD_OPERATION = 5;
export const BAD_LENGTH = 6, BAD_TAG = 7, BAD_QUALITY = 8;

let stopped: usize = 0, lastFault = 0;

/** Where the last call stopped: in the records for `tabulate`, in the text for `print`. */
export function stop(): usize {
  return stopped;
}

/** Why it stopped, if a record was at fault. */
export function fault(): i32 {
  return lastFault;
}

export function setStop(at: usize): void {
  stopped = at;
}

export function setFault(cause: i32): void {
  lastFault = cause;
}
