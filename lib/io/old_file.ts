// The shell's `>` writes into the file that is there, which so keeps its mode, group and other
// names. A replacement has to be given them.
import { LocalFile, writeAll } from "../core/files.ts";
import { type FileInfo, type OpenFile, runtime } from "../core/runtime/mod.ts";

const PERMISSIONS = 0o777;
const COPY_SIZE = 1 << 20;

/**
 * Gives `path` the old file's group and permissions, with `added` ones, and its owner if we may.
 * Says whether the group and permissions could be set.
 */
export function copyAccess(old: FileInfo, path: string, added = 0): boolean {
  if (old.mode === null) return true;
  const permissions = old.mode & PERMISSIONS | added, now = runtime.stat(path);
  const hasGroup = now.gid === old.gid || succeeds(() => runtime.chown(path, null, old.gid));
  // Some file systems give all files one mode, and refuse to set it.
  const hasMode = (now.mode! & PERMISSIONS) === permissions ||
    succeeds(() => runtime.chmod(path, hasGroup ? permissions : permissions & ~0o070));
  if (now.uid !== old.uid) succeeds(() => runtime.chown(path, old.uid, null));
  return hasGroup && hasMode;
}

/**
 * Copies a complete file into another. What goes beyond the old end is written and flushed first,
 * so that a full disk shows while the old content is still whole.
 */
export function copyOver(from: string, to: string): void {
  using source = new LocalFile(from);
  using target = runtime.open(to, "update");
  const oldSize = target.statSync().size;
  try {
    copySpan(source, target, oldSize, source.size);
    target.syncSync();
  } catch (error) {
    target.truncateSync(oldSize);
    throw error;
  }
  copySpan(source, target, 0, Math.min(oldSize, source.size));
  target.truncateSync(source.size);
  target.syncSync();
}

function copySpan(source: LocalFile, target: OpenFile, start: number, end: number): void {
  const buffer = new Uint8Array(COPY_SIZE);
  target.seekSync(start, 0);
  for (let at = start; at < end; at += buffer.length) {
    const chunk = buffer.subarray(0, Math.min(buffer.length, end - at));
    source.readSync(chunk, at);
    writeAll(target, chunk);
  }
}

function succeeds(operation: () => void): boolean {
  try {
    operation();
    return true;
  } catch {
    return false;
  }
}
