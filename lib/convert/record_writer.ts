// Turns records into the text of one format.
import { ArgumentError, quote } from "../core/errors.ts";
import {
  checkOptions,
  oneOf,
  type Rule,
  type TaskOptions,
  yieldToEvents,
} from "../core/options.ts";
import { fastaText } from "../formats/fasta/format.ts";
import { HEADER_PARTS, type HeaderParts } from "../formats/fasta/writer.ts";
import { fastqText } from "../formats/fastq/format.ts";
import { qualityFault } from "../formats/fastq/writer.ts";
import type { PlainText, SequenceRecord, WriteStyle } from "../formats/interpreter.ts";
import { cannotWrite, describeByte } from "../formats/parse_entry.ts";
import { namesOfFormats } from "../formats/registry.ts";
import { oneLine } from "../formats/shared/flatfile/wrap.ts";
import { WrittenText } from "../formats/shortcut.ts";
import { NAMESPACE_RULE } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import {
  type HeadedRecord,
  isHeaded,
  nameIn,
  toSequenceRecord,
  type WritableRecord,
} from "./any_record.ts";
import { PIECE_LENGTH } from "./write_pieces.ts";
import { LINE_WIDTH } from "./write_sequences.ts";
import type { Writer } from "./writers.ts";

/** How records are written. */
export interface StyleOptions {
  /**
   * Residues in a line of FASTA, or 0 for all; characters in a line of UniProt, GenBank and EMBL,
   * from 40. XML and JSON are not wrapped. Default: 80.
   */
  lineWidth?: number;
  /** Overrides the records' namespace. */
  namespace?: string;
  /**
   * FASTA and FASTQ: which parts a header shows. Naming any part of the first word, or a
   * `namespace`, builds the word from all parts that are not false. Default: the header as it was read.
   */
  header?: HeaderParts;
  /** FASTA and FASTQ: `uniprot` builds the header of UniProt's own FASTA files, with `OS=` and `GN=`. */
  headerStyle?: "uniprot";
  /** UniProt text: the layout of FT lines. BioJava 1.9 needs `old`, of before 2019_11. Default: `current`. */
  featureStyle?: "current" | "old";
}

export const STYLE_RULES: Record<keyof StyleOptions, Rule> = {
  lineWidth: LINE_WIDTH,
  namespace: NAMESPACE_RULE,
  header: ["an object", (value) => typeof value === "object" && value !== null],
  headerStyle: oneOf("uniprot"),
  featureStyle: oneOf("current", "old"),
};

export type Items<T> = Iterable<T> | AsyncIterable<T>;

/** The options that only some formats take, as messages call them. */
const SPECIAL_OPTIONS = {
  header: "Header parts (--show, --hide) are",
  headerStyle: "--header-style (headerStyle) is",
  featureStyle: "--feature-style (featureStyle) is",
};

export class RecordWriter {
  readonly format: Writer;
  readonly style: WriteStyle;
  /** Set if the format is FASTA or FASTQ and headers stay as they are, so that no record is needed. */
  readonly plainText?: PlainText;
  readonly #options: StyleOptions & TaskOptions;

  /** Refuses options that the format cannot follow. */
  constructor(format: Writer, options: StyleOptions & TaskOptions) {
    const { lineWidth = 80, namespace, headerStyle, featureStyle } = options;
    const { name, writing: { leastWidth = 0, plainText } = {} } = format;
    for (const [option, subject] of Object.entries(SPECIAL_OPTIONS)) {
      const takes = ({ writing }: Writer) => writing?.options?.includes(option as keyof WriteStyle);
      if (options[option as keyof StyleOptions] === undefined || takes(format)) continue;
      const takers = namesOfFormats(takes).replace(/, (?=[^,]*$)/, " and ");
      throw new ArgumentError(`${subject} for ${takers}, not for ${name}`);
    }
    checkOptions(
      options.header ?? {},
      Object.fromEntries(HEADER_PARTS.map((part) => [part, "boolean"])),
    );
    if (headerStyle && options.header) {
      throw new ArgumentError(
        "--header-style (headerStyle) and header parts (--show, --hide) exclude each other",
      );
    }
    if (lineWidth < leastWidth) {
      throw new ArgumentError(
        `The line width of ${name} must be ${leastWidth} or more, not ${lineWidth}`,
      );
    }
    const header = namespace === undefined
      ? options.header
      : { namespace: true, ...options.header };
    this.format = format;
    this.style = {
      lineWidth,
      header,
      headerStyle: headerStyle?.toLowerCase() as typeof headerStyle,
      featureStyle: featureStyle?.toLowerCase() as typeof featureStyle,
    };
    this.plainText = header || headerStyle ? undefined : plainText;
    this.#options = options;
  }

  /** A whole file: `body` between the format's opening and closing. */
  async *file<Piece>(body: AsyncIterable<Piece>): AsyncGenerator<Piece | string> {
    // The opening waits, so that an input that cannot be read prints nothing.
    let { opening } = this.format;
    for await (const piece of body) {
      if (opening) yield opening;
      opening = undefined;
      yield piece;
    }
    this.#options.signal?.throwIfAborted();
    const rest = (opening ?? "") + (this.format.closing ?? "");
    if (rest) yield rest;
  }

  /** The text of the records, in pieces. Bytes come only for what has been written already. */
  texts(records: Items<WritableRecord>): AsyncGenerator<string>;
  texts(records: Items<WritableRecord | WrittenText>): AsyncGenerator<string | Uint8Array>;
  async *texts(records: Items<WritableRecord | WrittenText>): AsyncGenerator<string | Uint8Array> {
    await this.format.loadWriter?.();
    let text = "";
    for await (const batch of batchesOf(records)) {
      for (const record of batch) {
        if (record instanceof WrittenText) {
          if (text) yield text;
          text = "";
          for (const piece of record.pieces) {
            yield piece;
            await yieldToEvents(this.#options.signal);
          }
          continue;
        }
        const plain = this.plainText && isHeaded(record) ? this.#plainTextOf(record) : undefined;
        for (const piece of plain === undefined ? this.#piecesOf(record) : [plain]) {
          text += piece;
          if (text.length < PIECE_LENGTH) continue;
          yield text;
          text = "";
          await yieldToEvents(this.#options.signal);
        }
      }
    }
    if (text) yield text;
  }

  /** None for a record that is refused, which the long way round finds the words for. */
  #plainTextOf({ header, sequence, quality }: HeadedRecord): string | undefined {
    if (sequence.length > PIECE_LENGTH || this.format.writing!.notResidue!.test(sequence)) {
      return undefined;
    }
    if (this.plainText === "residues") {
      return fastaText(oneLine(header), sequence, this.style.lineWidth);
    }
    const isSound = typeof quality === "string" && !qualityFault(sequence, quality);
    return isSound ? fastqText(oneLine(header), sequence, quality) : undefined;
  }

  *#piecesOf(given: WritableRecord): Generator<string> {
    const { format, style } = this;
    try {
      const record = this.#completed(given);
      this.#check(record);
      if (format.writeInPieces) yield* format.writeInPieces(record, style);
      else yield format.write!(record, style);
    } catch (error) {
      const name = nameIn(given);
      if (error instanceof RangeError) {
        throw cannotWrite({ name }, format.name, "it is too large for a string");
      }
      if (!(error instanceof TypeError)) throw error;
      throw new ArgumentError(
        `Cannot write ${quote(name)}: a field is of the wrong kind (${error.message})`,
        {},
        { cause: error },
      );
    }
  }

  #completed(given: WritableRecord): SequenceRecord {
    const record = toSequenceRecord(given), { namespace } = this.#options;
    const length = record.sequence.length || record.length;
    if (namespace === undefined && length === record.length) return record;
    return { ...record, namespace: namespace ?? record.namespace, length };
  }

  /** Refuses what would not be read back. */
  #check(record: SequenceRecord): void {
    const { name: format, writing, hasHeaderLine } = this.format, { name, sequence } = record;
    if (!writing?.notResidue) return;
    if ((hasHeaderLine ? /[\0- ]/ : /[\s\p{Cc}]/u).test(name)) {
      throw cannotWrite(record, format, "its name is not one word");
    }
    if (!name && !hasHeaderLine) throw cannotWrite(record, format, "it has no name");
    if (writing.needsResidues && !sequence && record.length > 0) {
      const cause = `it declares ${record.length} residues and holds none`;
      const message = `${quote(name)} is written empty: ${cause}`;
      this.#options.onWarning?.({ code: "no-residues", message, record: name });
    }
    const wrong = sequence.search(writing.notResidue);
    if (wrong < 0) return;
    throw cannotWrite(
      record,
      format,
      `its sequence has ${describeByte(sequence.charCodeAt(wrong))}`,
    );
  }
}

async function* batchesOf<T>(records: Items<T>): AsyncGenerator<Iterable<T>> {
  if (records instanceof RecordStream) yield* records.batches();
  else if (Symbol.iterator in records) yield records;
  else for await (const record of records) yield [record];
}
