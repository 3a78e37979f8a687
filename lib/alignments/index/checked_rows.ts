// The shape of `positions.dat` and of a `.ranks` file: rows of one width, a JSON directory, and
// then the directory's length and CRC-32 as 32-bit little-endian numbers.
import { decodeText, encodeText } from "../../core/bytes.ts";
import { damagedIndex } from "../../core/errors.ts";
import { type ByteSource, readBytes } from "../../core/files.ts";
import { ByteWriter, viewOf } from "../../formats/bam/byte_writer.ts";
import { crc32 } from "../../kernels/inflate.ts";

export function encodeDirectory(directory: object): Uint8Array {
  const json = encodeText(JSON.stringify(directory));
  return new ByteWriter().bytes(json).uint32(json.length).uint32(crc32(json, 0)).written;
}

export const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

/** `isSound` may throw on a value of the wrong shape. */
export async function readDirectory<Directory>(
  source: ByteSource,
  isSound: (directory: Directory) => boolean,
): Promise<Directory> {
  const trailer = viewOf(await readBytes(source, Math.max(0, source.size - 8), 8));
  const length = trailer.byteLength === 8 ? trailer.getUint32(0, true) : 0;
  if (length > 0 && length <= source.size - 8) {
    const json = await readBytes(source, source.size - 8 - length, length);
    if (crc32(json, 0) === trailer.getUint32(4, true)) {
      try {
        const directory = JSON.parse(decodeText(json));
        if (isSound(directory)) return directory;
      } catch {
        // Reported below.
      }
      throw damagedIndex(source.path, "its directory is unreadable");
    }
  }
  throw damagedIndex(source.path, "its directory fails its checksum");
}

/** A row ends in this check of its other 32-bit words, since no query reads a whole table. */
function rowCheck(view: DataView, at: number, width: number): number {
  let check = 1;
  for (let i = 0; i < width - 4; i += 4) {
    check = Math.imul(check ^ view.getInt32(at + i, true), 0x9e3779b1);
    check ^= check >>> 15;
  }
  return check;
}

export function sealRow(view: DataView, at: number, width: number): void {
  view.setInt32(at + width - 4, rowCheck(view, at, width), true);
}

export class Rows {
  readonly #source: ByteSource;
  readonly #width: number;

  constructor(source: ByteSource, width: number) {
    this.#source = source;
    this.#width = width;
  }

  /** The rows from `first` up to `end`, checked. */
  async read(first: number, end: number): Promise<DataView> {
    const width = this.#width, length = (end - first) * width;
    const view = viewOf(await readBytes(this.#source, first * width, length));
    let isSound = view.byteLength === length;
    for (let at = 0; isSound && at < length; at += width) {
      isSound = view.getInt32(at + width - 4, true) === rowCheck(view, at, width);
    }
    if (isSound) return view;
    throw damagedIndex(this.#source.path, "a row fails its checksum");
  }

  /** The first row from `low` up to `high` that passes a test, which all later ones pass too. */
  async search(low: number, high: number, test: (row: DataView) => boolean): Promise<number> {
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (test(await this.read(middle, middle + 1))) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
