import { compareBytes, decodeText, SPACE } from "../core/bytes.ts";
import { FormatError, quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { FATE, ROW, TITLE, TITLE_LENGTH } from "../kernels/reads.ts";
import type { Judge } from "./criterion.ts";
import type { ReadQueue } from "../streaming/read_queue.ts";

const KEPT = 1, SINGLETON = 2;
const MOST_NAME_WARNINGS = 5;

type Write = (bytes: Uint8Array) => Promise<void>;

/** One input on its way through, and where its reads go. */
export interface Lane {
  queue: ReadQueue;
  write: Write;
  /** Takes the reads that pass while their mates fail. */
  writeSingletons?: Write;
  /** Reads trimmed, or kept by a filter. The queue counts all. */
  chosen: number;
}

/** Runs one input, an interleaved one, or two mate files to their end. */
export async function processReads(
  lanes: Lane[],
  judge: Judge,
  interleaved: boolean,
  onWarning: TaskOptions["onWarning"],
): Promise<void> {
  const step = interleaved ? 2 : 1, queues = lanes.map(({ queue }) => queue);
  const mates = interleaved || lanes.length > 1
    ? new Mates(queues[0], queues.at(-1)!, onWarning)
    : undefined;
  while (true) {
    for (const queue of queues) await queue.fill(step);
    const available = Math.min(...queues.map((queue) => queue.count)),
      count = available - available % step;
    if (count === 0) return mates?.checkEnded();
    for (const lane of lanes) lane.chosen += judge.apply(lane.queue, count);
    mates?.compareNames(count);
    if (mates && judge.action === "filter") {
      const [first, second] = mates.markSingletons(count);
      lanes[0].chosen -= first;
      lanes.at(-1)!.chosen -= second;
    }
    for (const { queue, write, writeSingletons } of lanes) {
      await write(queue.text(count, KEPT));
      await writeSingletons?.(queue.text(count, SINGLETON));
      queue.drop(count);
    }
  }
}

/** Pairs the reads of two queues by order or, given one queue twice, each read with the next. */
class Mates {
  readonly #a: ReadQueue;
  readonly #b: ReadQueue;
  readonly #step: number;
  readonly #onWarning: TaskOptions["onWarning"];
  #warnings = 0;

  constructor(a: ReadQueue, b: ReadQueue, onWarning: TaskOptions["onWarning"]) {
    this.#a = a;
    this.#b = b;
    this.#step = a === b ? 2 : 1;
    this.#onWarning = onWarning;
  }

  /** Counts, for each side, the passing reads whose mates fail. */
  markSingletons(count: number): [number, number] {
    const a = this.#a, b = this.#b, singletons: [number, number] = [0, 0];
    for (let i = 0; i < count; i += this.#step) {
      const x = (a.first + i) * ROW + FATE, y = (b.first + i + this.#step - 1) * ROW + FATE;
      if (a.rows[x] === b.rows[y]) continue;
      const side = a.rows[x] === KEPT ? 0 : 1;
      (side === 0 ? a : b).rows[side === 0 ? x : y] = SINGLETON;
      singletons[side]++;
    }
    return singletons;
  }

  compareNames(count: number): void {
    const a = this.#a, b = this.#b;
    if (!this.#onWarning) return;
    for (
      let i = 0, j = this.#step - 1;
      i < count && this.#warnings < MOST_NAME_WARNINGS;
      i += this.#step, j += this.#step
    ) {
      const x = nameStart(a, i), xEnd = nameEnd(a, i), y = nameStart(b, j), yEnd = nameEnd(b, j);
      const suffixed = hasMateSuffix(a.bytes, xEnd) && hasMateSuffix(b.bytes, yEnd) ? 1 : 0;
      if (compareBytes(a.bytes, x, xEnd - suffixed, b.bytes, y, yEnd - suffixed) === 0) continue;
      const last = ++this.#warnings === MOST_NAME_WARNINGS ? "; no more of these are reported" : "";
      const message = `Mates have different names: ${describe(a, i)} and ${describe(b, j)}${last}`;
      this.#onWarning({ code: "mate-names", message, path: b.path, record: nameOf(b, j) });
    }
  }

  checkEnded(): void {
    const [longer, other] = this.#a.count > 0 ? [this.#a, this.#b] : [this.#b, this.#a];
    if (longer.count === 0) return;
    const cause = longer === other
      ? "the number of reads is odd"
      : `${other.path} ends after ${other.taken} reads`;
    const place = { path: longer.path, record: nameOf(longer, 0) };
    throw new FormatError(`No mate for ${describe(longer, 0)}: ${cause}`, place);
  }
}

function nameStart({ rows, first }: ReadQueue, i: number): number {
  return rows[(first + i) * ROW + TITLE] + 1;
}

function nameEnd(queue: ReadQueue, i: number): number {
  let at = nameStart(queue, i);
  const end = at - 1 + queue.rows[(queue.first + i) * ROW + TITLE_LENGTH];
  while (at < end && queue.bytes[at] > SPACE) at++;
  return at;
}

/** `/1`, `/2`, `.1` or `.2`. */
function hasMateSuffix(bytes: Uint8Array, end: number): boolean {
  return (bytes[end - 1] === 49 || bytes[end - 1] === 50) && (bytes[end - 2] | 1) === 47;
}

function nameOf(queue: ReadQueue, i: number): string {
  return decodeText(queue.bytes, nameStart(queue, i), nameEnd(queue, i));
}

function describe(queue: ReadQueue, i: number): string {
  return `${quote(nameOf(queue, i))} (record ${queue.taken + i + 1} of ${queue.path})`;
}
