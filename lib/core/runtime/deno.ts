// Deno's own calls, since importing node:fs would nearly double its start-up time.
import { replyOf } from "./fetch.ts";
import { lockError } from "./lock_error.ts";
import type { OpenMode, Port, Runtime, Thread } from "./types.ts";

const OPEN_OPTIONS: Record<OpenMode, Deno.OpenOptions> = {
  read: { read: true },
  create: { read: true, write: true, createNew: true },
  update: { write: true },
};

function openLocked(path: string): Deno.FsFile | undefined {
  let file: Deno.FsFile;
  try {
    file = Deno.openSync(path, { write: true, create: true });
  } catch (error) {
    // On Windows, Node locks a file by opening it unshared.
    if (Deno.build.os === "windows" && /\(os error 32\)/.test(String(error))) return undefined;
    if (!(error instanceof Deno.errors.PermissionDenied)) throw error;
    try {
      file = Deno.openSync(path);
    } catch {
      throw error;
    }
  }
  let isLocked = false;
  try {
    isLocked = file.tryLockSync(true);
  } catch (error) {
    throw lockError(runtime.reasonFor(error as Error));
  } finally {
    if (!isLocked) file.close();
  }
  return isLocked ? file : undefined;
}

function startThread(module: URL | string, onError: () => void): Thread {
  const worker = new Worker(module, { type: "module" });
  worker.onerror = (event) => {
    event.preventDefault();
    onError();
  };
  return worker as Thread;
}

export const runtime: Runtime = {
  open: (path, mode = "read", permissions) =>
    Deno.openSync(path, { ...OPEN_OPTIONS[mode], mode: permissions }),
  openLocked,
  openSink: (path) => Deno.open(path, { append: true }),
  readLink: (path) => Deno.readLinkSync(path),
  openStream: async (path) => (await Deno.open(path)).readable,
  readFile: (path) => Deno.readFileSync(path),
  stat: (path) => Deno.statSync(path),
  isLink: (path) => Deno.lstatSync(path).isSymlink,
  list: (folder) => Array.from(Deno.readDirSync(folder), (entry) => entry.name),
  realPath: (path) => Deno.realPathSync(path),
  workingFolder: () => Deno.cwd(),
  makeFolder: (path, options) => Deno.mkdirSync(path, options),
  remove: (path, options) => Deno.removeSync(path, options),
  rename: (from, to) => Deno.renameSync(from, to),
  chmod: (path, permissions) => Deno.chmodSync(path, permissions),
  chown: (path, owner, group) => Deno.chownSync(path, owner, group),

  isGranted: (name, path) => Deno.permissions.querySync({ name, path }).state === "granted",

  kindOf(error) {
    const { AlreadyExists, BrokenPipe, NotADirectory, NotFound } = Deno.errors;
    if (error instanceof NotFound || error instanceof NotADirectory) return "missing";
    if (error instanceof AlreadyExists) return "exists";
    if (error instanceof BrokenPipe) return "broken-pipe";
  },
  reasonFor: (error) => error.message.replace(/ \(os error \d+\).*/s, ""),

  request: async (url, headers, signal) =>
    replyOf(await fetch(url, { headers, signal, redirect: "manual" })),

  stdin: () => Deno.stdin.readable,
  stdinIsTerminal: () => Deno.stdin.isTerminal(),
  columns() {
    try {
      return Deno.consoleSize().columns || undefined;
    } catch {
      return undefined;
    }
  },
  stdout: Deno.stdout,
  stderr: Deno.stderr,
  args: () => Deno.args,
  env: (variable) =>
    Deno.permissions.querySync({ name: "env", variable }).state === "granted"
      ? Deno.env.get(variable)
      : null,
  exit: (status) => Deno.exit(status),
  onSignal(signal, listener) {
    if (signal !== "SIGINT" && Deno.build.os === "windows") return () => {};
    Deno.addSignalListener(signal, listener);
    return () => Deno.removeSignalListener(signal, listener);
  },

  cores: () => navigator.hardwareConcurrency,
  startWorker(module, onError) {
    // Left to find out for itself, the worker would prompt the user or print an error.
    const mayLoad = module.protocol !== "file:" ||
      Deno.permissions.querySync({ name: "read", path: module }).state === "granted";
    if (!mayLoad) throw new Deno.errors.NotCapable(`Requires read access to ${module}`);
    return startThread(module, onError);
  },
  startScript(source, onError) {
    const call = `(${source})(globalThis, (name) => import(name))`;
    return startThread(`data:text/javascript,${encodeURIComponent(call)}`, onError);
  },
  parentPort: () => globalThis as unknown as Port,
};
