// Turns records into the text of one format.
import { ArgumentError, quote } from "../core/errors.ts";
import {
  checkOptions,
  checkValue,
  type Rule,
  type TaskOptions,
  yieldToEvents,
} from "../core/options.ts";
import { HEADER_PARTS, type HeaderParts } from "../formats/fasta/writer.ts";
import type { WriteStyle } from "../formats/interpreter.ts";
import { cannotWrite, describeByte } from "../formats/parse_entry.ts";
import {
  completed,
  type NewSequence,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";
import { NAMESPACE_RULE } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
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
}

export const STYLE_RULES: Record<keyof StyleOptions, Rule> = {
  lineWidth: ["a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  namespace: NAMESPACE_RULE,
  header: ["an object", (value) => typeof value === "object" && value !== null],
};

/** Texts are joined up to this many characters before they are given out. */
export const PIECE_LENGTH = 1 << 16;

export class RecordWriter {
  readonly format: Writer;
  readonly style: WriteStyle;
  readonly #options: StyleOptions & TaskOptions;

  /** Refuses options that the format cannot follow. */
  constructor(format: Writer, options: StyleOptions & TaskOptions) {
    const { lineWidth = 80, header, namespace } = options;
    const { name, writing: { leastWidth = 0, options: taken = [] } = {} } = format;
    if (header) {
      checkOptions(header, Object.fromEntries(HEADER_PARTS.map((part) => [part, "boolean"])));
      if (!taken.includes("header")) {
        throw new ArgumentError(
          `Header parts are for fasta and fastq, not for ${name}, to which --show and --hide (header) do not apply`,
        );
      }
    }
    if (lineWidth < leastWidth) {
      throw new ArgumentError(
        `The line width of ${name} must be ${leastWidth} or more, not ${lineWidth}`,
      );
    }
    this.format = format;
    this.style = {
      lineWidth,
      header: namespace === undefined ? header : { namespace: true, ...header },
    };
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

  /** The text of the records, in pieces. */
  async *texts(
    records: Iterable<NewSequence> | AsyncIterable<NewSequence>,
  ): AsyncGenerator<string> {
    await this.format.loadWriter?.();
    let text = "";
    for await (const batch of batchesOf(records)) {
      for (const record of batch) {
        text += this.#textOf(record);
        if (text.length < PIECE_LENGTH) continue;
        yield text;
        text = "";
        await yieldToEvents(this.#options.signal);
      }
    }
    if (text) yield text;
  }

  #textOf(given: NewSequence): string {
    try {
      const record = this.#completed(given);
      this.#check(record);
      return this.format.write!(record, this.style);
    } catch (error) {
      if (error instanceof RangeError) {
        throw cannotWrite(given, this.format.name, "it is too large for a string");
      }
      if (!(error instanceof TypeError)) throw error;
      throw new ArgumentError(
        `Cannot write ${quote(given.name)}: a field is of the wrong kind (${error.message})`,
        {},
        { cause: error },
      );
    }
  }

  #completed(given: NewSequence): SequenceRecord {
    checkValue("A record's name", given?.name, "string");
    checkValue("A record's sequence", given.sequence, "string");
    const record = completed(given), { namespace } = this.#options;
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

async function* batchesOf<T>(records: Iterable<T> | AsyncIterable<T>): AsyncGenerator<Iterable<T>> {
  if (records instanceof RecordStream) yield* records.batches();
  else if (Symbol.iterator in records) yield records;
  else for await (const record of records) yield [record];
}

/** Encodes text through one buffer, since fresh memory costs more than the encoding. */
export async function writePieces(
  pieces: AsyncIterable<string | Uint8Array>,
  output: { write(bytes: Uint8Array): Promise<void> },
): Promise<void> {
  const buffer = new Uint8Array(8 * PIECE_LENGTH), encoder = new TextEncoder();
  for await (const piece of pieces) {
    if (typeof piece !== "string") {
      await output.write(piece);
      continue;
    }
    for (let at = 0; at < piece.length;) {
      const { read, written } = encoder.encodeInto(at === 0 ? piece : piece.slice(at), buffer);
      await output.write(buffer.subarray(0, written));
      at += read;
    }
  }
}
