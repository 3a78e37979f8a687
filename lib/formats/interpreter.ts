import type { Lines, LineSplitter, SplitRules } from "../io/lines.ts";
import type { EntryShape } from "../io/list_keys.ts";
import type { HeaderParts } from "./fasta/writer.ts";
import type { Shortcut, WrittenText } from "./shortcut.ts";
import type { TextSettings } from "./text_options.ts";
import type {
  NewSequence,
  ParseOptions,
  RecordParts,
  SequenceRecord,
} from "./shared/record/types.ts";

/**
 * Teaches flatdex a format: how to recognise it, where its entries and keys are, and what an entry
 * means. Pass one as any `format` option, or to `registerFormat`. Only these four members are read;
 * `defineFormat` takes more.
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

/** What {@link defineFormat} takes and gives. No function of it may be async. */
export interface FormatDefinition<Parsed = unknown> extends FormatInterpreter<Parsed> {
  /** The name in messages. Default: `name`. */
  readonly title?: string;
  /** File name extensions, without the dot, that choose this format for an output. */
  readonly extensions?: readonly string[];
  /**
   * The optional keys that the scanner reports when its context asks for them. Asking an index for
   * any other is refused. Default: none.
   */
  readonly fields?: readonly string[];
  /**
   * Lets a large file be scanned in parts. `bytes` begin anywhere in it, even within a line. Gives the
   * first position in them from which a new scanner can go on, as at an entry's start, or else -1.
   */
  findEntryStart?(bytes: Uint8Array): number;
  /**
   * Makes one entry, given as to `parse`, into the record that all sequence formats share. Whatever
   * it leaves out counts as empty. `parts` says what the caller has no use for.
   */
  toSequence?(text: string, parts?: RecordParts): NewSequence;
  /** The text of one record. `lineWidth` is the caller's, or else 80; 0 means no wrapping. */
  write?(record: SequenceRecord, options: { readonly lineWidth: number }): string;
  /** What a written file has before its first record. */
  readonly opening?: string;
  /** What it has after its last. */
  readonly closing?: string;
}

/** What a scanner needs to know about its pass. */
export interface ScanContext {
  /** False when the lines come from within a file, where no header can be. */
  readonly fromStart: boolean;
  /** The optional keys that an index asks for, such as `gene`, `taxon` and `keyword`. */
  readonly fields?: readonly string[];
  /** True when the pass makes no use of keys, so that a scanner may spare finding them. */
  readonly keysUnused?: boolean;
}

/** Finds entries. It keeps its own state between chunks. */
export interface EntryScanner<Cursor = Lines> {
  /** Calls `lines.next()` until it gives false, and reports to the sink. It must not be async. */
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
  /** The open entry turns out to be none, and is forgotten. */
  discard(): void;
  /** Sets the open entry's key: a string, or (faster) a span of bytes. */
  key(key: string | Uint8Array, start?: number, end?: number): void;
  /** Gives the open entry one more key, in a secondary namespace such as `ACC`. */
  secondaryKey(namespace: string, key: string | Uint8Array, start?: number, end?: number): void;
  /** Stops with a `FormatError` that names the file, the line (by default this one) and the entry. */
  fail(cause: string, line?: number): never;
  /** Reports a warning with the same place, and goes on. */
  warn(code: string, cause: string): void;
}

/** A sink that may take the entries straight ahead all at once. The scanner never sees their lines. */
export interface RunSink extends EntrySink {
  /** To be called where the next line is the first of an entry, or may be. */
  takeRun?(lines: LineSplitter): void;
  /** May take the first of the next `most` entries whole, if they have this shape. Says how many. */
  takeKeyed?(lines: LineSplitter, most: number, shape: EntryShape): number;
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

/** A format as flatdex's own code sees it. Ask it what it can do; never test its name. */
export interface Format<Parsed = unknown> extends FormatDefinition<Parsed>, Traits {
  createScanner(entries: EntrySink, context: ScanContext): EntryScanner<LineSplitter>;
  toSequence?(text: string, parts?: ParseOptions): NewSequence;
  write?(record: SequenceRecord, style: WriteStyle): string;
}

/** How records are to be written. A format lists in `writing.options` what it takes beyond the width. */
export interface WriteStyle {
  readonly lineWidth: number;
  readonly header?: HeaderParts;
  readonly headerStyle?: "uniprot";
  readonly featureStyle?: "current" | "old";
}

/** A header line and residues, as in FASTA, or those and qualities, as in FASTQ. */
export type PlainText = "residues" | "qualities";

/** What a format's writer can take. */
export interface WriteLimits {
  /** The members of `WriteStyle` that it follows, beyond `lineWidth`. */
  readonly options?: readonly (keyof WriteStyle)[];
  /** Which of the two texts that the kernels write it is. */
  readonly plainText?: PlainText;
  readonly leastWidth?: number;
  /** Matches a character that a sequence cannot hold. With it, a name must also be one word. */
  readonly notResidue?: RegExp;
  /** The format has no way to state a length without the residues. */
  readonly needsResidues?: boolean;
}

/** What a built-in format may say beyond its definition. */
export interface Traits {
  /** It is a user's, whatever its name, and so cannot be found by name on another thread. */
  readonly isPlugIn?: true;
  /** Fetches the parser. To be awaited before `parse`, `toSequence` and `toRead`. */
  load?(): Promise<void>;
  /** Fetches the writer. To be awaited before `write`. */
  loadWriter?(): Promise<void>;
  readonly writing?: WriteLimits;
  /** Takes the place of `write` for a format whose text of one record may be too long for a string. */
  writeInPieces?(record: SequenceRecord, style: WriteStyle): Iterable<string>;
  /** For a format that can hold an entry of any other, as that one's `parse` gives it. */
  writeParsed?(entry: unknown): string;
  /** Fetches a way to write its usual entries in a format of `writing.plainText` without records. */
  loadCopier?(text: PlainText, lineWidth: number): Promise<Shortcut<WrittenText> | undefined>;

  /** For a format that takes `TextFormatOptions`: itself with those settings. */
  withSettings?(settings: TextSettings): Format;
  /** The cause, if the beginning of the file shows that the options are wrong for it. */
  objectTo?(head: string): string | undefined;
  /** Another format, whose files this one's scanner reads as well. */
  readonly alsoReads?: string;
  /** What to say of an entry that has no key. */
  readonly keyless?: string;
  /** An entry need not have a key. */
  readonly keysOptional?: boolean;
  /** The scanner looks only at the beginning of a line, so long lines need not be kept. */
  readonly clipsLines?: boolean;
  /** For XML: gives the scanner tags instead of lines, so an entry may begin and end within a line. */
  splitTags?(rules: SplitRules): Splitter;
  /** Whether an entry's own bytes, and the byte after them, show that it is whole. */
  readonly selfContained?: boolean;
  /** For a format without an end mark: whether an entry that `byte` follows would go on. */
  continuesWith?(byte: number): boolean;

  /** For a format that holds reads: an entry as one. `header` is its key; SAM's `*` is empty text. */
  toRead?(text: string): { header: string; sequence: string; quality?: string };
  /** Its scanner can feed a `ReadQueue`, and so the trimming, filtering and summary kernels. */
  readonly feedsReadKernels?: boolean;
  /** Its entries are SAM records under a SAM header. */
  readonly holdsAlignments?: boolean;
  /** Its entries are rows of a table with fixed columns, which `parse` makes objects of. */
  readonly holdsAnnotations?: boolean;

  /** An entry is a header line, which has all its keys, and residues. */
  readonly hasHeaderLine?: boolean;
  /** An `idFormat` rule can make its ids. */
  readonly takesIdFormat?: boolean;
  /** BioPerl and BioJava find its accessions and versions by the same rule as its scanner. */
  readonly hasPeerKeys?: boolean;
  /** The name in `config.dat`, where it differs. */
  readonly obdaName?: string;
  /** The name in an EMBOSS database definition. Only a format with one fits EMBOSS's layouts. */
  readonly embossName?: string;
  /** BioJava's tab layout can index it. */
  readonly fitsTabLayout?: boolean;
  /** The alphabet for `config.dat`. Default: `dna`. */
  alphabet?(head: string): string;
}

/** What the annotated formats cannot hold in a sequence. */
export const NOT_A_LETTER_CODE: RegExp = /[^A-Za-z*.=?~-]/;

export const ACCESSION = "ACC";
/** BioPerl and EMBOSS each know versioned accessions by one name only. */
export const VERSION_NAMESPACES = ["VERSION", "seqvn"] as const;
