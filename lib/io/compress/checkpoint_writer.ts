import { deflateBlocks, MAX_BLOCK_SIZE } from "./bgzf_block.ts";
import {
  type Checkpoint,
  encodeRows,
  FOOTER_SIZE,
  LONGEST_SPAN,
  ROW_SIZE,
} from "./checkpoint_table.ts";
import { loadCodec } from "./codec.ts";
import type { StreamWatcher } from "./gzip_stream.ts";
import type { DoneJob, Mark, Marking } from "./jobs.ts";

const DEFAULT_SPACING = 1 << 20;
/** Unless a spacing is given, a checkpoint is left out where the table would outgrow this share. */
const LARGEST_SHARE = 0.08;
/**
 * A span must fit in memory, so after this much a checkpoint is kept whatever it costs. Data that
 * repeat a whole window need about 500 KB for it, of which even an incompressible state is under 8%.
 */
const LONGEST_GAP = LONGEST_SPAN / 2;
const STATE_LEVEL = 2;

type Place = Omit<Checkpoint, "state">;

/** Makes the table of checkpoints while a gzip file is inflated, and hands it on piece by piece. */
export class CheckpointWriter implements StreamWatcher {
  readonly #keep: (piece: Uint8Array) => unknown;
  readonly #spacing: number;
  readonly #share: number;
  readonly #rows: Checkpoint[] = [{ data: 0, stored: 0, state: 0, checksum: 0 }];
  readonly #candidates: (Place & { state: Uint8Array })[] = [];
  readonly #block = new Uint8Array(MAX_BLOCK_SIZE);
  #now: Place = { data: 0, stored: 0, checksum: 0 };
  #lastCandidate = this.#now;
  #written = 0;

  /** A piece lasts until what `keep` returns has settled. */
  constructor(keep: (piece: Uint8Array) => unknown, spacing?: number) {
    this.#keep = keep;
    this.#spacing = spacing ?? DEFAULT_SPACING;
    this.#share = spacing === undefined ? LARGEST_SHARE : Infinity;
  }

  /** The length of the data so far. */
  get size(): number {
    return this.#now.data;
  }

  get marking(): Marking {
    const first = this.#lastCandidate.data + this.#spacing - this.#now.data;
    return { first, every: this.#spacing, checksum: this.#now.checksum };
  }

  /** The next job waits for this, so the states are deflated later, by `write`. */
  advance({ result, marks, state }: DoneJob): void {
    for (const mark of marks) this.#propose(this.#placeOf(mark), mark.state);
    const { taken, data, checksum } = result;
    this.#now = this.#placeOf({ taken, given: data.length, checksum: checksum! });
    // Headers, empty members and padding give no data, and so no marks.
    if (this.#now.stored - this.#lastCandidate.stored < LONGEST_GAP / 2) return;
    this.#propose(this.#now, state!.slice());
  }

  /** Writes the states of the checkpoints that have come up. */
  async write(): Promise<void> {
    for (const { state, ...place } of this.#candidates.splice(0)) {
      const length = deflateBlocks(await loadCodec(), state, STATE_LEVEL, this.#block);
      if (!this.#isWorthKeeping(place, length)) continue;
      this.#rows.push({ ...place, state: this.#written });
      this.#written += length;
      await this.#keep(this.#block.subarray(0, length));
    }
  }

  async finish(): Promise<void> {
    await this.write();
    await this.#keep(encodeRows([...this.#rows, { ...this.#now, state: this.#written }]));
  }

  #placeOf({ taken, given, checksum }: Omit<Mark, "state">): Place {
    return { data: this.#now.data + given, stored: this.#now.stored + taken, checksum };
  }

  #propose(place: Place, state: Uint8Array): void {
    this.#lastCandidate = place;
    this.#candidates.push({ ...place, state });
  }

  #isWorthKeeping({ data, stored }: Place, length: number): boolean {
    if (data - this.#rows.at(-1)!.data >= LONGEST_GAP) return true;
    const tableSize = this.#written + length + (this.#rows.length + 2) * ROW_SIZE + FOOTER_SIZE;
    return tableSize <= this.#share * stored;
  }
}
