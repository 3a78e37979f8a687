import { decodeText, LF } from "../core/bytes.ts";
import { FormatError, NotAStoreError, quote, staleIndex } from "../core/errors.ts";
import { type ByteSource, LocalFile, memorySource, readBytes, readChunks } from "../core/files.ts";
import type { TaskOptions } from "../core/options.ts";
import { readSpans } from "../core/read_spans.ts";
import { Scan } from "../formats/scan.ts";
import { slices } from "../core/slices.ts";
import { SharedResource } from "../core/shared_resource.ts";
import { nameOf } from "../core/locations.ts";
import { closing, openIfPresent, openStored, type RemoteOptions } from "../io/locations.ts";
import { checkIsText, isGzip, notSeekable, SIGNATURE_SIZE } from "../io/sniff.ts";
import type { FaPaths } from "./build_fai.ts";
import { endOffset, type FaiRecord, isWhiteSpace } from "./fai.ts";
import { faiFormat } from "./fai_scanner.ts";
import { FaiTable } from "./fai_table.ts";

/** samtools also indexes files whose residues it then misplaces. */
export const OR_ODD = ", or it has lines that a .fai cannot describe";
const NO_SPANS = new Float64Array(0);
/** What follows the last record may be a long repeated one, too much to read at every opening. */
const LONGEST_TAIL = 1 << 20;
const CHECKED_AT_ONCE = 1 << 14;

type Options = RemoteOptions & Pick<TaskOptions, "onWarning">;

/**
 * A FASTA file with its index loaded. A `.fai` records nothing to tell it is current, so the file's
 * end is checked on opening, each record's bounds on first use, and every line as it is read.
 */
export class IndexedFasta {
  /** The uncompressed bytes. */
  readonly data: ByteSource;
  readonly records: FaiTable;
  readonly #stored: ByteSource;
  /** By record number. */
  readonly #checked: Uint8Array;
  /** A record may have been renamed, which only a look at every header would show. */
  #isNewerThanIndex: boolean;
  readonly #file: SharedResource = new SharedResource(() => this.#stored.close());

  private constructor(stored: ByteSource, data: ByteSource, fai: ByteSource, faiBytes: Uint8Array) {
    this.data = data;
    this.records = new FaiTable(faiBytes, fai.path);
    this.#checked = new Uint8Array(this.records.size);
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
    this.#file.retain();
    return this;
  }

  [Symbol.dispose](): void {
    this.#file.release();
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
    if (!this.#isNewerThanIndex) return;
    for (const batch of slices(this.records.values(), CHECKED_AT_ONCE)) {
      await this.checkBounds(batch);
    }
    this.#isNewerThanIndex = false;
  }

  checkBounds(records: Iterable<FaiRecord>): Promise<void> {
    return this.readChecked(records, NO_SPANS, NO_SPANS, () => {});
  }

  /**
   * Like `readSpans`. In the same pass it confirms that each of `owners` follows its own header,
   * and that its residues stop where it ends.
   */
  async readChecked(
    owners: Iterable<FaiRecord>,
    starts: Float64Array,
    ends: Float64Array,
    visit: (i: number, bytes: Uint8Array, at: number) => void,
    buffer?: Uint8Array,
    reach = 256,
  ): Promise<void> {
    const records = [...owners].filter((record) => !this.#checked[record.number]),
      own = starts.length;
    const from = new Float64Array(own + 2 * records.length), to = from.slice();
    from.set(starts);
    to.set(ends);
    records.forEach((record, i) => {
      const end = endOffset(record);
      if (end > this.data.size) {
        throw this.stale(`${quote(record.name)} runs past the file's end; it may be truncated`);
      }
      from.set([Math.max(0, record.offset - reach), end], own + 2 * i);
      to.set([record.offset, Math.min(this.data.size, end + 8)], own + 2 * i);
    });
    const withLongHeaders: FaiRecord[] = [];
    await readSpans(this.data, from, to, (i, bytes, at) => {
      if (i < own) return visit(i, bytes, at);
      const record = records[(i - own) >> 1], span = bytes.subarray(at, at + to[i] - from[i]);
      const isHeader = (i - own) % 2 === 0, lineStart = isHeader ? span.lastIndexOf(LF, -2) + 1 : 0;
      if (isHeader && lineStart === 0 && from[i] > 0 && reach < 1 << 24) {
        withLongHeaders.push(record);
      } else if (isHeader ? nameIn(span.subarray(lineStart)) !== record.name : residuesGoOn(span)) {
        throw this.stale(`${quote(record.name)} is not where the index says${OR_ODD}`);
      }
    }, buffer);
    if (withLongHeaders.length > 0) {
      await this.readChecked(withLongHeaders, NO_SPANS, NO_SPANS, visit, undefined, 16 * reach);
    }
    for (const record of records) this.#checked[record.number] = 1;
  }

  /** After the last indexed record there may be only such records as an index leaves out. */
  async #checkEnd(): Promise<void> {
    const last = this.records.last();
    await this.checkBounds([last]);
    const format = faiFormat(({ length }, spelling) => {
      const name = spelling.text(0);
      if (length > 0 && !this.records.has(name)) throw this.stale(`it lacks ${quote(name)}`);
    });
    using scan = new Scan(format, { path: "", onEntry() {} });
    scan.restart(endOffset(last));
    const scanning = (step: () => void) => {
      try {
        step();
      } catch (error) {
        throw error instanceof FormatError
          ? this.stale("the file goes on after its last record" + OR_ODD)
          : error;
      }
    };
    const end = Math.min(this.data.size, endOffset(last) + LONGEST_TAIL);
    for await (const chunk of readChunks(this.data, endOffset(last), end)) {
      scanning(() => scan.feed(chunk));
    }
    scanning(() => scan.finish());
  }
}

/** The name in a whole header line. It is decoded alone, whatever encoding the rest is in. */
function nameIn(line: Uint8Array): string | undefined {
  let start = line[0] === 0xef ? 3 : 0;
  if (line[start++] !== 62 || line.at(-1) !== LF) return undefined;
  while (line[start] === 32 || line[start] === 9) start++;
  const length = line.subarray(start).findIndex(isWhiteSpace);
  return decodeText(line, start, start + length);
}

function residuesGoOn(following: Uint8Array): boolean {
  return /^([!-=?-~]|\s*[A-Za-z*-])/.test(String.fromCharCode(...following));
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
  const head = await readBytes(stored, 0, SIGNATURE_SIZE);
  if (!isGzip(head)) return (checkIsText(head, stored.path), stored);
  const { blockSizeAt, END_BLOCK, HEADER_SIZE, missingEndBlock } = await import(
    "../io/compress/bgzf_block.ts"
  );
  const { BadData, placeBadData, TRUNCATED } = await import("../io/compress/codec.ts");
  const { BlockIndex } = await import("../io/compress/gzi.ts");
  const { BgzfSource } = await import("../io/compress/bgzf_source.ts");
  if (head.length < HEADER_SIZE) throw placeBadData(new BadData(TRUNCATED), stored.path);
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
