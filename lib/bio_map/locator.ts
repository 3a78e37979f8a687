import { countRecord, emptyStats, type ReferenceStats } from "../alignments/indexed_alignments.ts";
import { Cover } from "../coverage/cover.ts";
import { type Alignment, isMappedRead, stopOf } from "./alignment.ts";
import { lastPassing } from "./numbering.ts";

/** Positions count from 0, and the end is exclusive. */
export interface Search {
  reference: string;
  start: number;
  end: number;
  spliced: boolean;
  /** Whether each `Cover` needs its index. */
  indexed: boolean;
  signal?: AbortSignal;
}

/** Finds an object's reads by place. Reads without a reference are on the one named "". */
export interface Locator {
  /** Visits the mapped reads that reach into a stretch, in any order. Each takes up a position at least. */
  scan(search: Search, visit: (cover: Cover) => void): Promise<void>;
  /** The references that have reads, which may cost less than `stats`. */
  used(): Promise<readonly string[]>;
  stats(): Promise<Map<string, ReferenceStats>>;
}

export function countReads(stats: Map<string, ReferenceStats>, reads: readonly Alignment[]): void {
  for (const read of reads) {
    const { reference = "", start = 0 } = read;
    if (!stats.has(reference)) stats.set(reference, emptyStats());
    countRecord(stats.get(reference)!, start, start && stopOf(read), isMappedRead(read));
  }
}

/** One reference's mapped reads by start. `reaches` has the furthest end up to each. */
interface Track {
  indices: number[];
  ends: number[];
  reaches: number[];
}

export class MemoryLocator implements Locator {
  readonly #reads: readonly Alignment[];
  #used?: readonly string[];
  #tracks?: Map<string, Track>;
  #stats?: Map<string, ReferenceStats>;

  constructor(reads: readonly Alignment[]) {
    this.#reads = reads;
  }

  scan({ reference, start, end, spliced }: Search, visit: (cover: Cover) => void): Promise<void> {
    this.#tracks ??= this.#sort();
    const { indices = [], ends = [], reaches = [] } = this.#tracks.get(reference) ?? {};
    const cover = new Cover(), first = lastPassing(indices.length, (i) => reaches[i] <= start) + 1;
    for (let i = first; i < indices.length; i++) {
      const read = this.#reads[indices[i]], from = read.start! - 1;
      if (from >= end) break;
      if (Math.max(ends[i], from + 1) <= start) continue;
      cover.index = indices[i];
      if (spliced && read.signature!.includes("N")) cover.setSpliced(from, read.signature!);
      else cover.setWhole(from, ends[i]);
      visit(cover);
    }
    return Promise.resolve();
  }

  async used(): Promise<readonly string[]> {
    this.#used ??= [...(await this.stats()).keys()].filter((name) => name !== "*");
    return this.#used;
  }

  stats(): Promise<Map<string, ReferenceStats>> {
    if (!this.#stats) {
      this.#stats = new Map();
      countReads(this.#stats, this.#reads);
    }
    return Promise.resolve(this.#stats);
  }

  #sort(): Map<string, Track> {
    const reads = this.#reads, tracks = new Map<string, Track>();
    const mapped = reads.keys().filter((i) => isMappedRead(reads[i]));
    for (const [name, indices] of Map.groupBy(mapped, (i) => reads[i].reference ?? "")) {
      indices.sort((a, b) => reads[a].start! - reads[b].start!);
      const track: Track = { indices, ends: [], reaches: [] };
      let reach = 0;
      for (const index of indices) {
        const end = stopOf(reads[index]);
        reach = Math.max(reach, end, reads[index].start!);
        track.ends.push(end);
        track.reaches.push(reach);
      }
      tracks.set(name, track);
    }
    return tracks;
  }
}
