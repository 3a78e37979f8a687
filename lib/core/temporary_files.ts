// What the command line must know of the files that the library is making, to end cleanly.
// A process that catches signals cannot be stopped in a blocked system call, so it catches them
// only once there is something to clean up.

/** Hears of files as they come and go. */
export interface FileWatcher {
  /** A file is about to be made that an interruption must not leave behind. */
  beforeTemporaryFile(): void;
  outputPlanned(path: string): void;
  outputFinished(path: string): void;
  /** While it does, nothing may block the thread, on which its handlers run. */
  catchesSignals(): boolean;
}

const watchers = new Set<FileWatcher>();
const cleanUps = new Set<() => void>();

/** Returns the function that stops watching. */
export function watchFiles(watcher: FileWatcher): () => void {
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

/** To be called before making a file that an interruption must not leave behind. */
export function announceTemporaryFiles(): void {
  for (const watcher of watchers) watcher.beforeTemporaryFile();
}

export function announceOutput(event: "outputPlanned" | "outputFinished", path: string): void {
  for (const watcher of watchers) watcher[event](path);
}

export function signalsAreCaught(): boolean {
  return [...watchers].some((watcher) => watcher.catchesSignals());
}

/** Says how to remove a temporary file. Returns the function to call once it is gone. */
export function onForcedExit(cleanUp: () => void): () => void {
  if (watchers.size > 0) cleanUps.add(cleanUp);
  return () => cleanUps.delete(cleanUp);
}

export function hasTemporaryFiles(): boolean {
  return cleanUps.size > 0;
}

/** For a process that is about to end without waiting for its work to stop. */
export function removeTemporaryFiles(): void {
  for (const cleanUp of [...cleanUps]) {
    try {
      cleanUp();
    } catch {
      // The next writer of the same file clears it.
    }
  }
}
