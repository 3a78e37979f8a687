// A process that catches Ctrl-C cannot be stopped in a blocked write, so the command line catches
// it only once there is something to clean up. This tells it when.
const listeners = new Set<() => void>();

/** Returns the function that stops listening. */
export function beforeTemporaryFiles(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** To be called before making a file that an interruption must not leave behind. */
export function announceTemporaryFiles(): void {
  for (const listener of listeners) listener();
}
