// Finds the entries whose keys match wildcard patterns, with one pass over the keys for all of them.
import { filterHits, type Hits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { yieldToEvents } from "../core/options.ts";
import { SLICE, slices } from "../core/slices.ts";
import { copiesIn, type IndexStore } from "./index_store.ts";
import { hasWildcard } from "./key_filter.ts";
import { SeenEntries } from "./seen_entries.ts";
import type { FetchOptions } from "./select_records.ts";
import type { StoreReader } from "./store_reader.ts";

/** The most matches that wait in memory. Patterns with more in all take further passes. */
const MOST_HELD = 2 * SLICE;

interface Pattern {
  text: string;
  /** Its position among the keys asked for. */
  query: number;
  /** How many keys match it. */
  count: number;
  /** Whether any of those holds a `*` or `?` itself. */
  matchesWildcard: boolean;
  /** Those keys, while they are held. */
  keys: string[];
}

/** The hits of those keys that are patterns, in the order asked. */
export function patternHits(
  reader: StoreReader<IndexStore>,
  keys: readonly string[],
  namespace: string,
  options: FetchOptions,
): AsyncGenerator<Hits> {
  const patterns = keys.flatMap((text, query): Pattern[] =>
    hasWildcard(text) ? [{ text, query, count: 0, matchesWildcard: false, keys: [] }] : []
  );
  return new PatternSearch(reader, namespace, options).hits(patterns);
}

class PatternSearch {
  readonly #reader: StoreReader<IndexStore>;
  readonly #namespace: string;
  readonly #options: FetchOptions;
  /** Otherwise a pattern's entries come in the byte order of their keys. */
  readonly #inFileOrder: boolean;
  /** Whether two keys may lead to one entry. */
  readonly #mayRepeat: boolean;

  constructor(reader: StoreReader<IndexStore>, namespace: string, options: FetchOptions) {
    const isByIds = namespace === reader.namespace();
    this.#reader = reader;
    this.#namespace = namespace;
    this.#options = options;
    this.#inFileOrder = isByIds && reader.snapshot.order !== undefined;
    this.#mayRepeat = !isByIds || copiesIn(reader.snapshot) > 0;
  }

  async *hits(all: Pattern[]): AsyncGenerator<Hits> {
    const areHeld = await this.#collect(all);
    const patterns = all.filter((pattern) => this.#isTaken(pattern));
    for (const { text } of patterns) this.#options.onPattern?.(text);
    for (const group of groupsThatFit(patterns)) {
      if (group[0].count > MOST_HELD) yield* this.#hitsOfLarge(group[0]);
      else {
        if (!areHeld) await this.#collect(group);
        yield* this.#inFileOrder ? this.#inOrderOfFile(group) : this.#inOrderOfKeys(group);
        for (const pattern of group) pattern.keys = [];
      }
    }
  }

  /** Where keys hold `*`, as HLA alleles do, a key that is not there looks like a pattern. */
  #isTaken({ text, count, matchesWildcard }: Pattern): boolean {
    const mayBeKey = matchesWildcard && !/\\[*?]/.test(text);
    return count > 0 && !(mayBeKey && this.#options.wildcards === "cautious");
  }

  /** Counts the matches of each pattern. Says whether they were few enough to be held too. */
  async #collect(patterns: Pattern[]): Promise<boolean> {
    for (const pattern of patterns) pattern.count = 0;
    let total = 0;
    for await (const found of this.#matches(patterns)) {
      total += found.keys.length;
      found.keys.forEach((key, i) => {
        const pattern = patterns[found.patterns[i]];
        pattern.count++;
        pattern.matchesWildcard ||= hasWildcard(key);
        if (total <= MOST_HELD) pattern.keys.push(key);
      });
      await yieldToEvents(this.#options.signal);
    }
    if (total <= MOST_HELD) return true;
    for (const pattern of patterns) pattern.keys = [];
    return false;
  }

  #matches(patterns: Pattern[]) {
    return this.#reader.matchingKeys(patterns.map(({ text }) => text), this.#namespace);
  }

  /** The records of the held keys, each with its pattern's position among the keys asked for. */
  async *#hitsOfHeld(patterns: Pattern[]): AsyncGenerator<Hits> {
    const keys = patterns.flatMap(({ keys }) => keys);
    const owners = patterns.flatMap((pattern) => pattern.keys.map(() => pattern));
    const patternOf = (i: number) => owners[i].text, { signal } = this.#options;
    for await (const hits of this.#reader.listedHits(keys, this.#namespace, patternOf, signal)) {
      yield { queries: hits.queries.map((i) => owners[i].query), records: hits.records };
    }
  }

  async *#inOrderOfKeys(patterns: Pattern[]): AsyncGenerator<Hits> {
    if (!this.#mayRepeat) return yield* this.#hitsOfHeld(patterns);
    let seen = new SeenEntries(), current = -1;
    for await (const hits of this.#hitsOfHeld(patterns)) {
      yield filterHits(hits, (i) => {
        if (hits.queries[i] !== current) seen = new SeenEntries();
        current = hits.queries[i];
        return seen.add(hits.records[i]);
      });
    }
  }

  async *#inOrderOfFile(patterns: Pattern[]): AsyncGenerator<Hits> {
    const found: { query: number; record: StoreRecord }[] = [];
    for await (const { queries, records } of this.#hitsOfHeld(patterns)) {
      records.forEach((record, i) => found.push({ query: queries[i], record }));
      if (found.length <= MOST_HELD) continue;
      // Few keys, but each repeats many times.
      found.length = 0;
      for (const pattern of patterns) yield* this.#hitsOfLarge(pattern);
      return;
    }
    const compare = (a: typeof found[0], b: typeof found[0]) =>
      a.query - b.query || a.record.offset - b.record.offset;
    const distinct = found.sort(compare)
      .filter((one, i) => i === 0 || compare(one, found[i - 1]) !== 0);
    yield {
      queries: distinct.map(({ query }) => query),
      records: distinct.map(({ record }) => record),
    };
  }

  /** For a pattern whose entries are too many to hold. */
  async *#hitsOfLarge(pattern: Pattern): AsyncGenerator<Hits> {
    const unordered = this.#recordsOfLarge(pattern), seen = new SeenEntries();
    for await (const all of this.#inFileOrder ? this.#reordered(unordered) : unordered) {
      const records = this.#mayRepeat ? seen.keepNew(all) : all;
      yield { queries: records.map(() => pattern.query), records };
    }
  }

  async *#recordsOfLarge(pattern: Pattern): AsyncGenerator<StoreRecord[]> {
    const batches = pattern.keys.length > 0 ? [pattern] : this.#matches([pattern]);
    for await (const { keys } of batches) {
      await yieldToEvents(this.#options.signal);
      if (keys.length === 0) continue;
      for await (const { records } of this.#hitsOfHeld([{ ...pattern, keys }])) yield records;
    }
  }

  /** Puts any number of records in file order, with one bit for each entry of the file. */
  async *#reordered(batches: AsyncIterable<StoreRecord[]>): AsyncGenerator<StoreRecord[]> {
    const order = this.#reader.snapshot.order!, marks = new Uint8Array(Math.ceil(order.count / 8));
    let offsets: number[] = [];
    const markAll = async () => {
      for (const number of await order.numbersAt(offsets)) marks[number >>> 3] |= 1 << (number & 7);
      offsets = [];
    };
    for await (const records of batches) {
      for (const { offset } of records) offsets.push(offset);
      if (offsets.length >= SLICE) await markAll();
    }
    await markAll();
    for (const numbers of slices(setBits(marks))) yield await order.records(numbers);
  }
}

function* setBits(marks: Uint8Array): Generator<number> {
  for (let number = 0; number < marks.length * 8; number++) {
    if (marks[number >>> 3] & 1 << (number & 7)) yield number;
  }
}

/** Runs of patterns whose matches can be held together. One with too many is alone. */
function* groupsThatFit(patterns: Pattern[]): Generator<Pattern[]> {
  let group: Pattern[] = [], total = 0;
  for (const pattern of patterns) {
    if (group.length > 0 && total + pattern.count > MOST_HELD) {
      yield group;
      group = [];
      total = 0;
    }
    group.push(pattern);
    total += pattern.count;
  }
  if (group.length > 0) yield group;
}
