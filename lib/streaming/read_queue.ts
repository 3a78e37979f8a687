import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { fastqFor, type ReadSink } from "../formats/fastq/format.ts";
import { Scan } from "../formats/scan.ts";
import { CHUNK_SIZE, type LineSplitter, MAX_LINE_LENGTH } from "../io/lines.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { LENGTH, ROW, SCORES } from "../kernels/reads.ts";
import { ReadTable } from "../kernels/reads_table.ts";
import { doubtAbout, LOWEST_PLUS_64, type Scale } from "./encodings.ts";
import type { QueueSource } from "./read_queue_source.ts";

/** The shortest record is an "@" and a "+" line; a few may be left from the chunk before. */
const MOST_ROWS = CHUNK_SIZE / 4 + 8;

/** The next reads of a FASTQ input, validated by its scanner and laid out for the kernel. */
export class ReadQueue extends ReadTable implements ReadSink, AsyncDisposable {
  readonly path: string;
  readonly scale: Scale;
  readonly #options: TaskOptions;
  readonly #source: QueueSource;
  #scan?: Scan;
  #ended = false;

  /** Takes over the source. */
  constructor(source: QueueSource, path: string, scale: Scale, options: TaskOptions) {
    super(MOST_ROWS);
    this.path = path;
    this.scale = scale;
    this.#options = options;
    this.#source = source;
    this.kernel.setEncoding(scale.zero, scale.name === "Solexa");
  }

  /** Reads on until there are `least` reads, or the input ends. */
  async fill(least = 1): Promise<void> {
    const isFirst = this.#scan === undefined;
    while (this.count < least && !this.#ended) {
      await yieldToEvents(this.#options.signal);
      this.compact();
      this.#scan ??= await this.#startScan();
      this.#ended = !await this.#source.feed(this.#scan);
      if (this.#ended) this.#scan.finish();
    }
    if (isFirst) this.#checkEncoding();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#scan?.[Symbol.dispose]();
    await this.#source[Symbol.asyncDispose]();
  }

  plainReads(lines: LineSplitter, count: number): void {
    const { start, ends } = lines.ahead(4 * count);
    this.addRecords(lines.bytes, start, ends);
  }

  override bases(bytes: Uint8Array, start: number, end: number): void {
    if (this.partialLength + end - start > MAX_LINE_LENGTH) {
      this.#scan!.fail(`the read is over ${MAX_LINE_LENGTH >> 20} Mi bases long`);
    }
    super.bases(bytes, start, end);
  }

  async #startScan(): Promise<Scan> {
    const format = fastqFor(this, this.scale), { onWarning } = this.#options;
    const head = headText((await this.#source.head()).subarray(0, HEAD_SIZE));
    // The other formats are loaded only to name the one that the input has instead.
    if (!format.detect!(head)) {
      (await import("../formats/registry.ts")).checkContent(format, this.path, head);
    }
    return new Scan(format, { path: this.path, onEntry() {}, onWarning });
  }

  #checkEncoding(): void {
    let least = 255, most = 0;
    for (let row = 0; row < this.count * ROW && least >= LOWEST_PLUS_64; row += ROW) {
      const start = this.rows[row + SCORES];
      for (const score of this.bytes.subarray(start, start + this.rows[row + LENGTH])) {
        least = Math.min(least, score);
        most = Math.max(most, score);
      }
    }
    const doubt = doubtAbout(this.scale, least, most, this.path);
    if (doubt) this.#options.onWarning?.(doubt);
  }
}
