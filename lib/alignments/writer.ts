import { ArgumentError, FormatError, quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { isCompressedName } from "../core/output_names.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { encodeBamHeader } from "../formats/bam/binary_header.ts";
import { BAI_LIMIT } from "../formats/bam/bins.ts";
import { type AlignmentHeader, MAX_POSITION } from "../formats/bam/header.ts";
import { openRawOutput, type Output } from "../io/output.ts";
import type { OutputPlan } from "./output_plan.ts";

export async function openBgzf(
  path: string,
  task: TaskOptions,
  { level, indexPath }: Partial<OutputPlan> = {},
): Promise<Output> {
  const { BgzfOutput } = await import("../io/compress/bgzf_output.ts");
  const codec = await (await import("../io/compress/codec.ts")).loadCodec();
  const indexing = indexPath === undefined ? undefined : await import("./index/indexed_output.ts");
  const file = openRawOutput(path, task);
  const target = indexing ? new indexing.IndexedOutput(file, path, indexPath!, task) : file;
  return new BgzfOutput(target, codec, { threads: task.threads, level });
}

/** Writes SAM or BAM. Disposing of it without `finish` leaves a file as it was. */
export class AlignmentWriter {
  readonly #output: Output;
  readonly #plan: OutputPlan;
  /** What the header gave as the lengths of the references that no @SQ line had declared. */
  #lengths: number[] = [];

  private constructor(output: Output, plan: OutputPlan) {
    this.#output = output;
    this.#plan = plan;
  }

  static async open(plan: OutputPlan, task: TaskOptions): Promise<AlignmentWriter> {
    const { path, isBam } = plan, isPlain = !isBam && !isCompressedName(path);
    const output = isPlain ? openRawOutput(path, task) : await openBgzf(path, task, plan);
    return new AlignmentWriter(output, plan);
  }

  /** BAM must have one; SAM need not. */
  async writeHeader(header: AlignmentHeader): Promise<void> {
    const { isBam, indexPath = "" } = this.#plan, { lengths } = header.table;
    if (!isBam) return await this.#output.write(header.text);
    const long = lengths.findIndex((length) => length > MAX_POSITION);
    if (long >= 0) {
      const name = quote(header.nameOf(long));
      throw new FormatError(`Cannot write BAM: ${name} is over ${MAX_POSITION} bases long`);
    }
    if (/\.bai$/i.test(indexPath) && lengths.some((length) => length > BAI_LIMIT)) {
      throw new ArgumentError(`Cannot write ${indexPath}: references this long need a .csi`);
    }
    this.#lengths = lengths.slice(header.declared);
    await this.#output.write(encodeBamHeader(header.completed()));
  }

  async write(batch: Batch): Promise<void> {
    const { isBam } = this.#plan;
    if (isBam) this.#checkDeclared(batch.header);
    for (const bytes of isBam ? batch.records() : batch.text()) await this.#output.write(bytes);
  }

  async finish(): Promise<void> {
    await this.#output.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#output[Symbol.asyncDispose]();
  }

  #checkDeclared(header: AlignmentHeader): void {
    for (let id = header.declared; id < header.count; id++) {
      if (header.lengthOf(id) <= this.#lengths[id - header.declared]) continue;
      throw new FormatError(
        `Cannot write BAM in one pass, since no @SQ line declares ${quote(header.nameOf(id))}. ` +
          'Add one, or use "flatdex sort", which does',
      );
    }
  }
}
