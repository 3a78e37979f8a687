// Finds the entries whose keys match wildcard patterns.
import type { Hits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { yieldToEvents } from "../core/options.ts";
import { SLICE } from "../core/slices.ts";
import { copiesIn, type IndexStore } from "./index_store.ts";
import { keyFilter } from "./key_filter.ts";
import { SeenEntries } from "./seen_entries.ts";
import type { FetchOptions } from "./select_records.ts";
import type { StoreReader } from "./store_reader.ts";

type Reader = StoreReader<IndexStore>;

/** The hits of those keys that are patterns, in the order asked. */
export async function* patternHits(
  reader: Reader,
  keys: readonly string[],
  namespace: string,
  { signal }: FetchOptions,
): AsyncGenerator<Hits> {
  let held: Hits = { queries: [], records: [] };
  for (const [query, pattern] of keys.entries()) {
    if (!/[*?]/.test(pattern)) continue;
    for await (const records of matches(reader, pattern, namespace, signal)) {
      for (const record of records) {
        held.queries.push(query);
        held.records.push(record);
      }
      if (held.records.length < SLICE) continue;
      yield held;
      held = { queries: [], records: [] };
    }
  }
  yield held;
}

/** In the order in which the keys are listed: the file's if the store knows it, else by bytes. */
async function* matches(
  reader: Reader,
  pattern: string,
  namespace: string,
  signal?: AbortSignal,
): AsyncGenerator<StoreRecord[]> {
  const isByIds = namespace === reader.namespace(), inFileOrder = isByIds && reader.snapshot.order;
  const seen = (!isByIds || copiesIn(reader.snapshot) > 0) && new SeenEntries();
  let few: StoreRecord[] = [];
  for await (const keys of reader.sortedKeys({ namespace, pattern })) {
    await yieldToEvents(signal);
    if (keys.length === 0) continue;
    for await (const { records } of reader.listedHits(keys, namespace, signal, pattern)) {
      if (inFileOrder) few = few.concat(records);
      else yield seen ? seen.keepNew(records) : records;
      if (few.length > SLICE) return yield* scanFor(reader, pattern);
    }
  }
  yield few.sort((a, b) => a.offset - b.offset);
}

async function* scanFor(reader: Reader, pattern: string): AsyncGenerator<StoreRecord[]> {
  const filter = keyFilter({ pattern });
  for await (const records of reader.allRecords()) {
    const matched = new Set(filter.apply(records.map(({ id }) => id)));
    yield records.filter(({ id }) => matched.has(id));
  }
}
