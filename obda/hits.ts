import type { StoreRecord } from "./key_table.ts";

/** Records, each with the position of the key that found it. The positions never fall. */
export interface Hits {
  queries: number[];
  records: StoreRecord[];
}

/** `found[i]` belongs to `queries[i]`. */
export function flattenHits(found: readonly StoreRecord[][], queries: number[]): Hits {
  const hits: Hits = { queries: [], records: [] };
  found.forEach((records, i) => {
    for (const record of records) {
      hits.queries.push(queries[i]);
      hits.records.push(record);
    }
  });
  return hits;
}

/** The records of each of `count` keys. */
export async function groupHits(
  count: number,
  batches: Iterable<Hits> | AsyncIterable<Hits>,
): Promise<StoreRecord[][]> {
  const found = Array.from({ length: count }, (): StoreRecord[] => []);
  for await (const { queries, records } of batches) {
    records.forEach((record, i) => found[queries[i]].push(record));
  }
  return found;
}

export function joinHits(batches: readonly Hits[]): Hits {
  if (batches.length === 1) return batches[0];
  return {
    queries: batches.flatMap(({ queries }) => queries),
    records: batches.flatMap(({ records }) => records),
  };
}

/** Whether each of `count` keys has a record. */
export function hitsAll({ queries }: Hits, count: number): boolean {
  return queries.reduce((sum, query, i) => sum + (i > 0 && query === queries[i - 1] ? 0 : 1), 0) ===
    count;
}

export function filterHits({ queries, records }: Hits, keep: (i: number) => boolean): Hits {
  const kept = queries.map((_, i) => keep(i));
  return { queries: queries.filter((_, i) => kept[i]), records: records.filter((_, i) => kept[i]) };
}

export function withoutRepeats(hits: Hits): Hits {
  const seen = new Set<string>();
  return filterHits(hits, (i) => {
    const { fileId, offset } = hits.records[i];
    const hit = `${hits.queries[i]} ${fileId} ${offset}`, isNew = !seen.has(hit);
    seen.add(hit);
    return isNew;
  });
}
