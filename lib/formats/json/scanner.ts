// Records as `--to json` writes them, one a line, or as jq indents them: from "{" through "}".
import { decodeText } from "../../core/bytes.ts";
import type { Lines } from "../../io/lines.ts";
import { ACCESSION, VERSION_NAMESPACES } from "../interpreter.ts";
import type { EntryScanner, EntrySink, ScanContext } from "../interpreter.ts";
import { versionedAccession } from "../shared/record/identifiers.ts";
import { namesOf } from "../shared/record/key_fields.ts";
import type { SequenceRecord } from "../shared/record/types.ts";
import { FieldKeys } from "../shared/record/field_keys.ts";

const OPEN = 123, CLOSE = 125, BRACKET = 91;
/** A name that comes first, or after the format, as ours do. */
const EARLY_NAME = /^\s*\{\s*(?:"format":\s*"[\w-]*",\s*)?"name":\s*"([^"\\]+)"/;
const NAME_REACH = 256;

/** Why `JSON.parse` threw. */
export function notJson(error: unknown): string {
  return `it is cut off or is not JSON (${(error as Error).message})`;
}

/** The items of what should be a list. The reader, which sees the whole record, names what is wrong. */
function itemsOf<T>(list: T[] | undefined): T[] {
  return Array.isArray(list) ? list.filter((item) => item) : [];
}

export class JsonScanner implements EntryScanner {
  readonly #entries: EntrySink;
  readonly #fields?: FieldKeys;
  readonly #keysUnused: boolean;
  /** The lines so far of the open record, and the number of its first. */
  #lines: string[] = [];
  #firstLine = 0;

  constructor(entries: EntrySink, context: ScanContext) {
    this.#entries = entries;
    this.#fields = FieldKeys.for(entries, context);
    this.#keysUnused = context.keysUnused ?? false;
  }

  scan(lines: Lines): void {
    const entries = this.#entries;
    while (lines.next()) {
      if (lines.isBlank()) continue;
      const first = lines.bytes[lines.start], start = lines.wordStart(lines.start);
      if (entries.isOpen) {
        if (first === OPEN) {
          entries.fail('the record is cut off: the next one begins before its "}"');
        }
        entries.include();
        this.#keep(lines);
        if (first === CLOSE) this.#end();
      } else if (first === BRACKET) {
        entries.fail("it has a list where a record should be; unpack it with jq -c '.[]'");
      } else if (lines.bytes[start] !== OPEN) entries.fail('a record must begin with "{"');
      else {
        entries.begin();
        this.#firstLine = lines.number;
        this.#keep(lines);
        if (lines.wordStart(start + 1) < lines.end) this.#end();
      }
    }
  }

  finish(): void {
    if (this.#entries.isOpen) {
      this.#entries.fail('the record is cut off: the file ends before its "}"');
    }
  }

  /** When the reader is to parse the record, its beginning is enough to name it in messages. */
  #keep(lines: Lines): void {
    const { bytes, start, end } = lines;
    if (!this.#keysUnused) this.#lines.push(lines.text());
    else if (this.#lines.length < 3) {
      this.#lines.push(decodeText(bytes, start, Math.min(end, start + NAME_REACH)));
    }
  }

  #end(): void {
    const text = this.#lines.join("\n");
    this.#lines = [];
    if (this.#keysUnused) {
      const name = EARLY_NAME.exec(text)?.[1];
      if (name) this.#entries.key(name);
    } else this.#reportKeys(text);
    this.#entries.end();
  }

  #reportKeys(text: string): void {
    const entries: EntrySink = this.#entries;
    let record: SequenceRecord;
    try {
      record = JSON.parse(text);
    } catch (error) {
      entries.fail(notJson(error), this.#firstLine);
    }
    if (typeof record.name === "string" && record.name) entries.key(record.name);
    const accessions = itemsOf(record.accessions).map(String);
    for (const accession of accessions) entries.secondaryKey(ACCESSION, accession);
    const versioned = String(versionedAccession({ ...record, accessions }));
    if (versioned && versioned !== accessions[0]) {
      for (const space of VERSION_NAMESPACES) entries.secondaryKey(space, versioned);
    }
    if (this.#fields) reportFields(record, this.#fields);
  }
}

function reportFields(record: SequenceRecord, fields: FieldKeys): void {
  for (const gene of itemsOf(record.genes)) {
    const { name, synonyms, locusNames, orfNames } = gene;
    const names = namesOf({ name, synonyms: [synonyms, locusNames, orfNames].flatMap(itemsOf) });
    for (const one of names) fields.add("gene", String(one));
  }
  for (const keyword of itemsOf(record.keywords)) fields.add("keyword", String(keyword));
  for (
    const id of itemsOf([record.organism?.taxonId, ...itemsOf(record.organism?.otherTaxonIds)])
  ) {
    fields.add("taxon", String(id));
  }
  for (const { qualifiers } of itemsOf(record.features)) {
    for (const { name, value } of itemsOf(qualifiers)) {
      if (typeof value === "string") fields.addQualifier(name, value);
    }
  }
  fields.report();
}
