// A page has no files and no process, so it can only query URLs and parse bytes.
import { replyOf } from "./fetch.ts";
import type { Runtime } from "./types.ts";

function unavailable(): never {
  throw new Error("a browser has no local files. Give a whole URL, with http:// or https://");
}

const SAFE_TO_REDIRECT = ["accept-encoding", "authorization", "range"];

const NO_STREAM = { write: unavailable, writeSync: unavailable, isTerminal: () => false };

export const runtime: Runtime = {
  open: unavailable,
  openLocked: unavailable,
  openStream: unavailable,
  openSink: unavailable,
  readLink: unavailable,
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
  chown: unavailable,

  isGranted: () => false,

  kindOf: () => undefined,
  reasonFor: (error) => error.message,

  async request(url, headers, signal) {
    // A page cannot see where a redirect leads. The browser keeps Authorization, and no other
    // header, from going on to another origin.
    const mayFollow = Object.keys(headers).every((name) => SAFE_TO_REDIRECT.includes(name));
    return replyOf(await fetch(url, { headers, signal, redirect: mayFollow ? "follow" : "error" }));
  },

  stdin: unavailable,
  stdinIsTerminal: () => false,
  columns: () => undefined,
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
