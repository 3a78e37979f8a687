import { FormatError, quote, staleIndex } from "../core/errors.ts";
import { type ByteSource, LocalFile, readBytes, readChunks } from "../core/files.ts";
import { readSpans } from "../core/read_spans.ts";
import { SharedResource } from "../core/shared_resource.ts";
import { slices } from "../core/slices.ts";
import { Scan } from "../formats/scan.ts";
import { closing, openStored } from "../io/locations.ts";
import { endOffset, type FaiRecord, qualitiesOf } from "./fai.ts";
import { faiFormat } from "./fai_scanner.ts";
import { FaiTable } from "./fai_table.ts";
import { type FaPaths, openData, openIndex, type OpenOptions } from "./index_files.ts";
import { boundsOf, endsWithHeader, FIRST_REACH, goesOn } from "./record_bounds.ts";

/** samtools also indexes files whose residues it then misplaces. */
export const OR_ODD = ", or it has lines that a .fai cannot describe";
const NO_SPANS = new Float64Array(0);
/** What follows the last record may be a long repeated one, too much to read at every opening. */
const LONGEST_TAIL = 1 << 20;
const CHECKED_AT_ONCE = 1 << 14;

const before = new Uint8Array(FIRST_REACH), following = new Uint8Array(FIRST_REACH);

/**
 * A FASTA or FASTQ file with its index loaded. The file's end is checked on opening, each record's
 * bounds on first use, and every line as it is read.
 */
export class IndexedFasta {
  /** The uncompressed bytes. */
  readonly data: ByteSource;
  readonly records: FaiTable;
  readonly #stored: ByteSource;
  /** By record number: the {@link checkBit} of each part whose bounds have been confirmed. */
  readonly #checked: Uint8Array;
  /** A record may have been renamed, which only a look at every header would show. */
  #isNewerThanIndex: boolean;
  readonly #files: SharedResource;

  private constructor(stored: ByteSource, parts: Parts, records: FaiTable, fai: ByteSource) {
    this.data = parts.data;
    this.records = records;
    this.#checked = new Uint8Array(records.size);
    this.#stored = stored;
    this.#isNewerThanIndex = (stored.stamp?.mtime ?? 0) >= (fai.stamp?.mtime ?? Infinity);
    this.#files = new SharedResource(() => closeParts(parts));
  }

  static async open(paths: FaPaths, options: OpenOptions): Promise<IndexedFasta> {
    const stored = await openStored(paths.path, options.http);
    let parts: Parts = { data: stored };
    try {
      parts = await openData(stored, paths, options);
      const fai = await openIndex(paths.index, stored, options);
      using _fai = closing(fai);
      const records = new FaiTable(await readBytes(fai, 0, fai.size), fai.path);
      const fasta = new IndexedFasta(stored, parts, records, fai);
      await fasta.#checkEnd();
      return fasta;
    } catch (error) {
      closeParts(parts);
      throw error;
    }
  }

  retain(): this {
    this.#files.retain();
    return this;
  }

  [Symbol.dispose](): void {
    this.#files.release();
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
   * Whether a record's bounds are confirmed, now if need be, in a plain local file. If not,
   * `readChecked` looks further or says what is wrong.
   */
  confirmsBounds(record: FaiRecord, file: LocalFile): boolean {
    if (this.#checked[record.number] & checkBit(record)) return true;
    const [headerFrom, headerTo, end, to] = boundsOf(record, FIRST_REACH, file.size);
    if (end > file.size) return false;
    const header = before.subarray(0, headerTo - headerFrom),
      rest = following.subarray(0, to - end);
    file.readSync(header, headerFrom);
    file.readSync(rest, end);
    if (!endsWithHeader(record, header, this.records.isFastq) || goesOn(record, rest)) return false;
    this.#checked[record.number] |= checkBit(record);
    return true;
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
    reach: number = FIRST_REACH,
  ): Promise<void> {
    const records = [...owners].filter((record) =>
      !(this.#checked[record.number] & checkBit(record))
    );
    const own = starts.length, from = new Float64Array(own + 2 * records.length), to = from.slice();
    from.set(starts);
    to.set(ends);
    records.forEach((record, i) => {
      const [headerFrom, headerTo, end, endTo] = boundsOf(record, reach, this.data.size);
      if (end > this.data.size) {
        throw this.stale(`${quote(record.name)} runs past the file's end; it may be truncated`);
      }
      from.set([headerFrom, end], own + 2 * i);
      to.set([headerTo, endTo], own + 2 * i);
    });
    const withLongHeaders: FaiRecord[] = [];
    await readSpans(this.data, from, to, (i, bytes, at) => {
      if (i < own) return visit(i, bytes, at);
      const record = records[(i - own) >> 1], span = bytes.subarray(at, at + to[i] - from[i]);
      const fits = (i - own) % 2 === 0
        ? endsWithHeader(record, span, this.records.isFastq)
        : !goesOn(record, span);
      if (fits === undefined) withLongHeaders.push(record);
      else if (!fits) {
        throw this.stale(`${quote(record.name)} is not where the index says${OR_ODD}`);
      }
    }, buffer);
    if (withLongHeaders.length > 0) {
      await this.readChecked(withLongHeaders, NO_SPANS, NO_SPANS, visit, undefined, 16 * reach);
    }
    for (const record of records) this.#checked[record.number] |= checkBit(record);
  }

  /** After the last indexed record there may be only such records as an index leaves out. */
  async #checkEnd(): Promise<void> {
    const { isFastq } = this.records, residues = this.records.last();
    const last = isFastq ? qualitiesOf(residues) : residues;
    await this.checkBounds(new Set([residues, last]));
    const format = faiFormat(isFastq, ({ length }, spelling) => {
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
    // A read that is cut off here would be taken for a truncated one.
    if (!isFastq || end === this.data.size) scanning(() => scan.finish());
  }
}

type Parts = Awaited<ReturnType<typeof openData>>;

function closeParts({ data, table }: Parts): void {
  data.close();
  table?.close();
}

function checkBit({ isQuality }: FaiRecord): number {
  return isQuality ? 2 : 1;
}
