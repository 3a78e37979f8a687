// What flatdex's own modules do with a `BioIndexedFile` beyond its public methods.
import { INTERNAL } from "../../obda/internal.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import type { Format } from "../formats/interpreter.ts";
import { BioIndexedFile } from "./bio_indexed_file.ts";
import { Selection } from "./selection.ts";

/** A handle on a store that is the index of one file. */
export function fileOver(reader: StoreReader): BioIndexedFile {
  return BioIndexedFile[INTERNAL](new Selection(reader), {}, reader.data.path(0));
}

/** Another handle on the same entries, with the format's own interpreter. */
export function duplicateFile(file: BioIndexedFile): BioIndexedFile {
  const { indexedByKeys, inputFile } = file;
  return BioIndexedFile[INTERNAL](file[INTERNAL], { indexedByKeys }, inputFile);
}

/** The numbers that a subset's entries have in the file, once that is found unchanged. */
export async function entryNumbersOf(file: BioIndexedFile): Promise<readonly number[] | undefined> {
  const { reader, numbers } = file[INTERNAL];
  using _held = reader.snapshot.retain();
  await reader.data.check("whole");
  return numbers;
}

/** The format of a file's entries, which may be a caller's own that is not registered. */
export function formatOfFile(file: BioIndexedFile): Format {
  return file[INTERNAL].reader.format!;
}

/** What `parse` makes of each of these entries. Its refusals get their place in the file. */
export async function parseEntries<T>(
  file: BioIndexedFile,
  indices: Iterable<number>,
  parse: (text: string) => T,
): Promise<T[]> {
  const selection = file[INTERNAL], { reader } = selection, batches: T[][] = [];
  using _held = reader.snapshot.retain();
  for await (const records of selection.batches(indices)) {
    for await (const batch of reader.parsed(records, parse)) batches.push(batch);
  }
  return batches.flat();
}
