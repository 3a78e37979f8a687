import { LF } from "../core/bytes.ts";
import { FormatError, quote, staleIndex } from "../core/errors.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import type { Format } from "../formats/interpreter.ts";
import { Scan } from "../formats/scan.ts";
import type { DataSet } from "./data_set.ts";

/** What ties an entry to the id that it was filed under. */
export type IdRule =
  /** The id is the entry's key. */
  | "name"
  /** The id is the entry's key, or the upper-cased copy of it. */
  | "either-case"
  /** Another project chose: the id is the name, a part of it, an accession or a version. */
  | "any-key"
  /** Nothing does. */
  | "none";

const BOM_END = 0xbf;

/**
 * Confirms that fetched bytes are exactly one entry, and the one asked for, by scanning them as
 * indexing did. Call `begin`, `feed` and `end` for each entry.
 */
export class EntryCheck {
  /** Start and end offsets of the entry's text, when that is not all of the record's span. */
  spans?: number[];
  readonly #format: Format;
  readonly #data: DataSet;
  readonly #scan: Scan;
  /** Peers count banners and blank lines into their entries. */
  readonly #lenient: boolean;
  #record!: StoreRecord;
  #rule: IdRule = "none";
  #matches = false;

  constructor(format: Format, data: DataSet, lenient: boolean) {
    this.#data = data;
    this.#format = format;
    this.#lenient = lenient;
    this.#scan = new Scan(format, { path: "", onEntry: (entry) => this.#found(entry) });
  }

  begin(record: StoreRecord, rule: IdRule): this {
    this.#record = record;
    this.#rule = rule;
    this.#matches = false;
    this.#scan.restart(record.offset);
    return this;
  }

  feed(bytes: Uint8Array, start: number, end: number): void {
    try {
      this.#scan.feed(bytes, start, end);
    } catch (error) {
      throw error instanceof FormatError ? this.#mismatch() : error;
    }
  }

  /** Takes the bytes before the span, at its end and after it, of any value where it has none. */
  end(before: number, last: number, after: number): void {
    try {
      this.#scan.finish();
    } catch (error) {
      throw error instanceof FormatError ? this.#mismatch() : error;
    }
    const { fileId, offset, length } = this.#record;
    const startsLine = offset === 0 || before === LF || before === BOM_END;
    const endsEntry = offset + length === this.#data.size(fileId) ||
      (last === LF && !this.#format.continuesWith?.(after));
    // The tags of XML show where an entry begins and ends, even within a line.
    const isWhole = this.#format.splitTags !== undefined || (startsLine && endsEntry);
    if (!this.#matches || !isWhole) throw this.#mismatch();
  }

  [Symbol.dispose](): void {
    this.#scan[Symbol.dispose]();
  }

  #found(entry: Scan): void {
    const { offset, length } = this.#record;
    const exact = entry.startOffset === offset && entry.endOffset === offset + length;
    this.#matches = entry.count === 0 && (exact || this.#lenient) && this.#hasId(entry);
    this.spans = exact && entry.omitted.length === 0 ? undefined : entry.keptSpans();
  }

  #hasId(entry: Scan): boolean {
    const { id } = this.#record;
    if (this.#rule === "none") return true;
    if (entry.primary.count > 0 && entry.primary.equalsText(0, id)) return true;
    if (this.#rule === "name") return false;
    if (this.#rule === "either-case") {
      return entry.record?.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) === id;
    }
    // BioRuby takes even an empty GenBank version, "." or ".0", for an id.
    return /^\.\d*$/.test(id) || `|${entry.record}|`.includes(`|${id}|`) ||
      entry.secondaryKeys().some(([, key]) => key === id);
  }

  #mismatch(): Error {
    const { id, fileId, offset } = this.#record;
    const reason = `${id ? `the entry ${quote(id)}` : "an entry"} is not at byte ${offset}`;
    return staleIndex(this.#data.path(fileId), reason, { offset, record: id });
  }
}
