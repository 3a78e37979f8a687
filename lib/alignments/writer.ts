import { FormatError, quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { type AlignmentHeader, MAX_POSITION } from "../formats/bam/header.ts";
import { formatNameOfPath } from "../formats/extensions.ts";
import { BgzfOutput } from "../io/compress/bgzf_output.ts";
import { loadCodec } from "../io/compress/codec.ts";
import { openOutput, openRawOutput, type Output } from "../io/output.ts";

export type AlignmentFormat = "sam" | "bam";

/** The format that is asked for, or else the one that the file's name stands for. */
export function formatFor(
  path: string,
  given: string | undefined,
  fallback: AlignmentFormat,
): AlignmentFormat {
  if (given !== undefined) return given.toLowerCase() as AlignmentFormat;
  const named = formatNameOfPath(path);
  return named === "sam" || named === "bam" ? named : fallback;
}

/** Writes SAM or BAM. Disposing of it without `finish` leaves a file as it was. */
export class AlignmentWriter {
  readonly #output: Output;
  readonly #isBam: boolean;
  /** What the header gave as the lengths of the references that no @SQ line had declared. */
  #lengths: number[] = [];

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
    this.#lengths = header.references.slice(header.declared).map(({ length }) => length);
    await this.#output.write(this.#isBam ? header.completed().toBam() : header.text);
  }

  async write(batch: Batch): Promise<void> {
    const { references, declared } = batch.header;
    const late = this.#isBam &&
      references.slice(declared).find(({ length }, i) => !(length <= this.#lengths[i]));
    if (late) {
      throw new FormatError(
        `Cannot write BAM in one pass, since no @SQ line declares ${quote(late.name)}. ` +
          'Add one, or use "flatdex sort", which does',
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
