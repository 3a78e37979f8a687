// The rows of a key file, which are records' texts padded with spaces to one width. A function that
// writes rows returns their end, and finds the row before them just before `to`.
import { copy, put } from "../shared/copy";
import { writeDecimal, writePadded } from "../shared/decimal";
import { ORDER_LENGTH, ORDER_ROW } from "./entries";
import { endRecord, keyLength, PREFIX, sharedLength, sizeOf, TAB, TAG } from "./record";

const SPACE = 32, ZERO = 48;
const LOW_48_BITS: u64 = 0xffff_ffff_ffff;
// Why `primaryRows` stopped, as in obda/key_file_writer.ts.
const DONE = 0, REPEATED = 1, EXTENDED = 2;

/** The first record that the last call left, and why. */
export let stop: usize = 0, outcome = DONE;

function pad(at: usize, end: usize): usize {
  for (; at < end; at += 16) v128.store(at, i8x16.splat(i8(SPACE)));
  return end;
}

/**
 * Writes rows until they reach `limit`. It stops before a key that is the last one again or, if it
 * `watches` for that, begins with the last one.
 */
export function primaryRows(
  record: usize,
  end: usize,
  to: usize,
  limit: usize,
  width: usize,
  watches: bool,
): usize {
  outcome = DONE;
  for (let last = to - width; record < end && to < limit; record += sizeOf(record)) {
    const text = record + PREFIX, shared = sharedLength(last, text);
    if (load<u8>(last + shared) == TAB) {
      if (load<u8>(text + shared) == TAB) outcome = REPEATED;
      else if (watches) outcome = EXTENDED;
      if (outcome != DONE) break;
    }
    to = pad(copy(text, load<u16>(record), to), to + width);
    last = text;
  }
  stop = record;
  return to;
}

function areEqual(one: usize, other: usize, length: usize): bool {
  for (let at: usize = 0; at < length; at += 16) {
    const differ = i8x16.bitmask(i8x16.ne(v128.load(one + at), v128.load(other + at)));
    if (differ != 0) return at + usize(ctz(differ)) >= length;
  }
  return true;
}

/**
 * Writes rows until they reach `limit`, but none twice running. Unless `digits` is 0, a key leads
 * to its record's tag, with that many digits.
 */
export function secondaryRows(
  record: usize,
  end: usize,
  to: usize,
  limit: usize,
  width: usize,
  digits: usize,
): usize {
  for (; record < end && to < limit; record += sizeOf(record)) {
    const text = record + PREFIX;
    const textEnd = digits == 0
      ? copy(text, load<u16>(record), to)
      : writePadded(load<u32>(record, TAG), digits, copy(text, keyLength(text) + 1, to));
    pad(textEnd, to + width);
    if (!areEqual(to - width, to, width)) to += width;
  }
  stop = record;
  return to;
}

/** Writes a primary row for each of `count` rows of `order.dat`, with its number as the key. */
export function numberRows(
  order: usize,
  count: u32,
  first: u32,
  digits: usize,
  to: usize,
  width: usize,
): usize {
  for (let i: u32 = 0; i < count; i++, order += ORDER_ROW) {
    let at = put(TAB, put(ZERO, put(TAB, writePadded(first + i, digits, to))));
    at = put(TAB, writeDecimal(load<u64>(order) & LOW_48_BITS, at));
    to = pad(writeDecimal(load<u64>(order, ORDER_LENGTH) & LOW_48_BITS, at), to + width);
  }
  return to;
}

/**
 * Turns rows back into records, and returns their end, or 0 at a malformed row. Unless `files` is
 * 0, they are primary rows of a store with that many files, whose ids get `firstFile` added.
 */
export function takeRows(
  row: usize,
  count: usize,
  width: usize,
  files: u32,
  firstFile: u32,
  to: usize,
): usize {
  const rowsEnd = row + count * width;
  store<u8>(rowsEnd, TAB);
  for (; row < rowsEnd; row += width) {
    const rest = row + keyLength(row) + 1;
    let end = row + width;
    if (rest > end) return 0;
    while (load<u8>(end - 1) == SPACE) end--;
    const textEnd = files == 0
      ? copy(row, end - row, to + PREFIX)
      : renumber(rest, end, files, firstFile, copy(row, rest - row, to + PREFIX));
    if (textEnd == 0) return 0;
    to = endRecord(to, textEnd, 0);
  }
  return to;
}

/** Copies what follows a primary key, with its new file id. Returns 0 if it has no sound one. */
function renumber(from: usize, end: usize, files: u32, firstFile: u32, to: usize): usize {
  let at = from, file: u64 = 0;
  for (; at < end && u32(load<u8>(at)) - ZERO < 10 && file < u64(files); at++) {
    file = 10 * file + u64(load<u8>(at)) - ZERO;
  }
  const isPadded = at - from > 1 && load<u8>(from) == ZERO;
  if (at == from || isPadded || file >= u64(files) || at == end || load<u8>(at) != TAB) return 0;
  return copy(at, end - at, writeDecimal(u64(firstFile) + file, to));
}
