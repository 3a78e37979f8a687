import { ByteList } from "../core/bytes.ts";
import { describePlace, FormatError, type Place, quote, type Warning } from "../core/errors.ts";
import type { ByteSource } from "../core/files.ts";
import type { ListedEntries } from "../core/listed_entries.ts";
import { CHUNK_SIZE, LineSplitter, MAX_LINE_LENGTH } from "../io/lines.ts";
import { type EntryShape, listKeys } from "../io/list_keys.ts";
import type { EntryScanner, Format, RunSink, ScanContext, Splitter } from "./interpreter.ts";
import { MAX_MARKUP_LENGTH } from "./shared/xml/tags.ts";

export interface ScanOptions {
  path: string;
  /** Gets each complete entry, which the scan itself describes until the next one begins. */
  onEntry(entry: Scan): void;
  /** May take whole entries off the lines ahead, the first being number `first`. Returns how many. */
  onRun?(lines: LineSplitter, first: number): number;
  /** Gets many entries at once. If it returns false, they go to `onEntry` after all. */
  onListed?(entries: ListedEntries): boolean;
  onWarning?(warning: Warning): void;
  /** An index cannot describe CR line ends to other readers, and has no use for omitted lines. */
  forIndex?: boolean;
  keysUnused?: boolean;
}

const FROM_WITHIN: ScanContext = { fromStart: false };

export function formatError(format: Format, cause: string, place: Place): FormatError {
  const what = `${format.title ?? format.name}` +
    (place.record === undefined ? "" : ` record ${quote(place.record)}`);
  return new FormatError(`Cannot read ${what} at ${describePlace(place)}: ${cause}`, place);
}

/** Runs a format's scanner over bytes, and gathers what it reports into entries. */
export class Scan implements RunSink {
  isOpen = false;
  /** The entry's span in the file, and the number of its first line. */
  startOffset = 0;
  endOffset = 0;
  line = 0;
  /** Holds the entry's key, if it has one. */
  readonly primary: ByteList = new ByteList();
  readonly secondaries: ByteList = new ByteList();
  /** The namespace of each of `secondaries`. */
  readonly namespaces: string[] = [];
  /** Start and end offsets of the lines to leave out. */
  readonly omitted: number[] = [];
  /** Entries completed so far. */
  count = 0;
  readonly #format: Format;
  readonly #options: ScanOptions;
  readonly #lines: Splitter;
  #scanner: EntryScanner<Splitter>;
  #hasEnded = false;
  /** After a refusal, the rest of the chunk is not listed again and again. */
  #mayList = false;

  constructor(format: Format, options: ScanOptions) {
    this.#format = format;
    this.#options = options;
    this.#lines = (format.splitTags ?? LineSplitter.acquire)({
      clipsLines: format.clipsLines ?? false,
      onLoneCr: (line) => {
        if (!options.forIndex) return;
        const cause = "a line ends in a carriage return alone, which an index cannot describe; " +
          "convert the line ends to LF (tr '\\r' '\\n')";
        throw formatError(format, cause, { path: options.path, line });
      },
      onNul: options.forIndex
        ? (line) => this.#warnAt(line, "nul-byte", "NUL bytes, which suggest a damaged file")
        : undefined,
      onLongLine: (line) =>
        this.fail(
          format.splitTags
            ? `a tag, comment or key is over ${MAX_MARKUP_LENGTH >> 20} MiB long`
            : `the line is over ${MAX_LINE_LENGTH >> 20} MiB long`,
          line,
        ),
    });
    this.#scanner = format.createScanner(this, { fromStart: true, keysUnused: options.keysUnused });
  }

  /** Starts afresh at a place within the file. */
  restart(offset: number): void {
    this.isOpen = false;
    this.count = 0;
    this.#hasEnded = false;
    this.#lines.restart(offset);
    this.#scanner = this.#format.createScanner(this, FROM_WITHIN);
  }

  /** Like `restart`, but the scanner keeps what it has learnt. No entry may be open. */
  skipTo(offset: number): void {
    this.#lines.restart(offset);
  }

  /** Scans the next bytes of the input. */
  feed(bytes: Uint8Array, start = 0, end: number = bytes.length): void {
    for (let from = start; from < end; from += CHUNK_SIZE) {
      const to = Math.min(end, from + CHUNK_SIZE), at = this.#lines.makeRoom();
      this.#lines.bytes.set(bytes.subarray(from, to), at);
      this.#scanChunk(to - from);
    }
  }

  /** Like `feed` with no copy. Returns the position after the chunk that it took. */
  async feedFrom(source: ByteSource, position: number): Promise<number> {
    const length = Math.min(CHUNK_SIZE, source.size - position), at = this.#lines.makeRoom();
    await source.read(this.#lines.bytes.subarray(at, at + length), position);
    this.#scanChunk(length);
    return position + length;
  }

  /** The input has ended. */
  finish(): void {
    this.#hasEnded = true;
    this.#mayList = false;
    if (this.#deferred) {
      this.#deferred.resume();
      this.#scanner.scan(this.#lines);
    }
    this.#lines.splitRest();
    this.#scanner.scan(this.#lines);
    this.#scanner.finish?.();
    this.end();
  }

  /** No entry to come reaches back before this offset. */
  get earliestNeeded(): number {
    return this.isOpen ? this.startOffset : this.#lines.unfinishedOffset;
  }

  /** The entry's key, if it has one so far. */
  get record(): string | undefined {
    return this.primary.count > 0 ? this.primary.text(0) : undefined;
  }

  secondaryKeys(): [namespace: string, key: string][] {
    const length = this.secondaries.count;
    return Array.from({ length }, (_, i) => [this.namespaces[i], this.secondaries.text(i)]);
  }

  /** Start and end offsets of what the entry's text is made of. */
  keptSpans(): number[] {
    const cuts = this.omitted.filter((_, i) => this.omitted[i | 1] <= this.endOffset);
    return [this.startOffset, ...cuts, this.endOffset];
  }

  [Symbol.dispose](): void {
    this.#lines.release();
  }

  begin(): void {
    this.end();
    this.isOpen = true;
    this.startOffset = this.#lines.offset;
    this.endOffset = this.#lines.endOffset;
    this.line = this.#lines.number;
    this.primary.count = this.secondaries.count = 0;
    if (this.omitted.length > 0) this.omitted.length = 0;
  }

  include(): void {
    if (this.isOpen) this.endOffset = this.#lines.endOffset;
  }

  omit(): void {
    if (!this.isOpen || this.#options.forIndex) return;
    const { offset, endOffset } = this.#lines;
    if (this.omitted.at(-1) === offset) this.omitted[this.omitted.length - 1] = endOffset;
    else this.omitted.push(offset, endOffset);
  }

  end(): void {
    if (!this.isOpen) return;
    this.#options.onEntry(this);
    this.isOpen = false;
    this.count++;
  }

  discard(): void {
    this.isOpen = false;
  }

  takeRun(lines: LineSplitter): void {
    if (!this.#options.onRun) return;
    this.end();
    const count = this.#options.onRun(lines, this.count);
    this.count += count;
    // What stopped the run is most likely the chunk's end, and then the next chunk continues it.
    if ((count > 0 || lines.isDeferred) && !this.#hasEnded) lines.defer();
  }

  takeKeyed(lines: LineSplitter, most: number, shape: EntryShape): number {
    let taken = 0;
    if (this.#mayList) this.end();
    while (this.#mayList && taken < most) {
      const listed = listKeys(lines, most - taken, shape);
      if (!listed) break;
      this.#mayList = this.#options.onListed!(listed);
      if (!this.#mayList) break;
      lines.skip(listed.lineCount);
      taken += listed.count;
    }
    this.count += taken;
    return taken;
  }

  key(key: string | Uint8Array, start = 0, end: number = key.length): void {
    this.primary.count = 0;
    pushKey(this.primary, key, start, end);
  }

  secondaryKey(namespace: string, key: string | Uint8Array, start = 0, end = key.length): void {
    this.namespaces[this.secondaries.count] = namespace;
    pushKey(this.secondaries, key, start, end);
  }

  fail(cause: string, line: number = this.#lines.number): never {
    const record = this.isOpen ? this.record : undefined;
    throw formatError(this.#format, cause, { path: this.#options.path, line, record });
  }

  warn(code: string, cause: string): void {
    this.#warnAt(this.#lines.number, code, cause);
  }

  /** Reports what a parser has to say of the whole entry. */
  warnOfEntry(code: string, cause: string): void {
    this.#warnAt(this.line, code, cause);
  }

  /** The lines, while they wait for a run to go on. */
  get #deferred(): LineSplitter | undefined {
    return this.#lines instanceof LineSplitter && this.#lines.isDeferred ? this.#lines : undefined;
  }

  #scanChunk(length: number): void {
    this.#mayList = this.#options.onListed !== undefined;
    this.#lines.split(length);
    if (this.#deferred) this.takeRun(this.#deferred);
    if (!this.#deferred) this.#scanner.scan(this.#lines);
  }

  #warnAt(line: number, code: string, cause: string): void {
    const { path, onWarning } = this.#options;
    onWarning?.({ code, message: `${path}:${line}: ${cause}`, path, line });
  }
}

function pushKey(list: ByteList, key: string | Uint8Array, start: number, end: number): void {
  if (typeof key === "string") list.pushText(key.slice(start, end));
  else list.pushAsUtf8(key, start, end);
}
