import { ArgumentError } from "../core/errors.ts";
import { type Rule, TASK_RULES, type TaskOptions, yieldToEvents } from "../core/options.ts";
import type { Format } from "../formats/interpreter.ts";
import { MAX_TEXT_LENGTH, parseScanned, TOO_LONG } from "../formats/parse_entry.ts";
import { Scan } from "../formats/scan.ts";
import { type Input, isStream, readText } from "../io/input.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { CHUNK_SIZE } from "../io/lines.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";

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
export type Plan<T> = (head: string) => { format: Format; parse(text: string, entry: Scan): T };

/** Records are held until a piece is done. If that is long, V8 takes their kind for long-lived. */
const PIECE_SIZE = 1 << 16;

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
  let batch: T[] = [], scan: Scan | undefined;

  /** Yields what was whole before an error, which matters only if it lies within the block. */
  function* step(scan: Scan, advance: () => void): Generator<T[]> {
    let failure: { error: unknown } | undefined;
    try {
      advance();
    } catch (error) {
      failure = { error };
    }
    if (batch.length > 0) yield batch;
    batch = [];
    if (failure && scan.count <= last) throw failure.error;
  }

  try {
    for await (const chunk of readText(input, path, options)) {
      if (!scan) {
        const { format, parse } = plan(headText(chunk.subarray(0, HEAD_SIZE)));
        await format.load?.();
        const onEntry = (entry: Scan) => {
          if (entry.count < first || entry.count > last) return;
          batch.push(parseScanned(entry, held.bytes, held.base, parse));
        };
        scan = new Scan(format, { path, onEntry, onWarning });
      }
      for (let at = 0; at < chunk.length; at += PIECE_SIZE) {
        await yieldToEvents(signal);
        const piece = chunk.subarray(at, at + PIECE_SIZE), running = scan;
        held.append(piece, scan.earliestNeeded);
        if (held.length > MAX_TEXT_LENGTH + CHUNK_SIZE) scan.fail(TOO_LONG);
        yield* step(scan, () => running.feed(piece));
        if (scan.count > last) return;
      }
    }
    yield* step(scan!, () => scan!.finish());
    if (blockRead !== undefined && first >= scan!.count) {
      const message = `blockRead starts at record ${first}, but ${path} has only ${scan!.count}`;
      throw new ArgumentError(message, { path });
    }
  } finally {
    scan?.[Symbol.dispose]();
  }
}

/** The input from the beginning of the open entry on. */
class HeldBytes {
  bytes = new Uint8Array(0);
  /** Offset in the input of `bytes[0]`. */
  base = 0;
  length = 0;

  append(chunk: Uint8Array, keepFrom: number): void {
    const dropped = keepFrom - this.base, kept = this.length - dropped;
    if (kept + chunk.length > this.bytes.length) {
      const larger = new Uint8Array(2 * (kept + chunk.length));
      larger.set(this.bytes.subarray(dropped, this.length));
      this.bytes = larger;
    } else if (dropped > 0) this.bytes.copyWithin(0, dropped, this.length);
    this.bytes.set(chunk, kept);
    this.base = keepFrom;
    this.length = kept + chunk.length;
  }
}
