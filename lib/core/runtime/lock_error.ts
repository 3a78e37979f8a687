/** The system's own words, such as "Function not implemented", do not say what failed. */
export function lockError(reason: string): Error {
  return new Error(
    `the file system cannot lock files (flock: ${reason}). ` +
      "Mount it with locking, or put the index on another",
  );
}
