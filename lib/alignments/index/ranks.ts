// BAI and CSI cannot say which record, by number, is at a place. `FILE.ranks` can: it has a row
// for the first record that starts in each block, with its virtual offset and its number.
import { concatBytes } from "../../core/bytes.ts";
import type { ByteSource } from "../../core/files.ts";
import type { VirtualOffset } from "../../formats/bam/bins.ts";
import { ByteWriter, viewOf } from "../../formats/bam/byte_writer.ts";
import { crc32 } from "../../kernels/inflate.ts";
import { areStats, type ReferenceStats } from "../indexed_alignments.ts";
import { encodeDirectory, isCount, readDirectory, Rows, sealRow } from "./checked_rows.ts";

const WIDTH = 20;
const VERSION = 2;

/** What ties the ranks to one BAM file: its size, and the checksum of its BAI or CSI. */
export interface Identity {
  size: number;
  indexCrc32: number;
}

export function identityOf({ size }: ByteSource, index: Uint8Array): Identity {
  return { size, indexCrc32: crc32(index) };
}

interface Directory extends Identity {
  version: number;
  rows: number;
  /** Version 1 has an object for each reference, and version 2 its four numbers. */
  stats: ReferenceStats[] | number[];
}

export interface Rank {
  offset: VirtualOffset;
  number: number;
}

export class RanksWriter {
  readonly #rows = new ByteWriter();

  add({ offset, number }: Rank): void {
    const { written } = this.#rows.uint64(offset).uint64(number).uint32(0);
    sealRow(viewOf(written), written.length - WIDTH, WIDTH);
  }

  finish(identity: Identity, stats: ReferenceStats[]): Uint8Array {
    const rows = this.#rows.length / WIDTH;
    const numbers: number[] = [];
    for (const one of stats) numbers.push(one.count, one.mapped, one.leastStart, one.greatestStop);
    const directory: Directory = { version: VERSION, ...identity, rows, stats: numbers };
    return concatBytes([this.#rows.written, encodeDirectory(directory)]);
  }
}

export class Ranks {
  readonly source: ByteSource;
  readonly stats: ReferenceStats[];
  readonly #rows: Rows;
  readonly #count: number;

  private constructor(source: ByteSource, directory: Directory) {
    this.source = source;
    this.stats = statsIn(directory);
    this.#rows = new Rows(source, WIDTH);
    this.#count = directory.rows;
  }

  /** Gives `undefined` for the ranks of another file. */
  static async open(source: ByteSource, identity: Identity): Promise<Ranks | undefined> {
    const directory = await readDirectory<Directory>(
      source,
      ({ version, rows, stats }) =>
        isCount(rows) && rows * WIDTH < source.size &&
        (version === 1
          ? (stats as ReferenceStats[]).every(areStats)
          : stats.length % 4 === 0 && (stats as number[]).every(isCount)),
    );
    const { version, size, indexCrc32 } = directory;
    const fits = (version === 1 || version === VERSION) && size === identity.size &&
      indexCrc32 === identity.indexCrc32;
    return fits ? new Ranks(source, directory) : undefined;
  }

  /** The last rank at or before a place. */
  atOffset(offset: VirtualOffset): Promise<Rank> {
    return this.#last((rank) => rank.offset > offset);
  }

  atNumber(number: number): Promise<Rank> {
    return this.#last((rank) => rank.number > number);
  }

  async #last(isPast: (rank: Rank) => boolean): Promise<Rank> {
    const end = await this.#rows.search(1, this.#count, (row) => isPast(rankIn(row)));
    return rankIn(await this.#rows.read(end - 1, end));
  }
}

function statsIn({ version, stats }: Directory): ReferenceStats[] {
  if (version === 1) return stats as ReferenceStats[];
  const numbers = stats as number[];
  return Array.from({ length: numbers.length / 4 }, (_, i) => ({
    count: numbers[4 * i],
    mapped: numbers[4 * i + 1],
    leastStart: numbers[4 * i + 2],
    greatestStop: numbers[4 * i + 3],
  }));
}

function rankIn(row: DataView): Rank {
  return { offset: row.getBigUint64(0, true), number: Number(row.getBigUint64(8, true)) };
}
