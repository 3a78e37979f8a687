import { KEY_NAMESPACE, matchNamespace } from "../../obda/file_names.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { LF } from "../core/bytes.ts";
import { FormatError, quote, staleIndex } from "../core/errors.ts";
import { ACCESSION, type Format } from "../formats/interpreter.ts";
import { Scan } from "../formats/scan.ts";
import { CHUNK_SIZE } from "../io/lines.ts";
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

/** A record that a lookup gave. */
export interface FoundRecord extends StoreRecord {
  /** The secondary key that led to it, if the entry must be seen to have that too. */
  foundBy?: { namespace: string; key: string; eitherCase: boolean };
}

const BOM_END = 0xbf;

/**
 * Confirms that fetched bytes are exactly one entry, and the one asked for, by scanning them as
 * indexing did. Call `begin`, `feed` and `end` for each entry.
 */
export class EntryCheck {
  /** The last one used. Making one costs as much as checking a short entry. */
  static #spare?: EntryCheck;

  /** Start and end offsets of the entry's text, when that is not all of the record's span. */
  spans?: number[];
  readonly #format: Format;
  #data!: DataSet;
  readonly #scan: Scan;
  /** Peers count banners and blank lines into their entries. */
  #lenient = false;
  #longest = 0;
  #record!: FoundRecord;
  #rule: IdRule = "none";
  #matches = false;

  private constructor(format: Format) {
    this.#format = format;
    this.#scan = new Scan(format, { path: "", onEntry: (entry) => this.#found(entry) });
  }

  /** The caller disposes of it. */
  static acquire(format: Format, data: DataSet, lenient: boolean): EntryCheck {
    let check = EntryCheck.#spare;
    if (check && check.#format === format) EntryCheck.#spare = undefined;
    else check = new EntryCheck(format);
    check.#data = data;
    check.#lenient = lenient;
    return check;
  }

  begin(record: FoundRecord, rule: IdRule): this {
    this.#record = record;
    this.#rule = rule;
    this.#longest = Math.max(this.#longest, record.length);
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
    // A long line makes the scan's memory grow, which is then not worth keeping.
    if (this.#longest > CHUNK_SIZE) return this.#scan[Symbol.dispose]();
    if (EntryCheck.#spare) EntryCheck.#spare.#scan[Symbol.dispose]();
    EntryCheck.#spare = this;
  }

  #found(entry: Scan): void {
    const { offset, length } = this.#record;
    const exact = entry.startOffset === offset && entry.endOffset === offset + length;
    this.#matches = entry.count === 0 && (exact || this.#lenient) && this.#hasId(entry) &&
      this.#hasKeyAskedFor(entry);
    this.spans = exact && entry.omitted.length === 0 ? undefined : entry.keptSpans();
  }

  #hasId(entry: Scan): boolean {
    const { id } = this.#record;
    if (this.#rule === "none") return true;
    if (entry.primary.count > 0 && entry.primary.equalsText(0, id)) return true;
    // An entry may have further keys of the same standing, as a row of VCF has.
    if (this.#rule === "name") return keysIn(entry, KEY_NAMESPACE).includes(id);
    if (this.#rule === "either-case") return upperCased(entry.record ?? "") === id;
    // BioRuby takes even an empty GenBank version, "." or ".0", for an id.
    return /^\.\d*$/.test(id) || `|${entry.record}|`.includes(`|${id}|`) ||
      entry.secondaryKeys().some(([, key]) => key === id);
  }

  #hasKeyAskedFor(entry: Scan): boolean {
    if (!this.#record.foundBy) return true;
    const { namespace, key, eitherCase } = this.#record.foundBy;
    const fits = (own: string) => own === key || (eitherCase && upperCased(own) === key);
    return keysIn(entry, namespace).some(fits) ||
      (namespace === ACCESSION && keysIn(entry, KEY_NAMESPACE).some(fits));
  }

  #mismatch(): Error {
    const { id, fileId, offset, foundBy } = this.#record;
    const name = id ? `the entry ${quote(id)}` : "an entry";
    const key = foundBy ? ` with the ${foundBy.namespace} key ${quote(foundBy.key)}` : "";
    const reason = `${name}${key} is not at byte ${offset}`;
    return staleIndex(this.#data.path(fileId), reason, { offset, record: id });
  }
}

/** `namespace` is the store's name for it, which may be another than the scanner's. */
function keysIn({ namespaces, secondaries }: Scan, namespace: string): string[] {
  const keys: string[] = [];
  for (let i = 0; i < secondaries.count; i++) {
    const isOfIt = namespaces[i] === namespace || matchNamespace(namespaces[i], [namespace]);
    if (isOfIt) keys.push(secondaries.text(i));
  }
  return keys;
}

/** ASCII only, as in the copies that are filed for EMBOSS. */
function upperCased(key: string): string {
  return key.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}
