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
const VERSION = 1;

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
  stats: ReferenceStats[];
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
    const directory: Directory = { version: VERSION, ...identity, rows, stats };
    return concatBytes([this.#rows.written, encodeDirectory(directory)]);
  }
}

export class Ranks {
  readonly source: ByteSource;
  readonly stats: ReferenceStats[];
  readonly #rows: Rows;
  readonly #count: number;

  private constructor(source: ByteSource, { stats, rows }: Directory) {
    this.source = source;
    this.stats = stats;
    this.#rows = new Rows(source, WIDTH);
    this.#count = rows;
  }

  /** Gives `undefined` for the ranks of another file. */
  static async open(source: ByteSource, identity: Identity): Promise<Ranks | undefined> {
    const directory = await readDirectory<Directory>(
      source,
      ({ rows, stats }) => isCount(rows) && rows * WIDTH < source.size && stats.every(areStats),
    );
    const { version, size, indexCrc32 } = directory;
    const fits = version === VERSION && size === identity.size &&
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

function rankIn(row: DataView): Rank {
  return { offset: row.getBigUint64(0, true), number: Number(row.getBigUint64(8, true)) };
}
