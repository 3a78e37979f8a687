// Where to divide a file, so that its parts can be scanned at once.
import { concatBytes, LF } from "../core/bytes.ts";
import { FormatError } from "../core/errors.ts";
import { type ByteSource, readBytes, readChunks } from "../core/files.ts";
import type { Format } from "./interpreter.ts";
import { Scan } from "./scan.ts";

/** How far before an offset the search begins, since what precedes a line may decide what it is. */
const LOOK_BEHIND = 1 << 16;
const LARGEST_WINDOW = 16 << 20;

/**
 * The start of the first entry that begins at or after `offset`, or the size of the source. The
 * format must have `findEntryStart`. Away from the file's beginning this is a guess, to be held
 * against the place where the scan of the part before ends.
 */
export async function entryStartFrom(
  format: Format,
  source: ByteSource,
  offset: number,
): Promise<number> {
  let position = offset <= LOOK_BEHIND
    ? 0
    : await placeToScanFrom(format, source, offset - LOOK_BEHIND);
  if (position >= source.size) return source.size;
  let found: number | undefined;
  const note = ({ startOffset }: Scan) => {
    if (startOffset >= offset) found ??= startOffset;
  };
  using scan = new Scan(format, { path: source.path, onEntry: note });
  if (position > 0) scan.restart(position);
  try {
    while (found === undefined && position < source.size) {
      position = await scan.feedFrom(source, position);
      // An entry that has its key will not be discarded, and may be long.
      if (scan.isOpen && scan.primary.count > 0) note(scan);
    }
    if (found === undefined) scan.finish();
  } catch (error) {
    // The scan of the part that holds the fault reports it, with its true line.
    if (!(error instanceof FormatError)) throw error;
    if (scan.isOpen) note(scan);
  }
  return found ?? source.size;
}

/** Sets a new scan to begin at an entry's start within the file, as that of one of its parts does. */
export async function beginPartAt(
  scan: Scan,
  format: Format,
  source: ByteSource,
  start: number,
): Promise<void> {
  if (!format.splitTags) return scan.restart(start);
  // Only an XML scanner that has seen the root begin can tell that the file ends without closing it.
  const firstEntry = await entryStartFrom(format, source, 0);
  for await (const chunk of readChunks(source, 0, firstEntry)) scan.feed(chunk);
  scan.skipTo(start);
}

async function placeToScanFrom(format: Format, source: ByteSource, from: number): Promise<number> {
  for (let size = 2 * LOOK_BEHIND;;) {
    const bytes = await readBytes(source, from, size), isLast = from + size >= source.size;
    const place = format.findEntryStart!(isLast ? concatBytes([bytes, Uint8Array.of(LF)]) : bytes);
    if (place >= 0) return from + place;
    if (isLast) return source.size;
    if (size < LARGEST_WINDOW) size *= 2;
    else from += size / 2;
  }
}
