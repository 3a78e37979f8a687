// The other layouts record where an entry begins, and nothing more. Its end has to be found.
import { decodeText, LF } from "../core/bytes.ts";
import { FormatError } from "../core/errors.ts";
import { type ByteSource, readBytes } from "../core/files.ts";
import type { Format } from "../formats/interpreter.ts";
import { Scan } from "../formats/scan.ts";
import { HEAD_LENGTH } from "../formats/shared/keys/keyed_format.ts";

export interface FoundEntry {
  offset: number;
  length: number;
  /** Its keys as the format's own scanner finds them. */
  name?: string;
  secondaryKeys: [namespace: string, key: string][];
  /** Its header line or, for an annotated entry, its beginning. */
  head: string;
}

const FIRST_STEP = 512;
const LEAST_READ = 8 << 10;
const MOST_READ = 256 << 10;
const BOM_END = 0xbf;

/** Reads entries of one file, fastest in the order of their offsets. */
export class EntryFinder {
  readonly #file: ByteSource;
  readonly #scan: Scan;
  readonly #hasHeaderLine: boolean;
  #buffer = new Uint8Array(0);
  /** The span of the file that the buffer holds. */
  #from = 0;
  #to = 0;
  #found?: FoundEntry;
  /** While it is set, only this name is looked for, and no key is decoded. */
  #expected?: string;

  constructor(file: ByteSource, format: Format) {
    this.#file = file;
    this.#hasHeaderLine = format.hasHeaderLine === true;
    const onEntry = (entry: Scan) => {
      if (this.#found) return;
      const { startOffset: offset, endOffset, primary } = entry, length = endOffset - offset;
      const expected = this.#expected;
      if (expected === undefined) {
        const secondaryKeys = entry.secondaryKeys();
        this.#found = { offset, length, name: entry.record, secondaryKeys, head: "" };
      } else {
        const name = primary.count > 0 && primary.equalsText(0, expected) ? expected : undefined;
        this.#found = { offset, length, name, secondaryKeys: [], head: "" };
      }
    };
    this.#scan = new Scan(format, { path: file.path, onEntry });
  }

  /** The first whole entry from `offset` on, if that is where a line begins. */
  async entryFrom(offset: number): Promise<FoundEntry | undefined> {
    const entry = await this.#scanFrom(offset);
    if (!entry) return undefined;
    const start = entry.offset, end = start + Math.min(entry.length, HEAD_LENGTH);
    const bytes = this.#holds(start, end)
      ? this.#buffer.subarray(start - this.#from, end - this.#from)
      : await readBytes(this.#file, start, end - start);
    const lineEnd = this.#hasHeaderLine ? bytes.indexOf(LF) : -1;
    entry.head = decodeText(bytes, 0, lineEnd < 0 ? bytes.length : lineEnd).replace(/\r$/, "");
    return entry;
  }

  /** The length of the entry that begins just there, if it has this name. */
  async lengthIfNamed(offset: number, name: string): Promise<number | undefined> {
    const entry = await this.#scanFrom(offset, name);
    return entry?.offset === offset && entry.name === name ? entry.length : undefined;
  }

  [Symbol.dispose](): void {
    this.#scan[Symbol.dispose]();
  }

  async #scanFrom(offset: number, expected?: string): Promise<FoundEntry | undefined> {
    const scan = this.#scan, { size } = this.#file;
    if (offset >= size) return undefined;
    if (offset > 0) {
      if (!this.#holds(offset - 1, offset)) await this.#load(offset - 1, LEAST_READ);
      const before = this.#buffer[offset - 1 - this.#from];
      if (before !== LF && before !== BOM_END) return undefined;
    }
    this.#found = undefined;
    this.#expected = expected;
    scan.restart(offset);
    try {
      for (let at = offset, step = FIRST_STEP; !this.#found && at < size; step *= 2) {
        if (!this.#holds(at, at + 1)) await this.#load(at, Math.min(step, MOST_READ));
        const end = Math.min(this.#to, at + step);
        scan.feed(this.#buffer, at - this.#from, end - this.#from);
        at = end;
      }
      if (!this.#found) scan.finish();
    } catch (error) {
      // A fault after the entry is not its own, and the caller reports one within it.
      if (!(error instanceof FormatError)) throw error;
    }
    return this.#found;
  }

  #holds(start: number, end: number): boolean {
    return start >= this.#from && end <= this.#to;
  }

  async #load(position: number, wanted: number): Promise<void> {
    const length = Math.min(Math.max(wanted, LEAST_READ), this.#file.size - position);
    if (length > this.#buffer.length) this.#buffer = new Uint8Array(length);
    await this.#file.read(this.#buffer.subarray(0, length), position);
    this.#from = position;
    this.#to = position + length;
  }
}
