import { decodeText, LF } from "../../obda/bytes.ts";
import { FormatError, NotAStoreError, quote, staleIndex } from "../../obda/errors.ts";
import {
  type ByteSource,
  LocalFile,
  memorySource,
  readBytes,
  readChunks,
} from "../../obda/files.ts";
import type { TaskOptions } from "../../obda/options.ts";
import { readSpans } from "../../obda/read_spans.ts";
import { Scan } from "../formats/scan.ts";
import { nameOf } from "../io/input.ts";
import { closing, openIfPresent, openStored, type RemoteOptions } from "../io/locations.ts";
import { checkIsText, isGzip, notSeekable } from "../io/sniff.ts";
import type { FaPaths } from "./build_fai.ts";
import { endOffset, type FaiRecord, parseFai } from "./fai.ts";
import { faiFormat } from "./fai_scanner.ts";

type Options = RemoteOptions & Pick<TaskOptions, "onWarning">;

/**
 * A FASTA file with its index loaded. A `.fai` records nothing to tell it is current, so the file's
 * end is checked on opening, each record's bounds on first use, and every line as it is read.
 */
export class IndexedFasta {
  /** The uncompressed bytes. */
  readonly data: ByteSource;
  readonly records: Map<string, FaiRecord>;
  /** The names, for the region parser. */
  readonly names: { has(name: string): boolean };
  readonly #stored: ByteSource;
  readonly #checked = new Set<FaiRecord>();
  /** A record may have been renamed, which only a look at every header would show. */
  #isNewerThanIndex: boolean;
  #holders = 1;

  private constructor(stored: ByteSource, data: ByteSource, fai: ByteSource, faiBytes: Uint8Array) {
    this.data = data;
    this.records = parseFai(faiBytes, fai.path);
    // Most region texts are longer than any name, which is cheaper to see than to hash them.
    const longest = this.records.keys().reduce((most, { length }) => Math.max(most, length), 0);
    this.names = { has: (name) => name.length <= longest && this.records.has(name) };
    this.#stored = stored;
    this.#isNewerThanIndex = (stored.stamp?.mtime ?? 0) >= (fai.stamp?.mtime ?? Infinity);
  }

  static async open(paths: FaPaths, options: Options): Promise<IndexedFasta> {
    const stored = await openStored(paths.path, options.http);
    try {
      const data = await openData(stored, paths.gzindex, options);
      const fai = await openIndex(paths.index, stored, options);
      using _fai = closing(fai);
      const fasta = new IndexedFasta(stored, data, fai, await readBytes(fai, 0, fai.size));
      await fasta.#checkEnd();
      return fasta;
    } catch (error) {
      stored.close();
      throw error;
    }
  }

  retain(): this {
    this.#holders++;
    return this;
  }

  [Symbol.dispose](): void {
    if (--this.#holders === 0) this.#stored.close();
  }

  stale(reason: string): Error {
    return staleIndex(this.data.path, reason, {}, "faidx");
  }

  checkUnchanged(): void {
    if (this.#stored instanceof LocalFile && this.#stored.hasChanged()) {
      throw this.stale("the file has changed since it was opened");
    }
  }

  /** Before listing the names, or saying that one is not there. */
  async checkNames(): Promise<void> {
    if (this.#isNewerThanIndex) await this.checkBounds(this.records.values());
    this.#isNewerThanIndex = false;
  }

  /** Confirms that each record follows its own header, and that its residues stop where it ends. */
  async checkBounds(candidates: Iterable<FaiRecord>): Promise<void> {
    const records = [...candidates].filter((record) => !this.#checked.has(record));
    const misplaced = (record: FaiRecord) =>
      this.stale(`${quote(record.name)} is not where the index says`);
    const beyond = records.find((record) => endOffset(record) > this.data.size);
    if (beyond) {
      throw this.stale(`${quote(beyond.name)} runs past the file's end; it may be truncated`);
    }

    const ends = Float64Array.from(records, endOffset);
    const afterEnds = ends.map((end) => Math.min(this.data.size, end + 8));
    await readSpans(this.data, ends, afterEnds, (i, bytes, at) => {
      const following = String.fromCharCode(...bytes.subarray(at, at + afterEnds[i] - ends[i]));
      if (/^([!-=?-~]|\s*[A-Za-z*-])/.test(following)) throw misplaced(records[i]);
    });

    for (let left = records, reach = 256; left.length > 0; reach *= 16) {
      const asked = left, to = Float64Array.from(asked, ({ offset }) => offset);
      const from = to.map((offset) => Math.max(0, offset - reach));
      left = [];
      await readSpans(this.data, from, to, (i, bytes, at) => {
        const before = bytes.subarray(at, at + to[i] - from[i]),
          start = before.lastIndexOf(LF, -2) + 1;
        if (before.at(-1) !== LF) throw misplaced(asked[i]);
        if (start === 0 && from[i] > 0 && reach < 1 << 24) return void left.push(asked[i]);
        // Byte by byte, since the description's encoding must not decide the name's.
        const header = String.fromCharCode(...before.subarray(start, start + 8192));
        const name = /^(?:\xef\xbb\xbf)?>[ \t]*([^ \t-\r]*)/.exec(header)?.[1] ?? "";
        const bytesOfName = Uint8Array.from(name, (char) => char.charCodeAt(0));
        if (decodeText(bytesOfName) !== asked[i].name) throw misplaced(asked[i]);
      });
    }
    for (const record of records) this.#checked.add(record);
  }

  /** After the last indexed record there may be only such records as an index leaves out. */
  async #checkEnd(): Promise<void> {
    const last = this.records.values().reduce((a, b) => b.offset > a.offset ? b : a);
    await this.checkBounds([last]);
    const format = faiFormat(({ name, length }) => {
      if (length > 0 && !this.records.has(name)) throw this.stale(`it lacks ${quote(name)}`);
    });
    using scan = new Scan(format, { path: "", onEntry() {} });
    scan.restart(endOffset(last));
    const scanning = (step: () => void) => {
      try {
        step();
      } catch (error) {
        throw error instanceof FormatError
          ? this.stale("the file goes on after its last record")
          : error;
      }
    };
    for await (const chunk of readChunks(this.data, endOffset(last))) {
      scanning(() => scan.feed(chunk));
    }
    scanning(() => scan.finish());
  }
}

async function openIndex(location: string, of: ByteSource, { http }: Options): Promise<ByteSource> {
  const index = await openIfPresent(location, http);
  if (index) return index;
  const path = nameOf(location);
  throw new NotAStoreError(
    `${of.path} has no index at ${path}. Build one with "flatdex faidx" (indexFa)`,
    { path },
  );
}

async function openData(
  stored: ByteSource,
  gzindex: string,
  options: Options,
): Promise<ByteSource> {
  const head = await readBytes(stored, 0, 256);
  if (!isGzip(head)) return (checkIsText(head, stored.path), stored);
  const { blockSizeAt, END_BLOCK, missingEndBlock } = await import("../io/compress/bgzf_block.ts");
  const { BlockIndex } = await import("../io/compress/gzi.ts");
  const { BgzfSource } = await import("../io/compress/bgzf_source.ts");
  if (blockSizeAt(head, 0) === 0) throw notSeekable(stored.path);
  const gzi = await openIndex(gzindex, stored, options);
  // A local one is small enough to load, and then needs no handle.
  const table = gzi.stamp
    ? memorySource(gzi.path, await readBytes(gzi, 0, gzi.size).finally(() => gzi.close()))
    : gzi;
  const data = await BgzfSource.open(stored, await BlockIndex.open(table));
  const end = await readBytes(stored, stored.size - END_BLOCK.length, END_BLOCK.length);
  if (blockSizeAt(end, 0) !== END_BLOCK.length) options.onWarning?.(missingEndBlock(stored.path));
  return data;
}
