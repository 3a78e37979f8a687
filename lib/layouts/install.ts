// The other layouts are several files, which no one rename can replace. So a build is committed by
// renaming its staging folder, and whoever next finds that folder puts its files in place.
import { basename, dirname, join } from "node:path";
import { damagedIndex } from "../core/errors.ts";
import {
  attempt,
  ifPresent,
  isLink,
  listFolder,
  removeTree,
  statIfPresent,
} from "../core/files.ts";
import type { TaskOptions } from "../core/options.ts";
import { runtime } from "../core/runtime/mod.ts";
import { StoreLock } from "../../obda/store_folder.ts";
import { isBeingInstalled, readyFolder } from "./recognise.ts";

/** Ends the name of an empty file that stands for one to be removed. */
const OUTDATED = ".outdated";
const MAX_TRIES = 50;

/** Replaces the locked index by the staged files, and removes `outdated`. */
export function install(lock: StoreLock, outdated: string[] = []): void {
  attempt("write the index", lock.target, () => {
    for (const path of outdated.filter(statIfPresent)) {
      runtime.open(join(lock.staging, basename(path) + OUTDATED), "create").close();
    }
    runtime.rename(lock.staging, readyFolder(lock.target));
  });
  finishInstall(lock);
}

/** Does what is left of an installation, ours or a killed process's. */
export function finishInstall({ target }: StoreLock): void {
  const ready = readyFolder(target), main = basename(target);
  if (isBeingInstalled(target) && !isLink(ready)) {
    // With the main file gone first and back last, no peer takes a mix of two builds for an index.
    removeFile(target);
    for (const name of [...listFolder(ready).filter((name) => isCompanion(name, main)), main]) {
      const path = join(dirname(target), name);
      if (name !== main && name.endsWith(OUTDATED)) removeFile(path.slice(0, -OUTDATED.length));
      else attempt("write the index", path, () => runtime.rename(join(ready, name), path));
    }
  }
  removeTree(ready);
}

function removeFile(path: string): void {
  ifPresent("remove", path, () => runtime.remove(path));
}

/** The folder may have come with someone else's index, and must not reach any other file. */
function isCompanion(name: string, main: string): boolean {
  const tree = /^(.*)\.p?x\w\w(\.outdated)?$/s.exec(name);
  return name === `${main}.index` || `${tree?.[1]}.ent` === main;
}

/** Opens the index at `path` until all its files are of one build. */
export async function openSettled<T extends { release(): void }>(
  path: string,
  open: () => Promise<T>,
  { onWarning }: TaskOptions,
): Promise<T> {
  const build = () => {
    const info = statIfPresent(path);
    return info?.isFile ? `${info.ino} ${info.mtime?.getTime()} ${info.size}` : undefined;
  };
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    if (isBeingInstalled(path)) {
      using lock = await StoreLock.acquire(path, { onWarning });
      finishInstall(lock);
    }
    const before = build(), [outcome] = await Promise.allSettled([open()]);
    const isSettled = !isBeingInstalled(path) && build() === before;
    if (outcome.status === "rejected") {
      if (isSettled) throw outcome.reason;
    } else if (isSettled) return outcome.value;
    else outcome.value.release();
  }
  throw damagedIndex(path, "it keeps changing");
}
