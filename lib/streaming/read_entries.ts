import { ArgumentError } from "../core/errors.ts";
import {
  HTTP_RULE,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  yieldToEvents,
} from "../core/options.ts";
import type { Format } from "../formats/interpreter.ts";
import { MAX_TEXT_LENGTH, parseScanned, TOO_LONG } from "../formats/parse_entry.ts";
import { Scan } from "../formats/scan.ts";
import type { Shortcut } from "../formats/shortcut.ts";
import { type Input, isStream, readText } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { CHUNK_SIZE, type LineSplitter } from "../io/lines.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { HeldBytes } from "./held_bytes.ts";

/** Options of every streaming reader. */
export interface ReadOptions extends TaskOptions, RemoteOptions {
  /**
   * One record's index, or the first and last, inclusive and counted from 0. The last may be past
   * the end, or `Infinity`. Default: all records.
   */
  blockRead?: number | readonly [first: number, last: number];
}

export const READ_RULES: Record<keyof ReadOptions, Rule> = {
  blockRead: ["a record index, or [first, last] with first ≤ last", (value) => {
    const [first, last, ...rest] = Array.isArray(value) ? value : [value, value];
    return Number.isSafeInteger(first) && first >= 0 && rest.length === 0 &&
      (Number.isSafeInteger(last) || last === Infinity) && last >= first;
  }],
  http: HTTP_RULE,
  ...TASK_RULES,
};

/** Picks the format once the beginning of the input is known, and says what to make of an entry. */
export type Plan<T> = (head: string) => {
  format: Format;
  parse(text: string, entry: Scan): T;
  /** Fetches a faster way to what `parse` gives for the usual entries. */
  loadShortcut?(): Promise<Shortcut<T> | undefined> | undefined;
};

/** Records are held until a piece is done. If that is long, V8 takes their kind for long-lived. */
const PIECE_SIZE = 1 << 16;

/** From this length on, an entry is offered to a shortcut's `takeLong`. */
const LONG_ENTRY = 1 << 14;

const usedStreams = new WeakSet<object>();

/** A second pass over a stream would find it empty, which is not the same as having no records. */
export function claimStream(input: Input): void {
  if (!isStream(input)) return;
  if (usedStreams.has(input)) throw new ArgumentError("A stream can be read only once");
  usedStreams.add(input);
}

/** Streams the parsed entries of an input, in batches. */
export async function* readEntries<T>(
  input: Input,
  path: string,
  plan: Plan<T>,
  options: ReadOptions,
): AsyncGenerator<T[]> {
  const { blockRead, signal, onWarning } = options;
  claimStream(input);
  const [first, last] = typeof blockRead === "number"
    ? [blockRead, blockRead]
    : blockRead ?? [0, Infinity];
  const held = new HeldBytes();
  let batch: T[] = [], scan: Scan | undefined, pieceSize = PIECE_SIZE;

  async function startScan(head: string): Promise<Scan> {
    const { format, parse, loadShortcut } = plan(head);
    const shortcut = await loadShortcut?.();
    if (shortcut?.makesText) pieceSize = CHUNK_SIZE;
    await format.load?.();
    function onEntry(entry: Scan): void {
      const { count, startOffset, endOffset } = entry;
      if (count < first || count > last) return;
      const { bytes, base } = held.covering(startOffset, endOffset);
      const long = endOffset - startOffset >= LONG_ENTRY
        ? shortcut?.takeLong?.(bytes.subarray(startOffset - base, endOffset - base))
        : undefined;
      batch.push(long ?? parseScanned(entry, bytes, base, parse));
    }
    function onRun(lines: LineSplitter, number: number): number {
      const at = batch.length, count = shortcut!.takeRun(lines, batch);
      if (number + count - 1 > last) batch.length = at + Math.max(0, last - number + 1);
      if (number < first) batch.splice(at, first - number);
      return count;
    }
    return new Scan(format, {
      path,
      onEntry,
      onRun: shortcut && onRun,
      keysUnused: true,
      onWarning,
    });
  }

  /** Scans a piece, or else the end. An error waits until the records before it are given out. */
  function advance(scan: Scan, piece?: Uint8Array): { error: unknown } | undefined {
    try {
      if (piece) scan.feed(piece);
      else scan.finish();
    } catch (error) {
      if (scan.count <= last) return { error };
    }
  }

  try {
    for await (const chunk of readText(input, path, options)) {
      scan ??= await startScan(headText(chunk.subarray(0, HEAD_SIZE)));
      for (let at = 0; at < chunk.length; at += pieceSize) {
        if (at % CHUNK_SIZE === 0) await yieldToEvents(signal);
        else signal?.throwIfAborted();
        const piece = chunk.subarray(at, at + pieceSize);
        held.next(piece);
        const failure = advance(scan, piece);
        if (batch.length > 0) yield batch;
        batch = [];
        if (failure) throw failure.error;
        if (scan.count > last) return;
        held.keepFrom(scan.earliestNeeded);
        if (held.length > MAX_TEXT_LENGTH + CHUNK_SIZE) scan.fail(TOO_LONG);
      }
    }
    const failure = advance(scan!);
    if (batch.length > 0) yield batch;
    if (failure) throw failure.error;
    if (blockRead !== undefined && first >= scan!.count) {
      const message = `blockRead starts at record ${first}, but ${path} has only ${scan!.count}`;
      throw new ArgumentError(message, { path });
    }
  } finally {
    scan?.[Symbol.dispose]();
  }
}
