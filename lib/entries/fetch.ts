import type { StoreRecord } from "../../obda/key_table.ts";
import { decodeText, LF } from "../core/bytes.ts";
import { type ByteSource, type LocalFile, readBytes, readChunks } from "../core/files.ts";
import { untilAborted, yieldToEvents } from "../core/options.ts";
import { readSpans } from "../core/read_spans.ts";
import { closing } from "../io/locations.ts";
import type { DataSet } from "./data_set.ts";
import type { EntryCheck } from "./entry_check.ts";

const BATCH_SIZE = 48 << 20;
const SHORT_SIZE = 64 << 10;

/** Entries end to end, each ending with a newline. One too large for a batch spans several. */
export interface EntryBatch {
  bytes: Uint8Array;
  /** The entries that end in this batch, and where in `bytes` each ends. */
  records: readonly StoreRecord[];
  ends: number[];
}

export interface FetchPlan {
  data: DataSet;
  /** Starts the check of an entry, if there is a way to check it. */
  beginCheck(record: StoreRecord): EntryCheck | undefined;
  signal?: AbortSignal;
}

/** Reads entries in offset order, a bounded batch at a time, and gives them in the order asked. */
export async function* fetchEntries(
  records: readonly StoreRecord[],
  plan: FetchPlan,
): AsyncGenerator<EntryBatch> {
  for (let first = 0, next = 0; first < records.length; first = next) {
    await yieldToEvents(plan.signal);
    let size = 0;
    while (next < records.length && size + records[next].length <= BATCH_SIZE) {
      size += records[next++].length + 2;
    }
    if (next > first) {
      yield await untilAborted(fetchBatch(records.slice(first, next), plan), plan.signal);
    } else yield* streamEntry(records[next++], plan);
  }
}

let buffer: Uint8Array | undefined;

/** Whether {@link fetchTextNow} has room for an entry. */
export function isShort({ length }: StoreRecord): boolean {
  return length + 2 <= SHORT_SIZE;
}

/** The text of one short entry, as a batch of it would give, without waiting. */
export function fetchTextNow(file: LocalFile, record: StoreRecord, check?: EntryCheck): string {
  buffer ??= new Uint8Array(SHORT_SIZE);
  const start = slotStart(record), place = slotSkip(record);
  file.readSync(buffer.subarray(place, place + slotEnd(record, file) - start), start);
  // The text is left where it is, after the byte before it.
  return decodeText(buffer, 1, takeEntry(buffer, 0, record, check, 1));
}

async function fetchBatch(
  records: readonly StoreRecord[],
  plan: FetchPlan,
): Promise<EntryBatch> {
  // A slot has a byte on either side of its entry, which show whether the span is a whole one.
  const slots = new Uint32Array(records.length + 1);
  for (let i = 0; i < records.length; i++) slots[i + 1] = slots[i] + records[i].length + 2;
  const bytes = new Uint8Array(slots[records.length]);
  for (const [fileId, members] of groupByFile(records)) {
    const file = await plan.data.open(fileId);
    using _file = closing(file);
    const starts = new Float64Array(members.length), ends = starts.slice();
    const places = new Uint32Array(members.length);
    members.forEach((i, n) => {
      starts[n] = slotStart(records[i]);
      ends[n] = slotEnd(records[i], file);
      places[n] = slots[i] + slotSkip(records[i]);
    });
    await readSpans(file, starts, ends, (n, read, at) => {
      bytes.set(read.subarray(at, at + ends[n] - starts[n]), places[n]);
    });
  }

  plan.signal?.throwIfAborted(); // The call is over, and its check may be serving another.
  let used = 0;
  const ends = records.map((record, i) => {
    used = takeEntry(bytes, slots[i], record, plan.beginCheck(record), used);
    return used;
  });
  return { bytes: bytes.subarray(0, used), records, ends };
}

/** Where in the file the bytes of an entry's slot begin. */
function slotStart({ offset }: StoreRecord): number {
  return Math.max(0, offset - 1);
}

function slotEnd(record: StoreRecord, file: ByteSource): number {
  return Math.min(file.size, endOf(record) + 1);
}

/** A file's first entry has no byte before it. */
function slotSkip({ offset }: StoreRecord): number {
  return offset === 0 ? 1 : 0;
}

/** Checks the entry in a slot, and moves its text, with a final newline, to `to`. Gives its end. */
function takeEntry(
  bytes: Uint8Array,
  slot: number,
  record: StoreRecord,
  check: EntryCheck | undefined,
  to: number,
): number {
  const start = slot + 1, end = start + record.length;
  check?.feed(bytes, start, end);
  check?.end(bytes[slot], bytes[end - 1], bytes[end]);
  const spans = check?.spans ?? [record.offset, endOf(record)], base = record.offset - start;
  let used = to;
  for (let n = 0; n < spans.length; n += 2) {
    if (used !== spans[n] - base) bytes.copyWithin(used, spans[n] - base, spans[n + 1] - base);
    used += spans[n + 1] - spans[n];
  }
  if (used === to || bytes[used - 1] !== LF) bytes[used++] = LF;
  return used;
}

function groupByFile(records: readonly StoreRecord[]): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  let group: number[] = [];
  records.forEach(({ fileId }, i) => {
    // Looked up only when the file changes, which is faster than `Map.groupBy`.
    if (i === 0 || fileId !== records[i - 1].fileId) {
      group = groups.get(fileId) ?? [];
      groups.set(fileId, group);
    }
    group.push(i);
  });
  return groups;
}

/** Reads a very large entry twice, so that none of it is given out before all of it is checked. */
async function* streamEntry(record: StoreRecord, plan: FetchPlan): AsyncGenerator<EntryBatch> {
  const file = await plan.data.open(record.fileId);
  using _file = closing(file);
  const check = plan.beginCheck(record);
  const end = endOf(record);
  if (check) {
    for await (const chunk of readChunks(file, record.offset, end)) {
      check.feed(chunk, 0, chunk.length);
      await yieldToEvents(plan.signal);
    }
    const [before, last, after] = [record.offset - 1, end - 1, end];
    check.end(await byteAt(file, before), await byteAt(file, last), await byteAt(file, after));
  }
  const spans = check?.spans ?? [record.offset, end];
  for (let n = 0; n < spans.length; n += 2) {
    for await (const chunk of readChunks(file, spans[n], spans[n + 1])) {
      await yieldToEvents(plan.signal);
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
  return offset < 0 || offset >= source.size ? 0 : (await readBytes(source, offset, 1))[0];
}
