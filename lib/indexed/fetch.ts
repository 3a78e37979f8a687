import { LF } from "../../obda/bytes.ts";
import { type ByteSource, readBytes, readChunks } from "../../obda/files.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { breathe } from "../../obda/options.ts";
import { readSpans } from "../../obda/read_spans.ts";
import type { DataSet } from "./data_set.ts";
import type { EntryCheck, IdRule } from "./entry_check.ts";

/** Entries end to end, each ending with a newline. One too large for a batch spans several. */
export interface EntryBatch {
  bytes: Uint8Array;
  /** The entries that end in this batch, and where in `bytes` each ends. */
  records: readonly StoreRecord[];
  ends: number[];
}

export interface FetchPlan {
  data: DataSet;
  /** How to check a file's entries; `undefined` if its format is not known. */
  checkFor(fileId: number): { check: EntryCheck; rule: IdRule } | undefined;
  signal?: AbortSignal;
  batchSize?: number;
}

/** Reads entries in offset order, a bounded batch at a time, and gives them in the order asked. */
export async function* fetchEntries(
  records: readonly StoreRecord[],
  plan: FetchPlan,
): AsyncGenerator<EntryBatch> {
  const budget = plan.batchSize ?? 48 << 20;
  for (let first = 0, next = 0; first < records.length; first = next) {
    await breathe(plan.signal);
    let size = 0;
    while (next < records.length && size + records[next].length <= budget) {
      size += records[next++].length;
    }
    if (next > first) yield await fetchBatch(records.slice(first, next), plan);
    else yield* streamEntry(records[next++], plan);
  }
}

async function fetchBatch(records: StoreRecord[], plan: FetchPlan): Promise<EntryBatch> {
  // Each entry gets a slot with room for a newline that the file may lack.
  const slots = new Uint32Array(records.length + 1);
  records.forEach(({ length }, i) => slots[i + 1] = slots[i] + length + 1);
  const bytes = new Uint8Array(slots[records.length]);
  const ends = new Array<number>(records.length).fill(0);

  for (const [fileId, members] of Map.groupBy(records.keys(), (i) => records[i].fileId)) {
    using file = await plan.data.open(fileId);
    const { check, rule = "none" } = plan.checkFor(fileId) ?? {};
    // With a byte on either side, which show whether the span is a whole entry.
    const from = new Float64Array(members).map((i) => Math.max(0, records[i].offset - 1));
    const to = new Float64Array(members).map((i) => Math.min(file.size, endOf(records[i]) + 1));
    await readSpans(file, from, to, (member, read, at) => {
      const i = members[member], record = records[i];
      const base = from[member] - at, start = record.offset - base, end = start + record.length;
      if (check) {
        check.begin(record, file.path, rule);
        check.feed(read, start, end);
        const after = endOf(record) < file.size ? read[end] : -1;
        check.end(record.offset > 0 ? read[start - 1] : -1, read[end - 1], after);
      }
      const spans = check?.spans ?? [record.offset, endOf(record)];
      let used = slots[i];
      for (let n = 0; n < spans.length; n += 2) {
        bytes.set(read.subarray(spans[n] - base, spans[n + 1] - base), used);
        used += spans[n + 1] - spans[n];
      }
      if (used === slots[i] || bytes[used - 1] !== LF) bytes[used++] = LF;
      ends[i] = used;
    });
  }

  let used = 0;
  ends.forEach((end, i) => {
    bytes.copyWithin(used, slots[i], end);
    ends[i] = used += end - slots[i];
  });
  return { bytes: bytes.subarray(0, used), records, ends };
}

/** Reads a very large entry twice, so that none of it is given out before all of it is checked. */
async function* streamEntry(record: StoreRecord, plan: FetchPlan): AsyncGenerator<EntryBatch> {
  using file = await plan.data.open(record.fileId);
  const { check, rule = "none" } = plan.checkFor(record.fileId) ?? {};
  const end = endOf(record);
  if (check) {
    check.begin(record, file.path, rule);
    for await (const chunk of readChunks(file, record.offset, end)) {
      check.feed(chunk, 0, chunk.length);
      await breathe(plan.signal);
    }
    const [before, last, after] = [record.offset - 1, end - 1, end];
    check.end(await byteAt(file, before), await byteAt(file, last), await byteAt(file, after));
  }
  const spans = check?.spans ?? [record.offset, end];
  for (let n = 0; n < spans.length; n += 2) {
    for await (const chunk of readChunks(file, spans[n], spans[n + 1])) {
      await breathe(plan.signal);
      yield { bytes: chunk.slice(), records: [], ends: [] };
    }
  }
  const bytes = new Uint8Array(await byteAt(file, spans.at(-1)! - 1) === LF ? [] : [LF]);
  yield { bytes, records: [record], ends: [bytes.length] };
}

function endOf(record: StoreRecord): number {
  return record.offset + record.length;
}

async function byteAt(source: ByteSource, offset: number): Promise<number> {
  return offset < 0 || offset >= source.size ? -1 : (await readBytes(source, offset, 1))[0];
}
