// A page has no files and no process, so it can only query URLs and parse bytes.
import type { Runtime } from "./types.ts";

function unavailable(): never {
  throw new Error("a browser has no local files. Give a whole URL, with http:// or https://");
}

const NO_STREAM = { writeSync: unavailable, isTerminal: () => false };

export const runtime: Runtime = {
  open: unavailable,
  openLocked: unavailable,
  openStream: unavailable,
  readFile: unavailable,
  stat: unavailable,
  isLink: unavailable,
  list: unavailable,
  realPath: unavailable,
  workingFolder: () => "/",
  makeFolder: unavailable,
  remove: unavailable,
  rename: unavailable,
  chmod: unavailable,

  isGranted: () => false,

  kindOf: () => undefined,
  reasonFor: (error) => error.message,

  stdin: unavailable,
  stdout: NO_STREAM,
  stderr: NO_STREAM,
  args: () => [],
  env: () => undefined,
  exit: unavailable,
  onSignal: () => () => {},

  // Workers would need shared memory, which few pages are allowed.
  cores: () => 1,
  startWorker: unavailable,
  startScript: unavailable,
  parentPort: unavailable,
};
