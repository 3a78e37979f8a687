import { decodeText } from "../core/bytes.ts";
import { damagedIndex } from "../core/errors.ts";
import { LocalFile, statIfPresent } from "../core/files.ts";

/** Opens a file that an index cannot do without. */
export function openPart(path: string): LocalFile {
  if (!statIfPresent(path)) throw damagedIndex(path, "the file is missing");
  return new LocalFile(path);
}

/** All of such a file, unless it is larger than any honest one. */
export function readSmall(path: string, most: number): Uint8Array {
  using file = openPart(path);
  if (file.size > most) throw damagedIndex(path, "it is far too large");
  const bytes = new Uint8Array(file.size);
  file.readSync(bytes, 0);
  return bytes;
}

export function readSmallText(path: string, most: number): string {
  return decodeText(readSmall(path, most));
}
