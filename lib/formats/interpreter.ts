import type { Lines, LineSplitter, SplitRules } from "../io/lines.ts";
import type { NewSequence, ParseOptions, SequenceRecord } from "./shared/record/types.ts";

/**
 * Teaches flatdex a format: how to recognise it, where its entries and keys are, and what an entry
 * means. Pass one as any `format` option, or to `registerFormat`.
 */
export interface FormatInterpreter<Parsed = unknown> {
  /** Lower-case letters, digits, `-` and `_`. Indexes record it. */
  readonly name: string;
  /** Whether a file that begins with `head` (up to 64 KiB, LF line ends) is in this format. */
  detect?(head: string): boolean;
  /** Starts a pass over a file, or over one fetched entry to confirm that it is the right one. */
  createScanner(entries: EntrySink, context: ScanContext): EntryScanner;
  /**
   * Parses one entry, given with LF line ends. To refuse it, throw a `FormatError` with the cause
   * as its message and a `line` counted within the entry; the file and place are added.
   * Without this, entries stay text.
   */
  parse?(text: string): Parsed;
}

/** What a scanner needs to know about its pass. */
export interface ScanContext {
  /** False when the lines come from within a file, where no header can be. */
  readonly fromStart: boolean;
  /** The optional keys that an index asks for, such as `gene`, `taxon` and `keyword`. */
  readonly fields?: readonly string[];
}

/** Finds entries. It keeps its own state between chunks. */
export interface EntryScanner<Cursor = Lines> {
  /** Goes through all lines of a chunk with `lines.next()`, and reports to the sink. */
  scan(lines: Cursor): void;
  /** Called after the last line, before an entry that is still open is ended. */
  finish?(): void;
}

/** Hears from a scanner what the current line is. A line that it hears nothing of is skipped. */
export interface EntrySink {
  /** Whether an entry has begun and not ended. */
  readonly isOpen: boolean;
  /** This line begins an entry, and ends any open one before it. */
  begin(): void;
  /** The open entry reaches through this line, taking in any skipped lines before it. */
  include(): void;
  /** This line is left out of the open entry's text, even if the entry goes on after it. */
  omit(): void;
  /** The open entry is complete. */
  end(): void;
  /** Sets the open entry's key: a string, or (faster) a span of bytes. */
  key(key: string | Uint8Array, start?: number, end?: number): void;
  /** Gives the open entry one more key, in a secondary namespace such as `ACC`. */
  secondaryKey(namespace: string, key: string | Uint8Array, start?: number, end?: number): void;
  /** Stops with a `FormatError` that names the file, the line (by default this one) and the entry. */
  fail(cause: string, line?: number): never;
  /** Reports a warning with the same place, and goes on. */
  warn(code: string, cause: string): void;
}

export type { SequenceRecord };

/** What `Scan` needs of that which cuts its input into lines, or into tags. */
export type Splitter = Pick<
  LineSplitter,
  | "bytes"
  | "restart"
  | "makeRoom"
  | "split"
  | "splitRest"
  | "release"
  | "number"
  | "offset"
  | "endOffset"
  | "unfinishedOffset"
>;

/** What the built-in interpreters may say beyond the public interface. */
export interface Format<Parsed = unknown> extends Omit<FormatInterpreter<Parsed>, "createScanner"> {
  createScanner(entries: EntrySink, context: ScanContext): EntryScanner<LineSplitter>;
  /** The name in messages. */
  readonly title?: string;
  /** What to say of an entry that has no key. */
  readonly keyless?: string;
  /** The name in `config.dat`, where it differs. */
  readonly obdaName?: string;
  /** The scanner looks only at the beginning of a line, so long lines need not be kept. */
  readonly clipsLines?: boolean;
  /** Whether an entry's own bytes, and the byte after them, show that it is whole. */
  readonly selfContained?: boolean;
  /** For a format without an end mark: whether an entry that `byte` follows would go on. */
  continuesWith?(byte: number): boolean;
  /** The alphabet for `config.dat`. Default: `dna`. */
  alphabet?(head: string): string;
  /** The cause, if the beginning of the file shows that the options are wrong for it. */
  objectTo?(head: string): string | undefined;
  /** For XML: gives the scanner tags instead of lines, so an entry may begin and end within a line. */
  splitTags?(rules: SplitRules): Splitter;
  /** Fetches the parser, which start-up is spared. To be awaited before `parse` or `parseSequence`. */
  load?(): Promise<void>;
  /** Parses an entry of a sequence format into the record that they all share, or a part of it. */
  parseSequence?(text: string, options?: ParseOptions): NewSequence;
}

export const ACCESSION = "ACC";
/** BioPerl and EMBOSS each know versioned accessions by one name only. */
export const VERSION_NAMESPACES = ["VERSION", "seqvn"] as const;

export const FIELD_NAMESPACES = { gene: "GENE", taxon: "TAXON", keyword: "KEYWORD" } as const;

/** Gathers the optional keys of an entry, and reports each once. */
export class FieldKeys {
  readonly #entries: EntrySink;
  readonly #keys = new Map<string, Set<string>>();

  private constructor(entries: EntrySink, fields: string[]) {
    this.#entries = entries;
    for (const field of fields) this.#keys.set(field, new Set());
  }

  /** None if the pass asks for no such keys. */
  static for(entries: EntrySink, { fields = [] }: ScanContext): FieldKeys | undefined {
    const wanted = fields.filter((field) => Object.hasOwn(FIELD_NAMESPACES, field));
    return wanted.length > 0 ? new FieldKeys(entries, wanted) : undefined;
  }

  add(field: keyof typeof FIELD_NAMESPACES, key: string): void {
    if (key) this.#keys.get(field)?.add(key.replace(/[\t\n\r]\s*/g, " "));
  }

  /** The INSDC formats have genes and taxa in their features. */
  addQualifier(name: string, value: string): void {
    if (name === "gene") this.add("gene", value);
    else if (name === "db_xref" && value.startsWith("taxon:")) this.add("taxon", value.slice(6));
  }

  report(): void {
    for (const [field, keys] of this.#keys) {
      for (const key of keys) this.#entries.secondaryKey(FIELD_NAMESPACES[field as "gene"], key);
      keys.clear();
    }
  }
}
