import { matchNamespace } from "../../obda/file_names.ts";
import { filterHits, type Hits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { ACCESSION, VERSION_NAMESPACES } from "../formats/interpreter.ts";
import { secondaryKeysOf } from "../formats/parse_entry.ts";
import type { IndexStore } from "./index_store.ts";
import type { StoreReader } from "./store_reader.ts";

/**
 * Holds another project's secondary keys against the entries. Those projects cut ids short, and
 * where ids repeat or a line is absent they file a key under an entry that does not have it.
 */
export class PeerKeys {
  readonly #reader: StoreReader<IndexStore>;
  /** For each cut id, the entries that begin with it, by their keys. */
  readonly #completions = new Map<string, Map<string, StoreRecord[]>>();

  constructor(reader: StoreReader<IndexStore>) {
    this.#reader = reader;
  }

  /** Whether our scanners find this namespace's keys by the same rule as the peers. */
  knows(namespace: string): boolean {
    return this.#reader.format?.hasPeerKeys === true &&
      matchNamespace(namespace, [ACCESSION, ...VERSION_NAMESPACES]) !== undefined;
  }

  async *hits(
    keys: readonly string[],
    namespace: string,
    signal?: AbortSignal,
  ): AsyncGenerator<Hits> {
    const complete = async (prefix: string, key: string) =>
      (await this.#complete(prefix, signal)).get(key) ?? [];
    for await (const hits of this.#reader.snapshot.secondaryHits(keys, namespace, complete)) {
      const held = await this.#keysOf(hits.records, signal);
      yield filterHits(hits, (i) => held[i].includes(keys[hits.queries[i]]));
    }
  }

  async #complete(prefix: string, signal?: AbortSignal): Promise<Map<string, StoreRecord[]>> {
    const known = this.#completions.get(prefix);
    if (known) return known;
    const byKey = new Map<string, StoreRecord[]>();
    for await (const records of this.#reader.snapshot.records(prefix)) {
      (await this.#keysOf(records, signal)).forEach((keys, i) => {
        for (const key of new Set(keys)) {
          if (!byKey.has(key)) byKey.set(key, []);
          byKey.get(key)!.push(records[i]);
        }
      });
    }
    this.#completions.set(prefix, byKey);
    return byKey;
  }

  async #keysOf(records: StoreRecord[], signal?: AbortSignal): Promise<string[][]> {
    const parse = (text: string) => secondaryKeysOf(this.#reader.format!, text);
    return (await Array.fromAsync(this.#reader.parsed(records, parse, signal))).flat();
  }
}
