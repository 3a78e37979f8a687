import { yieldToEvents } from "../core/options.ts";
import { fastqFor, type ReadSink } from "../formats/fastq/format.ts";
import { checkContent } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import { type Input, type InputOptions, readText } from "../io/input.ts";
import { CHUNK_SIZE, type LineSplitter, MAX_LINE_LENGTH } from "../io/lines.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { growMemory } from "../kernels/kernel.ts";
import {
  BASES,
  createReadKernel,
  FATE,
  LENGTH,
  type ReadKernel,
  ROW,
  SCORES,
  TITLE,
  TITLE_LENGTH,
} from "../kernels/reads.ts";
import { doubtAbout, type Scale } from "./encodings.ts";

/** The shortest record is an "@" and a "+" line; a few may be left from the chunk before. */
const MOST_ROWS = CHUNK_SIZE / 4 + 8;
// The kernel's memory: the table, line ends on their way into it, the text, and then the output.
const ENDS = MOST_ROWS * ROW * 4, TEXT = ENDS + 4 * CHUNK_SIZE + 64;
const SLACK = 64;

/**
 * The next reads of a FASTQ input, validated by its interpreter and laid out for the kernels.
 * Row `i` of `rows`, for `i` from `first` on, says where a read's parts are in `bytes`.
 */
export class ReadQueue implements ReadSink, AsyncDisposable {
  readonly kernel: ReadKernel = createReadKernel();
  readonly path: string;
  bytes!: Uint8Array;
  rows!: Int32Array;
  first = 0;
  /** Reads dropped from the queue so far. */
  taken = 0;
  readonly #scale: Scale;
  readonly #options: InputOptions;
  readonly #chunks: AsyncGenerator<Uint8Array>;
  #chunk: Uint8Array = new Uint8Array(0);
  #scan?: Scan;
  #ended = false;
  /** The row after the last whole read. It is that of a read whose lines are still coming. */
  #end = 0;
  #isPartial = false;
  #used = TEXT;

  constructor(input: Input, path: string, scale: Scale, options: InputOptions) {
    this.path = path;
    this.#scale = scale;
    this.#options = options;
    this.#chunks = readText(input, path, options);
    this.#reserve(2 * CHUNK_SIZE);
  }

  get count(): number {
    return this.#end - this.first;
  }

  /** The address of the first read's row. */
  get address(): number {
    return this.first * ROW * 4;
  }

  /** Free memory, at least as large as all the reads. */
  get spare(): number {
    return this.#used + SLACK;
  }

  /** Reads on until there are `least` reads, or the input ends. */
  async fill(least = 1): Promise<void> {
    const isFirst = this.#scan === undefined;
    while (this.count < least && !this.#ended) {
      await yieldToEvents(this.#options.signal);
      this.#compact();
      if (this.#chunk.length === 0) {
        const next = await this.#chunks.next();
        this.#ended = next.done === true;
        this.#chunk = next.value ?? this.#chunk;
      }
      this.#scan ??= this.#startScan();
      this.#scan.feed(this.#chunk.subarray(0, CHUNK_SIZE));
      this.#chunk = this.#chunk.subarray(CHUNK_SIZE);
      if (this.#ended) this.#scan.finish();
    }
    if (isFirst) this.#checkEncoding();
  }

  /** The first `count` reads that have this fate, as FASTQ text that lasts until the next call. */
  text(count: number, fate: number): Uint8Array {
    return this.bytes.subarray(
      this.spare,
      this.kernel.write(this.address, count, fate, this.spare),
    );
  }

  drop(count: number): void {
    this.first += count;
    this.taken += count;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#scan?.[Symbol.dispose]();
    await this.#chunks.return(undefined);
  }

  plainReads(lines: LineSplitter, count: number): void {
    const { start, ends } = lines.ahead(4 * count), at = this.#used;
    this.#append(lines.bytes, start, ends[ends.length - 1] + 1);
    this.rows.set(ends, ENDS / 4);
    this.kernel.tabulate(at, ENDS, at - start, count, this.#end * ROW * 4);
    this.#end += count;
  }

  title(bytes: Uint8Array, start: number, end: number): void {
    const row = this.#end * ROW, at = this.#used;
    this.#append(bytes, start, end);
    this.rows.fill(this.#used, row, row + ROW);
    this.rows[row + TITLE] = at;
    this.rows[row + TITLE_LENGTH] = end - start;
    this.rows[row + LENGTH] = 0;
    this.rows[row + FATE] = 1;
    this.#isPartial = true;
  }

  bases(bytes: Uint8Array, start: number, end: number): void {
    const row = this.#end * ROW;
    if (this.rows[row + LENGTH] + end - start > MAX_LINE_LENGTH) {
      this.#scan!.fail(`the read is over ${MAX_LINE_LENGTH >> 20} Mi bases long`);
    }
    this.#append(bytes, start, end);
    this.rows[row + LENGTH] += end - start;
    this.rows[row + SCORES] = this.#used;
  }

  scores(bytes: Uint8Array, start: number, end: number): void {
    this.#append(bytes, start, end);
  }

  endRead(): void {
    this.#end++;
    this.#isPartial = false;
  }

  #startScan(): Scan {
    const format = fastqFor(this, this.#scale), { onWarning } = this.#options;
    checkContent(format, this.path, headText(this.#chunk.subarray(0, HEAD_SIZE)));
    return new Scan(format, { path: this.path, onEntry() {}, onWarning });
  }

  #append(bytes: Uint8Array, start: number, end: number): void {
    this.#reserve(end - start);
    this.bytes.set(bytes.subarray(start, end), this.#used);
    this.#used += end - start;
  }

  /** Written reads have up to five bytes more than their parts: line ends and "+". */
  #reserve(more: number): void {
    const needed = TEXT + 2 * (this.#used + more - TEXT + SLACK) + 5 * MOST_ROWS;
    if (needed <= this.bytes?.length) return;
    growMemory(this.kernel.memory, Math.min(2 ** 31 - 1, 1.5 * needed));
    this.bytes = new Uint8Array(this.kernel.memory.buffer);
    this.rows = new Int32Array(this.bytes.buffer);
  }

  /** Moves the reads that are left, whole or not, to the front. */
  #compact(): void {
    if (this.first === 0) return;
    const rows = this.rows, left = this.count + Number(this.#isPartial);
    const from = left > 0 ? rows[this.first * ROW + TITLE] : this.#used, shift = from - TEXT;
    this.bytes.copyWithin(TEXT, from, this.#used);
    rows.copyWithin(0, this.first * ROW, (this.first + left) * ROW);
    for (let row = 0; row < left * ROW; row += ROW) {
      for (const field of [TITLE, BASES, SCORES]) rows[row + field] -= shift;
    }
    this.#used -= shift;
    this.#end -= this.first;
    this.first = 0;
  }

  #checkEncoding(): void {
    let least = 255, most = 0;
    for (let row = 0; row < this.#end * ROW && least >= 59; row += ROW) {
      const start = this.rows[row + SCORES];
      for (const score of this.bytes.subarray(start, start + this.rows[row + LENGTH])) {
        least = Math.min(least, score);
        most = Math.max(most, score);
      }
    }
    const doubt = doubtAbout(this.#scale, least, most, this.path);
    if (doubt) this.#options.onWarning?.(doubt);
  }
}
