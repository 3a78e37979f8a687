import { ArgumentError } from "../core/errors.ts";
import { ACCESSION, VERSION_NAMESPACES } from "../formats/interpreter.ts";
import type { FetchOptions } from "../entries/store_reader.ts";

export type Fetch = (
  keys: string[],
  options: Omit<FetchOptions, "signal">,
) => AsyncIterableIterator<Uint8Array>;

/** Few enough for one pass over an index, which names its misses before it gives an entry. */
const SLICE = 120_000;

/** The entries of keys in the order asked: by id, or failing that by accession, with or without a version. */
export async function* byIdOrAccession(
  fetch: Fetch,
  keys: string[],
  onMissing: (key: string) => void,
): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < keys.length; at += SLICE) {
    const slice = keys.slice(at, at + SLICE), missed: string[] = [];
    const byId = fetch(slice, { onMissing: (key) => missed.push(key) });
    try {
      const first = await byId.next(), early = missed.splice(0);
      const found = await asAccessions(fetch, early);
      if (found.size > 0) {
        await byId.return!();
        yield* inRuns(fetch, slice, found, onMissing);
        continue;
      }
      early.forEach((key) => onMissing(key));
      if (first.done) continue;
      yield first.value;
      yield* byId;
      // Only keys with very many entries take several passes. What those miss has to come last.
      yield* inRuns(fetch, missed, await asAccessions(fetch, missed), onMissing);
    } finally {
      await byId.return!();
    }
  }
}

/** The namespace of each key that is not known to be missing there too. */
async function asAccessions(fetch: Fetch, keys: string[]): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const namespace of [ACCESSION, VERSION_NAMESPACES[0]]) {
    const left = new Set(keys.filter((key) => !found.has(key)));
    if (left.size === 0) break;
    try {
      for await (const _ of fetch([...left], { namespace, onMissing: (key) => left.delete(key) })) {
        break;
      }
    } catch (error) {
      if (error instanceof ArgumentError && error.message.includes("no namespace")) continue;
      throw error;
    }
    for (const key of left) found.set(key, namespace);
  }
  return found;
}

async function* inRuns(
  fetch: Fetch,
  keys: string[],
  namespaces: Map<string, string>,
  onMissing: (key: string) => void,
): AsyncGenerator<Uint8Array> {
  for (let start = 0, end = 0; start < keys.length; start = end) {
    const namespace = namespaces.get(keys[start]);
    while (end < keys.length && namespaces.get(keys[end]) === namespace) end++;
    yield* fetch(keys.slice(start, end), { namespace, onMissing });
  }
}
