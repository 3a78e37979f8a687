// A script that calls `bamread` for each gene opens one file thousands of times. What was parsed of
// its header and index is kept here, without any descriptor, for as long as neither file changes.
import { type ByteSource, stampOf, statIfPresent } from "../../core/files.ts";
import { mayRead } from "../../core/permissions.ts";

/** Past this many bytes the least recently used entries go, but never the only one. */
const BUDGET = 64 << 20;
const LEAST_SIZE = 1 << 20;
/** File times are coarse, so a file that was written this many ms ago can change and keep its stamp. */
const TICK = 20, COARSE_TICK = 2000;

interface Entry<Value> {
  value: Value;
  size: number;
  versions: string;
}

/** What tells one state of a file from the next, or `undefined` if nothing surely does. */
export function versionOf(source: Pick<ByteSource, "stamp">): string | undefined {
  if (!source.stamp) {
    // A server that gives neither a tag nor a date tells only the size.
    const { version } = source as { version?: string };
    return version?.endsWith(",,") ? undefined : version;
  }
  const { size, mtime, ctime } = source.stamp;
  // A copy that keeps its date, as from `cp -p`, is new only by its ctime, which has whole seconds.
  const written = Math.max(mtime, ctime), age = Math.abs(Date.now() - written);
  const tick = written % 1000 === 0 ? COARSE_TICK : TICK;
  return age > tick ? `${size} ${mtime} ${ctime}` : undefined;
}

export function versionAt(path: string): string | undefined {
  const info = mayRead(path) ? statIfPresent(path) : undefined;
  return info && versionOf({ stamp: stampOf(info) });
}

export class ParsedFiles<Value> {
  /** The least recently used first. */
  readonly #entries = new Map<string, Entry<Value>>();

  /** `versionsOf` gives the present versions of the files that a value was made from. */
  get(key: string, versionsOf: (value: Value) => (string | undefined)[]): Value | undefined {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    if (!entry || versionsOf(entry.value).join() !== entry.versions) return undefined;
    this.#entries.set(key, entry);
    return entry.value;
  }

  /** `versions` must have been taken before the files were read. */
  set(key: string, value: Value, size: number, versions: (string | undefined)[]): void {
    if (versions.includes(undefined)) return;
    this.#entries.delete(key);
    this.#entries.set(key, { value, size: Math.max(size, LEAST_SIZE), versions: versions.join() });
    let total = 0;
    for (const { size } of this.#entries.values()) total += size;
    for (const [oldest, { size }] of this.#entries) {
      if (total <= BUDGET || oldest === key) break;
      this.#entries.delete(oldest);
      total -= size;
    }
  }
}
