// Scans the entries that begin in a range of a file's bytes.
import type { ByteRange } from "../../obda/config.ts";
import { type Crc32, loadCrc32 } from "../core/checksum.ts";
import { FormatError, type Warning } from "../core/errors.ts";
import { type ByteSource, readChunks } from "../core/files.ts";
import { ENTRY_FIELDS, ENTRY_OFFSET } from "../core/listed_entries.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { beginPartAt } from "../formats/entry_start.ts";
import { Scan } from "../formats/scan.ts";
import type { EntryFiler } from "./entry_filer.ts";

/**
 * Where the first entry at or after each end of a range begins; the data's size if there is none.
 * The ranges of a file fit together exactly if each one's `end` is the next one's `start`.
 */
export interface Bounds {
  start: number;
  end: number;
}

export interface RangeOptions extends TaskOptions {
  /** Where the scan begins: 0, which is the default, or where an entry is thought to. */
  guess?: number;
  /** Warnings of the bytes before this offset are dropped. */
  quietUntil?: number;
}

/** For a scan from a guess, whose warnings would name the wrong lines. */
export function stopAtWarning({ message }: Warning): never {
  throw new FormatError(message);
}

/** Progress is in bytes of the data. Also says how far the data was `read`. */
export async function scanRange(
  data: ByteSource,
  { from, to }: ByteRange,
  filer: EntryFiler,
  { guess = 0, quietUntil = 0, signal, onProgress, onWarning }: RangeOptions,
): Promise<Bounds & { read: number }> {
  if (guess > 0 && guess >= to) return { start: guess, end: guess, read: guess };
  let start = from === 0 ? 0 : undefined, end: number | undefined, read = guess;
  using scan = new Scan(filer.format, {
    path: filer.path,
    forIndex: true,
    onEntry(entry) {
      if (entry.startOffset < from) return;
      start ??= entry.startOffset;
      if (entry.startOffset < to) filer.add(entry);
      else end ??= entry.startOffset;
    },
    onListed(entries) {
      const first = entries.numbers[ENTRY_OFFSET];
      const last = entries.numbers[ENTRY_FIELDS * (entries.count - 1) + ENTRY_OFFSET];
      if (last < from) return true;
      if (first < from || last >= to) return false;
      start ??= first;
      return filer.addListed(entries);
    },
    onWarning(warning: Warning) {
      if (read >= quietUntil) onWarning?.(warning);
    },
  });
  if (guess > 0) await beginPartAt(scan, filer.format, data, guess);
  while (end === undefined && read < data.size) {
    await yieldToEvents(signal);
    read = await scan.feedFrom(data, read);
    await filer.settle(data);
    onProgress?.({ phase: "scan", done: read, total: data.size });
  }
  if (end === undefined) scan.finish();
  await filer.settle(data);
  return { start: start ?? data.size, end: end ?? data.size, read };
}

/** A file that sums a range of its bytes as they are read, which spares a pass of its own. */
export class SummingSource implements ByteSource {
  readonly path: string;
  readonly size: number;
  readonly #source: ByteSource;
  readonly #crc32: Crc32;
  readonly #end: number;
  #summed: number;
  #checksum = 0;

  private constructor(source: ByteSource, { from, to }: ByteRange, crc32: Crc32) {
    this.path = source.path;
    this.size = source.size;
    this.#source = source;
    this.#crc32 = crc32;
    this.#summed = from;
    this.#end = to;
  }

  static async over(source: ByteSource, range: ByteRange): Promise<SummingSource> {
    return new SummingSource(source, range, await loadCrc32());
  }

  async read(into: Uint8Array, position: number): Promise<void> {
    if (position > this.#summed) await this.#sumUpTo(position);
    await this.#source.read(into, position);
    const end = Math.min(this.#end, position + into.length);
    if (end > this.#summed) this.#add(into.subarray(this.#summed - position, end - position));
  }

  /** Reads what has not been read. */
  async checksum(signal?: AbortSignal): Promise<number> {
    await this.#sumUpTo(this.#end, signal);
    return this.#checksum;
  }

  close(): void {}

  async #sumUpTo(position: number, signal?: AbortSignal): Promise<void> {
    for await (
      const chunk of readChunks(this.#source, this.#summed, Math.min(position, this.#end))
    ) {
      this.#add(chunk);
      await yieldToEvents(signal);
    }
  }

  #add(bytes: Uint8Array): void {
    this.#checksum = this.#crc32(bytes, this.#checksum);
    this.#summed += bytes.length;
  }
}
