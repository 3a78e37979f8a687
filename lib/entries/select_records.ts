// Turns the keys of a call into records, by trying one kind of lookup after another.
import type { Hits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { type Rule, TASK_RULES } from "../core/options.ts";
import { slices } from "../core/slices.ts";
import { ENTRY_NAME } from "../formats/fasta/header_keys.ts";
import { ACCESSION, VERSION_NAMESPACES } from "../formats/interpreter.ts";
import type { IndexStore } from "./index_store.ts";
import { hasWildcard } from "./key_filter.ts";
import type { StoreReader } from "./store_reader.ts";

/** Options of the calls that fetch many entries by key. */
export interface FetchOptions {
  /** A secondary namespace, such as `ACC`, to look in instead of the ids. */
  namespace?: string;
  /**
   * A key that is not found is looked up as an accession, without and then with a version, and
   * then as the entry name in a UniProt header or as a protein id, if the index has those. Default: false.
   */
  orAccession?: boolean;
  /**
   * A key that has no entry, but has `*` or `?`, stands for all the keys that it matches. Each of
   * their entries is given once. `"cautious"` is for keys that others wrote: a key stays missing
   * if any of its matches holds `*` or `?`, unless it escapes one with `\`. Default: false.
   */
  wildcards?: boolean | "cautious";
  /** Hears of each key that is taken as a pattern. */
  onPattern?: (key: string) => void;
  /** Hears of each key that has no entry. */
  onMissing?: (key: string) => void;
  /** Stops the call. */
  signal?: AbortSignal;
}

export const FETCH_RULES: Record<keyof FetchOptions, Rule> = {
  namespace: "string",
  orAccession: "boolean",
  wildcards: [
    'a boolean or "cautious"',
    (value) => typeof value === "boolean" || value === "cautious",
  ],
  onPattern: "function",
  onMissing: "function",
  signal: TASK_RULES.signal,
};

/** Drops the hits that a handle does not show. */
export type Narrow = (hits: Hits) => Promise<Hits>;

/** Gives the hits of some keys in the order asked, in bounded batches. */
type Lookup = (keys: readonly string[]) => AsyncIterable<Hits>;

/** The records of all keys in the order asked, in bounded batches. */
export async function* selectRecords(
  reader: StoreReader<IndexStore>,
  keys: Iterable<string>,
  options: FetchOptions,
  narrow?: Narrow,
): AsyncGenerator<StoreRecord[]> {
  const lookups = lookupsFor(reader, options).map((one) => narrow ? narrowed(one, narrow) : one);
  const report = (missing: readonly string[]) => {
    const isPattern = (key: string) => Boolean(options.wildcards) && hasWildcard(key);
    for (const key of missing) if (!isPattern(key)) options.onMissing?.(key);
    for (const key of missing) if (isPattern(key)) options.onMissing?.(key);
  };
  for (const slice of slices(keys)) {
    for await (const { records } of tryInTurn(slice, lookups, report)) {
      if (records.length > 0) yield records;
    }
  }
}

function lookupsFor(reader: StoreReader<IndexStore>, options: FetchOptions): Lookup[] {
  const names = new Set([reader.namespace(options.namespace)]);
  for (
    const name of options.orAccession
      ? [ACCESSION, VERSION_NAMESPACES[0], ENTRY_NAME, "PROTEIN"]
      : []
  ) {
    if (reader.hasNamespace(name)) names.add(reader.namespace(name));
  }
  return [...names].flatMap((name) => {
    const asKeys: Lookup = (keys) => reader.hits(keys, name, options.signal);
    const asPatterns: Lookup = async function* (keys) {
      if (!keys.some(hasWildcard)) return;
      const { patternHits } = await import("./pattern_hits.ts");
      yield* patternHits(reader, keys, name, options);
    };
    return options.wildcards ? [asKeys, asPatterns] : [asKeys];
  });
}

function narrowed(lookup: Lookup, narrow: Narrow): Lookup {
  return async function* (keys) {
    for await (const hits of lookup(keys)) yield await narrow(hits);
  };
}

/**
 * Hands the keys that the first lookup misses to the others, and merges the hits in the order
 * asked. Each missing key is reported before the batch in which its entries would have been.
 */
async function* tryInTurn(
  keys: readonly string[],
  [first, ...others]: Lookup[],
  report: (missing: readonly string[]) => void,
): AsyncGenerator<Hits> {
  if (!first) return report(keys);
  let next = 0;
  for await (const { hits, isLast } of markLast(first(keys))) {
    const missed: number[] = [];
    for (const query of hits.queries) {
      while (next < query) missed.push(next++);
      next = query + 1;
    }
    while (isLast && next < keys.length) missed.push(next++);
    if (missed.length === 0) yield hits;
    else yield* merge(hits, missed, tryInTurn(missed.map((i) => keys[i]), others, report));
  }
}

/** `later` has the hits of the keys at the positions `missed`, which `own` lacks. */
async function* merge(
  own: Hits,
  missed: number[],
  later: AsyncIterable<Hits>,
): AsyncGenerator<Hits> {
  let taken = 0;
  for await (const { hits, isLast } of markLast(later)) {
    const merged: Hits = { queries: [], records: [] };
    const takeOwnBefore = (query: number) => {
      for (; own.queries[taken] < query; taken++) {
        merged.queries.push(own.queries[taken]);
        merged.records.push(own.records[taken]);
      }
    };
    hits.queries.forEach((query, i) => {
      takeOwnBefore(missed[query]);
      merged.queries.push(missed[query]);
      merged.records.push(hits.records[i]);
    });
    if (isLast) takeOwnBefore(Infinity);
    yield merged;
  }
}

/** Says which batch is the last. Where there is none, that is an empty one. */
async function* markLast(
  batches: AsyncIterable<Hits>,
): AsyncGenerator<{ hits: Hits; isLast: boolean }> {
  let held: Hits | undefined;
  for await (const hits of batches) {
    if (held) yield { hits: held, isLast: false };
    held = hits;
  }
  yield { hits: held ?? { queries: [], records: [] }, isLast: true };
}
