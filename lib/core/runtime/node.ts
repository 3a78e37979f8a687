// deno-lint-ignore-file no-process-global
// Built-in modules are fetched when first needed, to keep start-up short.
import type { MessagePort, Worker } from "node:worker_threads";
import { codeOf, infoOf, isWriting, NodeFile, pause, plain, plainChunks } from "./node_file.ts";
import { openLocked } from "./node_lock.ts";
import { request } from "./node_request.ts";
import type { OpenMode, Port, Runtime, Thread } from "./types.ts";

const fs = process.getBuiltinModule("node:fs");

const OPEN_FLAGS: Record<OpenMode, string | number> = {
  read: "r",
  create: "wx+",
  update: fs.constants.O_WRONLY,
};

const ERROR_KINDS: Record<string, ReturnType<Runtime["kindOf"]>> = {
  ENOENT: "missing",
  ENOTDIR: "missing",
  EEXIST: "exists",
  EPIPE: "broken-pipe",
};

/** A pipe is polled as a socket is: a thread blocked on it would keep the process from exiting. */
function openStream(path: string): AsyncIterable<Uint8Array> {
  if (!fs.statSync(path).isFIFO()) return fs.createReadStream(path);
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  return new (process.getBuiltinModule("node:net").Socket)({ fd, writable: false });
}

/** For the same reason, a named pipe is tried again and again until it has a reader. */
async function openSink(path: string, signal: AbortSignal): Promise<NodeFile> {
  while (true) {
    try {
      return openIfRead(path);
    } catch (error) {
      if (codeOf(error) !== "ENXIO" || !fs.statSync(path).isFIFO()) throw error;
    }
    await pause(10);
    signal.throwIfAborted();
  }
}

/** Kept out of the loop above, where the npm build's form of `using` would rethrow an earlier error. */
function openIfRead(path: string): NodeFile {
  const { O_APPEND, O_NONBLOCK = 0, O_WRONLY } = fs.constants;
  using _probe = new NodeFile(fs.openSync(path, O_WRONLY | O_NONBLOCK));
  return new NodeFile(fs.openSync(path, O_WRONLY | O_APPEND));
}

function exit(status: number): never {
  // Only a signal ends a process that has a blocked thread.
  if (isWriting()) {
    for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"]) process.removeAllListeners(signal);
    if (status > 128) process.kill(process.pid, status - 128);
  }
  process.exit(status);
}

/** Node's own recursive call never returns for a place that takes no folders, such as /proc. */
function makeFolders(path: string): void {
  const parent = process.getBuiltinModule("node:path").dirname(path);
  if (parent !== path && !fs.existsSync(parent)) makeFolders(parent);
  try {
    fs.mkdirSync(path);
  } catch (error) {
    if (codeOf(error) !== "EEXIST" || !fs.statSync(path).isDirectory()) throw error;
  }
}

function portOf(end: Worker | MessagePort): Port {
  const port: Port = {
    onmessage: null,
    postMessage: (message, transfer) => end.postMessage(message, transfer),
  };
  end.on("message", (data: unknown) => port.onmessage?.({ data }));
  return port;
}

/** Runs a module, or the text of a script. */
function startThread(code: URL | string, onError: () => void): Thread {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  // Passing a worker's output on would make this thread's pipes non-blocking, and flags such as
  // --input-type would keep it from starting.
  const options = { stdout: true, stderr: true, execArgv: [], eval: typeof code === "string" };
  const worker = new Worker(code, options);
  worker.on("error", onError);
  const port = portOf(worker);
  return Object.assign(port, {
    terminate() {
      port.onmessage = null;
      worker.terminate();
    },
  });
}

export const runtime: Runtime = {
  open: (path, mode = "read", permissions) =>
    new NodeFile(fs.openSync(path, OPEN_FLAGS[mode], permissions)),
  openLocked,
  // deno-lint-ignore require-await
  openStream: async (path) => plainChunks(openStream(path)),
  openSink,
  readLink: (path) => fs.readlinkSync(path),
  readFile: (path) => plain(fs.readFileSync(path)),
  stat: (path) => infoOf(fs.statSync(path, { bigint: true })),
  isLink: (path) => fs.lstatSync(path).isSymbolicLink(),
  list: (folder) => fs.readdirSync(folder),
  realPath: (path) => fs.realpathSync.native(path),
  workingFolder: () => process.cwd(),
  makeFolder: (path, options) => options?.recursive ? makeFolders(path) : fs.mkdirSync(path),
  remove(path, options) {
    if (!fs.lstatSync(path).isDirectory()) fs.unlinkSync(path);
    else if (options?.recursive) fs.rmSync(path, options);
    else fs.rmdirSync(path);
  },
  rename: (from, to) => fs.renameSync(from, to),
  chmod: (path, permissions) => fs.chmodSync(path, permissions),
  chown: (path, owner, group) => fs.chownSync(path, owner ?? -1, group ?? -1),

  isGranted: () => true,

  kindOf: (error) => ERROR_KINDS[codeOf(error) ?? ""],
  reasonFor(error) {
    const words = /^E[A-Z]+: ([^,]+)/.exec(error.message)?.[1];
    return words ? words[0].toUpperCase() + words.slice(1) : error.message;
  },

  request,

  stdin: () => plainChunks(process.stdin),
  stdinIsTerminal: () => new NodeFile(0).isTerminal(),
  columns: () => process.stderr.columns || undefined,
  stdout: new NodeFile(1),
  stderr: new NodeFile(2),
  args: () => process.argv.slice(2),
  env: (name) => process.env[name],
  exit,
  onSignal(signal, listener) {
    process.on(signal, listener);
    return () => process.off(signal, listener);
  },

  cores: () => process.getBuiltinModule("node:os").availableParallelism(),
  startWorker: startThread,
  startScript(source, onError) {
    const port = 'require("node:worker_threads").parentPort';
    return startThread(`(${source})(${port}, async (name) => require(name))`, onError);
  },
  parentPort: () => portOf(process.getBuiltinModule("node:worker_threads").parentPort!),
};
