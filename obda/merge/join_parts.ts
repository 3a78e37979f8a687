// Stores that each hold a part of one file are checked against each other, and count as one store.
import { LF } from "../../lib/core/bytes.ts";
import { DuplicateKeyError, type Place, quote } from "../../lib/core/errors.ts";
import { LocalFile, readChunks, realPath } from "../../lib/core/files.ts";
import { type ListedFile, partRange, storedSize } from "../config.ts";
import { joinChecksums } from "../join_checksums.ts";
import { cannotMerge, type MergeInput } from "./merge_input.ts";

/** Data files, and the stores that have their entries: one, or the parts of one file in order. */
export interface Source {
  stores: MergeInput[];
  /** With the paths that they have now. */
  files: ListedFile[];
}

/** Each file's parts take the place of the first of them, in whatever order they were given. */
export function joinParts(sources: readonly Source[]): Source[] {
  const groups = new Map<string | Source, Source[]>();
  for (const source of sources) {
    const [file] = source.files, key = file.part ? realPath(file.path) : source;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(source);
  }
  return [...groups].map(([key, group]) => typeof key === "string" ? joined(group) : key);
}

function joined(given: Source[]): Source {
  const parts = given.map(({ stores: [store], files: [file] }) => ({ store, file, ...file.part! }))
    .sort((a, b) => a.number - b.number);
  const [first] = parts, name = quote(first.file.path);
  let crc32 = 0;
  parts.forEach((part, i) => {
    const { store, file, number, count } = part, before = parts[i - 1];
    const refuse = (reason: string) => cannotMerge(store.location, reason);
    if (count !== first.count) {
      throw refuse(
        `it is one of ${count} parts of ${name}, and ${first.store.location} of ${first.count}`,
      );
    }
    if (storedSize(file) !== storedSize(first.file) || file.mtime !== first.file.mtime) {
      throw refuse(`${name} had another size or date when ${first.store.location} was built`);
    }
    if (number === before?.number) {
      throw refuse(
        `part ${number}/${count} of ${name} is given twice; ${before.store.location} is it too`,
      );
    }
    const lacked = number !== i + 1
      ? i + 1
      : i === parts.length - 1 && number < count && number + 1;
    if (lacked) throw refuse(`part ${lacked}/${count} of ${name} is missing`);
    if (part.start !== (before?.end ?? 0) || (number === count && part.end !== file.size)) {
      throw refuse(
        `it has bytes ${part.start} to ${part.end} of ${name}, and the parts before it end at ` +
          `${before?.end ?? 0}. The start of an entry was mistaken; use another number of parts`,
      );
    }
    const { from, to } = partRange(part, storedSize(file));
    crc32 = joinChecksums(crc32, file.crc32!, to - from);
  });
  const { part: _, ...whole } = first.file;
  return { stores: parts.map(({ store }) => store), files: [{ ...whole, crc32 }] };
}

/** For an id that two parts of a plain file have, names the lines, as one build over it would. */
export async function withLinesOfParts(error: unknown, sources: readonly Source[]): Promise<never> {
  if (!(error instanceof DuplicateKeyError)) throw error;
  const isInParts = ({ path }: Place) =>
    sources.some(({ stores, files: [file] }) =>
      stores.length > 1 && file.path === path && !file.compressed
    );
  if (!error.places.every(isInParts)) throw error;
  const [first, second] = await Promise.all(error.places.map(withLine)).catch(() => error.places);
  throw new DuplicateKeyError(error.record!, first, second);
}

async function withLine(place: Place): Promise<Place> {
  using file = new LocalFile(place.path!);
  let line = 1;
  for await (const chunk of readChunks(file, 0, place.offset)) line += countBytes(chunk, LF);
  return { ...place, line };
}

function countBytes(bytes: Uint8Array, byte: number): number {
  let count = 0;
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) count++;
  return count;
}
