// An output is written as `.NAME.N.part` beside its place, and locked meanwhile. So the next writer
// of NAME can tell what a killed process left, which it removes, from the work of a living one.
import { basename, dirname, join, sep } from "node:path";
import { isLink, removeTree, statIfPresent } from "../core/files.ts";
import { type FileInfo, type OpenFile, runtime } from "../core/runtime/mod.ts";

/** Writers of one output beyond this many at once get names that nobody else will clear. */
const SLOTS = 8;

export interface Part {
  path: string;
  file: OpenFile;
  isLocked: boolean;
}

/** Makes an empty file beside `target`, having cleared those that killed processes left. */
export function createPart(target: string, permissions?: number): Part {
  // Windows may refuse to rename or remove a file that is locked.
  const slots = Array.from(
    { length: sep === "/" ? SLOTS : 0 },
    (_, slot) => partPath(target, slot),
  );
  slots.forEach((path) => removeIfAbandoned(path));
  for (const path of slots) {
    const file = claim(path, permissions);
    if (file === "no-locks") break;
    if (file !== "taken") return { path, file, isLocked: true };
  }
  const path = partPath(target, Math.random().toString(36).slice(2));
  return { path, file: runtime.open(path, "create", permissions), isLocked: false };
}

/** Locks the file that has this name now, if there is one, it is free, and it passes. */
export function lockIf(path: string, passes: (info: FileInfo) => boolean): OpenFile | undefined {
  if (!statIfPresent(path)?.isFile || isLink(path)) return undefined;
  const file = runtime.openLocked(path), info = file?.statSync();
  if (info && info.ino === statIfPresent(path)?.ino && passes(info)) return file;
  file?.close();
}

function partPath(target: string, slot: number | string): string {
  let name = basename(target);
  if (name.length > 60) {
    const hash = [...name].reduce((sum, char) => Math.imul(sum, 31) + char.codePointAt(0)! | 0, 0);
    name = `${name.slice(0, 60)}~${(hash >>> 0).toString(36)}`;
  }
  return join(dirname(target), `.${name}.${slot}.part`);
}

function removeIfAbandoned(path: string): void {
  try {
    using lock = lockIf(path, () => true);
    if (lock) runtime.remove(path);
  } catch {
    // It is another user's, or there is no telling.
  }
}

function claim(path: string, permissions?: number): OpenFile | "taken" | "no-locks" {
  try {
    runtime.open(path, "create", permissions).close();
  } catch (error) {
    if (runtime.kindOf(error) === "exists") return "taken";
    throw error;
  }
  try {
    // Until it is locked, another writer may take it for abandoned and use the name.
    return lockIf(path, ({ size }) => size === 0) ?? "taken";
  } catch {
    removeTree(path);
    return "no-locks";
  }
}
