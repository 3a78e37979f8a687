// Looks up the names of references. It asks the caller only when a name is not the last one again.
import {
  advance,
  BAD_LINE,
  endField,
  fail,
  fault,
  from,
  skipAlone,
  STAR,
  textLength,
} from "./cursor";
import { findReference } from "./kernel";

/** Where the last name is kept with its tab, if they fit, just after the caller's tables. */
const LAST_NAME: usize = 512, LAST_NAME_SIZE: usize = 32;
let lastLength: usize = LAST_NAME_SIZE, lastId = 0;

export function forgetReferences(): void {
  lastLength = LAST_NAME_SIZE;
}

function isLastName(): bool {
  const low = i8x16.bitmask(i8x16.ne(v128.load(from), v128.load(LAST_NAME)));
  const high = i8x16.bitmask(i8x16.ne(v128.load(from, 16), v128.load(LAST_NAME, 16)));
  return usize(ctz(low | high << 16)) > lastLength;
}

/** Passes a field that names a reference, and gives its id, or -1. */
export function reference(): i32 {
  if (skipAlone(STAR)) return -1;
  if (isLastName()) {
    advance(lastLength + 1, 0);
    return lastId;
  }
  const start = from, length = textLength();
  advance(length, 0);
  endField();
  if (fault() != 0) return -1;
  const id = findReference(start, start + length);
  if (id < 0) {
    fail(BAD_LINE);
    return -1;
  }
  v128.store(LAST_NAME, v128.load(start));
  v128.store(LAST_NAME, v128.load(start, 16), 16);
  lastLength = length;
  lastId = id;
  return id;
}
