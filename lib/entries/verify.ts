import { damagedIndex, quote, staleIndex } from "../core/errors.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { slices } from "../core/slices.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { cutPrefix } from "../../obda/peer_quirks.ts";
import { Scan } from "../formats/scan.ts";
import { closing } from "../io/locations.ts";
import { scanWhole } from "./scan_data_file.ts";
import { entryCount, type IndexStore } from "./index_store.ts";
import type { StoreReader } from "./store_reader.ts";

const MOST_GATHERED = 1 << 17, BATCH_SIZE = 1 << 13;

/** What a successful check covered. */
export interface Verification {
  /** Data files. */
  files: number;
  /** Entries, each found by its key and read from its file. */
  entries: number;
  /** Keys in secondary namespaces, each naming an entry. */
  secondaryKeys: number;
}

/** Checks an index in full against itself and its data, and throws at the first fault. */
export async function verify(reader: StoreReader, options: TaskOptions): Promise<Verification> {
  const { snapshot, data } = reader, { signal, onProgress } = options;
  await snapshot.checkChecksums(signal);
  await data.check("always", signal);

  let entries = 0;
  for await (const records of batchesToCheck(reader)) {
    for await (const batch of reader.fetch(records, signal)) {
      entries += batch.records.length;
      onProgress?.({ phase: "verify", done: entries, total: entryCount(snapshot) });
    }
    if (reader.isNumbered) continue;
    const found = await snapshot.find(records.map(({ id }) => id));
    const lost = records.find(({ offset }, i) => !found[i].some((one) => one.offset === offset));
    if (lost) throw damagedIndex(snapshot.location, `a search does not find ${quote(lost.id)}`);
  }

  let secondaryKeys = 0;
  for (const namespace of snapshot.config.secondaryNamespaces) {
    for await (const pairs of snapshot.pairs(namespace)) {
      await yieldToEvents(signal);
      const ids = pairs.map(([, id]) => id).filter((id) => cutPrefix(id) === undefined);
      const unknown = (await snapshot.find(ids)).findIndex((records) => records.length === 0);
      if (unknown >= 0) throw snapshot.unknownId(namespace, ids[unknown]);
      secondaryKeys += pairs.length;
    }
  }
  if (!snapshot.config.manifest) await compareCounts(reader, entries, options);
  return { files: snapshot.config.files.length, entries, secondaryKeys };
}

/**
 * Without a file order, entries come by key, and each batch inflates all of an ordinary gzip file.
 * So very many are gathered and put in file order first.
 */
async function* batchesToCheck(reader: StoreReader): AsyncGenerator<StoreRecord[]> {
  const { order, config } = reader.snapshot, gathered: StoreRecord[] = [];
  const hasGzip = config.files.some(({ compressed }) => compressed?.kind === "gzip");
  if (order || !hasGzip) return yield* reader.allRecords();
  for await (const records of reader.allRecords()) {
    for (const record of records) gathered.push(record);
    if (gathered.length >= MOST_GATHERED) yield* inFileOrder(gathered.splice(0));
  }
  yield* inFileOrder(gathered);
}

function inFileOrder(records: StoreRecord[]): Iterable<StoreRecord[]> {
  return slices(records.sort((a, b) => a.fileId - b.fileId || a.offset - b.offset), BATCH_SIZE);
}

/** A peer's store has no checksums to show that the data holds nothing more than it lists. */
export async function compareCounts(
  reader: StoreReader<IndexStore>,
  listed: number,
  options: TaskOptions,
): Promise<void> {
  const { snapshot, data, format } = reader;
  if (!format) return;
  let held = 0;
  for (const fileId of snapshot.config.files.keys()) {
    const file = await data.open(fileId);
    using _file = closing(file);
    using scan = new Scan(format, { path: file.path, onEntry: () => held++, forIndex: true });
    await scanWhole(scan, file, false, { signal: options.signal });
  }
  if (held === listed) return;
  const reason = `it lists ${listed} entries, and the data has ${held}; ` +
    "the data has changed, or the program that built it skipped repeated ids or odd headers";
  throw staleIndex(snapshot.location, reason);
}
