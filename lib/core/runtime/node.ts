// deno-lint-ignore-file no-process-global
// Built-in modules are fetched when first needed, to keep start-up short.
import type { MessagePort, Worker } from "node:worker_threads";
import { codeOf, infoOf, NodeFile } from "./node_file.ts";
import { openLocked } from "./node_lock.ts";
import type { OpenMode, Port, Runtime, Thread } from "./types.ts";

const fs = process.getBuiltinModule("node:fs");

const OPEN_FLAGS: Record<OpenMode, string | number> = {
  read: "r",
  create: "wx+",
  append: fs.constants.O_WRONLY | fs.constants.O_APPEND,
};

const ERROR_KINDS: Record<string, ReturnType<Runtime["kindOf"]>> = {
  ENOENT: "missing",
  ENOTDIR: "missing",
  EEXIST: "exists",
  EPIPE: "broken-pipe",
};

/** A Buffer's `slice` does not copy, as that of a plain array does. */
function plain(buffer: Uint8Array): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

async function* plainChunks(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of stream) yield plain(chunk);
}

/** A pipe is polled as a socket is: a thread blocked on it would keep the process from exiting. */
function openStream(path: string): AsyncIterable<Uint8Array> {
  if (!fs.statSync(path).isFIFO()) return fs.createReadStream(path);
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  return new (process.getBuiltinModule("node:net").Socket)({ fd, writable: false });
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

  isGranted: () => true,

  kindOf: (error) => ERROR_KINDS[codeOf(error) ?? ""],
  reasonFor(error) {
    const words = /^E[A-Z]+: ([^,]+)/.exec(error.message)?.[1];
    return words ? words[0].toUpperCase() + words.slice(1) : error.message;
  },

  stdin: () => plainChunks(process.stdin),
  stdout: new NodeFile(1),
  stderr: new NodeFile(2),
  args: () => process.argv.slice(2),
  env: (name) => process.env[name],
  exit: (status) => process.exit(status),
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
