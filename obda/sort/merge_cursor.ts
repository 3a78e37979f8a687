import { RecordCursor } from "./record_cursor.ts";

/**
 * Merges sorted series. Of equal keys, that of the earlier series comes first.
 * The series play a knock-out tournament, so a record costs one comparison for each round.
 */
export class MergeCursor extends RecordCursor {
  /** `undefined` once a series has run out. */
  readonly #series: (RecordCursor | undefined)[];
  /** Who lost each match. Match `m` feeds match `m >> 1`, and series `s` is at `count + s`. */
  readonly #losers: Int32Array;
  #winner = -1;

  constructor(series: readonly RecordCursor[]) {
    super(new Uint8Array(0));
    this.#series = series.map((one) => one.next() ? one : undefined);
    this.#losers = new Int32Array(series.length);
  }

  next(): boolean {
    if (this.#series.length === 0) return false;
    this.#winner = this.#winner < 0 ? this.#play(1) : this.#replay(this.#winner);
    const first = this.#series[this.#winner];
    if (!first) return false;
    this.bytes = first.bytes;
    this.view = first.view;
    this.start = first.start;
    this.keyEnd = first.keyEnd;
    this.end = first.end;
    this.firstTag = first.firstTag;
    return true;
  }

  #play(match: number): number {
    if (match >= this.#series.length) return match - this.#series.length;
    const left = this.#play(2 * match), right = this.#play(2 * match + 1);
    const leftWins = this.#beats(left, right);
    this.#losers[match] = leftWins ? right : left;
    return leftWins ? left : right;
  }

  /** Moves the last winner on, and plays its matches again. */
  #replay(winner: number): number {
    const series = this.#series, losers = this.#losers;
    if (!series[winner]?.next()) series[winner] = undefined;
    for (let match = (series.length + winner) >> 1; match > 0; match >>= 1) {
      const rival = losers[match];
      if (this.#beats(rival, winner)) {
        losers[match] = winner;
        winner = rival;
      }
    }
    return winner;
  }

  #beats(one: number, other: number): boolean {
    const a = this.#series[one], b = this.#series[other];
    if (a === undefined || b === undefined) return a !== undefined;
    return (compareKeys(a, b) || one - other) < 0;
  }
}

function compareKeys(a: RecordCursor, b: RecordCursor): number {
  const aLength = a.keyEnd - a.start, bLength = b.keyEnd - b.start;
  const shared = Math.min(aLength, bLength);
  let i = 0;
  for (; i + 4 <= shared; i += 4) {
    const x = a.view.getUint32(a.start + i), y = b.view.getUint32(b.start + i);
    if (x !== y) return x < y ? -1 : 1;
  }
  for (; i < shared; i++) {
    const difference = a.bytes[a.start + i] - b.bytes[b.start + i];
    if (difference !== 0) return difference;
  }
  return aLength - bLength;
}
