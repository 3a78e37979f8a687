import { FormatError, quote } from "../../obda/errors.ts";
import type { TaskOptions } from "../../obda/options.ts";
import type { Batch } from "../bam/batch.ts";
import { type AlignmentHeader, MAX_POSITION } from "../bam/header.ts";
import { BgzfOutput } from "../io/compress/bgzf_output.ts";
import { loadCodec } from "../io/compress/codec.ts";
import { openOutput, openRawOutput, type Output } from "../io/output.ts";

export type AlignmentFormat = "sam" | "bam";

/** The format that a file's name stands for. */
export function formatNamed(path: string): AlignmentFormat | undefined {
  return /\.bam$/i.test(path) ? "bam" : /\.sam(\.b?gz)?$/i.test(path) ? "sam" : undefined;
}

/** Writes SAM or BAM. Disposing of it without `finish` leaves a file as it was. */
export class AlignmentWriter {
  readonly #output: Output;
  readonly #isBam: boolean;
  #references = 0;

  private constructor(output: Output, isBam: boolean) {
    this.#output = output;
    this.#isBam = isBam;
  }

  static async open(
    path: string,
    format: AlignmentFormat,
    options: TaskOptions,
  ): Promise<AlignmentWriter> {
    if (format === "sam") return new AlignmentWriter(await openOutput(path, options), false);
    const codec = await loadCodec();
    return new AlignmentWriter(new BgzfOutput(openRawOutput(path, options), codec, options), true);
  }

  /** BAM must have one; SAM need not. */
  async writeHeader(header: AlignmentHeader): Promise<void> {
    const long = this.#isBam && header.references.find(({ length }) => length > MAX_POSITION);
    if (long) {
      throw new FormatError(
        `Cannot write BAM: ${quote(long.name)} is over ${MAX_POSITION} bases long`,
      );
    }
    this.#references = header.references.length;
    await this.#output.write(this.#isBam ? header.completed().toBam() : header.text);
  }

  async write(batch: Batch): Promise<void> {
    const late = this.#isBam && batch.header.references[this.#references];
    if (late) {
      throw new FormatError(
        `Cannot write BAM from a stream in which no @SQ line declares ${quote(late.name)}. ` +
          'Give a file instead, or use "flatdex sort"',
      );
    }
    for (const bytes of this.#isBam ? batch.records() : batch.text()) {
      await this.#output.write(bytes);
    }
  }

  finish(): Promise<void> {
    return this.#output.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#output[Symbol.asyncDispose]();
  }
}
