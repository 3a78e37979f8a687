// deno-lint-ignore-file no-process-global
// Node has no call for file locks, but each system has a way to the same lock that Deno takes. So
// the two exclude each other, and the system frees the lock of a process that dies.
import { lockError } from "./lock_error.ts";
import { codeOf, NodeFile } from "./node_file.ts";

const fs = process.getBuiltinModule("node:fs");
const { O_CREAT, O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;

/** The flags that make `open` take the lock: O_EXLOCK on the BSDs, and libuv's own on Windows. */
const LOCKING_FLAGS: Record<string, number> = {
  darwin: 0x20 | O_NONBLOCK,
  freebsd: 0x20 | O_NONBLOCK,
  netbsd: 0x20 | O_NONBLOCK,
  openbsd: 0x20 | O_NONBLOCK,
  win32: 0x10000000,
};

export function openLocked(path: string): NodeFile | undefined {
  const flags = LOCKING_FLAGS[process.platform];
  let descriptor: number;
  try {
    descriptor = openToLock(path, flags ?? 0);
  } catch (error) {
    if (codeOf(error) === "EAGAIN" || codeOf(error) === "EBUSY") return undefined;
    throw error;
  }
  let locked = false;
  try {
    locked = flags !== undefined || lockThroughChild(descriptor);
  } finally {
    if (!locked) fs.closeSync(descriptor);
  }
  return locked ? new NodeFile(descriptor) : undefined;
}

function openToLock(path: string, flags: number): number {
  try {
    return fs.openSync(path, O_WRONLY | O_CREAT | flags);
  } catch (error) {
    if (codeOf(error) !== "EACCES" || !fs.existsSync(path)) throw error;
    return fs.openSync(path, O_RDONLY | flags);
  }
}

/** The lock belongs to the open file, which the child shares, and so outlasts the child. */
function lockThroughChild(descriptor: number): boolean {
  const { error, status, stderr } = process.getBuiltinModule("node:child_process").spawnSync(
    "flock",
    ["-xn", "3"],
    {
      stdio: ["ignore", "ignore", "pipe", descriptor],
      env: { PATH: ["/usr/bin", "/bin", process.env.PATH].filter(Boolean).join(":") },
      encoding: "utf8",
    },
  );
  if (error) {
    throw new Error(
      `on Node the lock needs the program flock, of util-linux or BusyBox (${error.message})`,
    );
  }
  // It says nothing when the lock is merely taken.
  if (status !== 0 && stderr !== "") throw lockError(stderr.trim().replace(/^flock: (3: )?/, ""));
  return status === 0;
}
