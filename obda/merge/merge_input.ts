// A store as a merge reads it. No file stays open between reads, so there may be more stores than
// the system lets a process have open files. Checksums show that all reads were of one build.
import { join } from "node:path";
import type { Crc32 } from "../../lib/core/checksum.ts";
import { damagedIndex, type FlatdexError, IoError, NotAStoreError } from "../../lib/core/errors.ts";
import { ifPresent, LocalFile, statIfPresent } from "../../lib/core/files.ts";
import { type Config, type Manifest, parseConfig } from "../config.ts";
import { BLOCKS_FILE } from "../file_names.ts";
import { KeyTable } from "../key_table.ts";
import { noStore } from "../snapshot.ts";
import { findConfig, type FoundConfig } from "../store_folder.ts";

/** One key file of a store. */
export interface KeyFile {
  store: MergeInput;
  name: string;
  width: number;
  count: number;
}

export class MergeInput {
  readonly location: string;
  readonly config: Config;
  readonly manifest: Manifest;
  /** The id that its first file has in the merged store. */
  firstFileId = 0;
  readonly #found: FoundConfig;
  readonly #crc32: Crc32;

  constructor(location: string, crc32: Crc32) {
    const found = findConfig(location);
    if (!found && statIfPresent(location)?.isFile) {
      const remedy = "Give the folder of an OBDA database, or of a data file's index (FILE.idx)";
      throw cannotMerge(location, `it is a file. ${remedy}`);
    }
    if (!found) throw noStore(location);
    this.location = location;
    this.config = parseConfig(found.text, location);
    if (!this.config.manifest) {
      const remedy = 'Index its files with "flatdex index" first';
      throw cannotMerge(location, `another program wrote it. ${remedy}`);
    }
    this.manifest = this.config.manifest;
    this.#found = found;
    this.#crc32 = crc32;
  }

  async keyFile(name: string): Promise<KeyFile> {
    using part = this.#open(name);
    const { width, count } = (await KeyTable.open(part)).rows;
    return { store: this, name, width, count };
  }

  /** The tables of its compressed files, end to end. Each piece is overwritten by the next. */
  *blockTables(): Generator<Uint8Array> {
    if (!this.config.files.some((file) => file.compressed)) return;
    this.#open(BLOCKS_FILE).close(); // Its size is then the true one.
    const { size } = this.manifest.parts[BLOCKS_FILE],
      buffer = new Uint8Array(Math.min(size, 1 << 20));
    for (let at = 0, checksum = 0; at < size; at += buffer.length) {
      const piece = buffer.subarray(0, size - at);
      checksum = this.read(BLOCKS_FILE, piece, at, checksum);
      yield piece;
    }
  }

  /** Reads on in a part, and returns its checksum so far, which at its end must be right. */
  read(name: string, into: Uint8Array, position: number, checksum: number): number {
    using part = this.#open(name);
    part.readSync(into, position);
    checksum = this.#crc32(into, checksum);
    if (position + into.length === part.size && checksum !== this.manifest.parts[name].crc32) {
      throw this.fault(`${name} fails its checksum`);
    }
    return checksum;
  }

  /** What looks like damage may be another build. */
  fault(damage: string): FlatdexError {
    const path = this.location;
    if (findConfig(path)?.identity === this.#found.identity) return damagedIndex(path, damage);
    return new IoError(`Cannot merge ${path}: it changed while it was being read`, { path });
  }

  #open(name: string): LocalFile {
    const part = ifPresent("read", name, () => new LocalFile(join(this.#found.folder, name)));
    if (!part) throw this.fault(`${name} is missing`);
    if (part.size === this.manifest.parts[name]?.size) return part;
    part.close();
    throw this.fault(`${name} is not the size that it was written with`);
  }
}

export function cannotMerge(path: string, reason: string): NotAStoreError {
  return new NotAStoreError(`Cannot merge ${path}: ${reason}`, { path });
}
