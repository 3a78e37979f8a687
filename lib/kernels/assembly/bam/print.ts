import { put } from "../shared/copy";
import { writeDecimal } from "../shared/decimal";
import { firstLanes } from "../shared/lanes";
import { writeFloat, writeReference } from "./kernel";
import {
  AT,
  BAD_NAME,
  BAD_QUALITY,
  BAD_TAG,
  CIGAR,
  fault,
  OPERATIONS,
  ROW,
  setFault,
  setStop,
} from "./table";
import {
  ARRAY,
  CHARACTER,
  FLOAT,
  HEX,
  INT16,
  INT32,
  INT8,
  sizeOf,
  skipTag,
  TEXT,
  UINT16,
  UINT32,
  UINT8,
} from "./tags";

const TAB = 9, LF = 10, STAR = 42, COMMA = 44, MINUS = 45, ZERO = 48, COLON = 58, EQUALS = 61;
const NO_QUALITY = 255;

/** The reference that this call wrote last, and where: copying it is cheaper than asking for it. */
let lastReference = -1, lastName: usize = 0, lastNameEnd: usize = 0;

function writeUnsigned(value: u32, to: usize): usize {
  return value < 10 ? put(ZERO + value, to) : writeDecimal(value, to);
}

function writeSigned(value: i32, to: usize): usize {
  return value < 0 ? writeUnsigned(-value, put(MINUS, to)) : writeUnsigned(value, to);
}

/** Turns a position that counts from 0 into one from 1. */
function writePosition(position: i32, to: usize): usize {
  return position < 0 ? writeSigned(position + 1, to) : writeUnsigned(position + 1, to);
}

function writeName(reference: i32, to: usize): usize {
  if (reference < 0) return put(STAR, to);
  if (reference != lastReference) {
    lastReference = reference;
    lastName = to;
    lastNameEnd = writeReference(reference, to);
    return lastNameEnd;
  }
  const length = lastNameEnd - lastName;
  for (let i: usize = 0; i < length; i += 8) store<u64>(to + i, load<u64>(lastName + i));
  return to + length;
}

/** Copies text, and makes a fault of what would end a field or line. */
function writeText(from: usize, end: usize, to: usize, cause: i32): usize {
  const count = end - from;
  for (let i: usize = 0; i < count; i += 16) {
    const bytes = v128.load(from + i);
    v128.store(to + i, bytes);
    const isTabOrLf = i8x16.le_u(i8x16.sub(bytes, i8x16.splat(i8(TAB))), i8x16.splat(i8(LF - TAB)));
    const illegal = i8x16.bitmask(v128.or(isTabOrLf, i8x16.eq(bytes, i8x16.splat(0))));
    if (illegal != 0 && i + ctz(illegal) < count) setFault(cause);
  }
  return to + count;
}

function writeNumber(type: u32, at: usize, inArray: bool, to: usize): usize {
  if (type == UINT8) return writeUnsigned(load<u8>(at), to);
  if (type == UINT16) return writeUnsigned(load<u16>(at), to);
  if (type == UINT32) return writeUnsigned(load<u32>(at), to);
  if (type == FLOAT) return writeFloat(load<f32>(at), inArray, to);
  if (type == INT8) return writeSigned(load<i8>(at), to);
  return writeSigned(type == INT16 ? i32(load<i16>(at)) : load<i32>(at), to);
}

function writeTag(at: usize, end: usize, to: usize): usize {
  const type = u32(load<u8>(at, 2)), isText = type == CHARACTER || type == TEXT || type == HEX;
  to = put(COLON, writeText(at, at + 2, put(TAB, to), BAD_TAG));
  to = put(COLON, put(isText || type == ARRAY || type == FLOAT ? type : INT32, to));
  if (isText) return writeText(at + 3, type == CHARACTER ? end : end - 1, to, BAD_TAG);
  if (type != ARRAY) return writeNumber(type, at + 3, false, to);
  const itemType = u32(load<u8>(at, 3)), size = sizeOf(itemType);
  to = put(itemType, to);
  for (at += 8; at < end; at += size) to = writeNumber(itemType, at, true, put(COMMA, to));
  return to;
}

function writeCigar(cigar: usize, operations: usize, to: usize): usize {
  if (operations == 0) return put(STAR, to);
  for (let i: usize = 0; i < operations; i++) {
    const operation = load<u32>(cigar + 4 * i), kind = operation & 15;
    const letter = kind == 8 ? 88 : i32(u64(0x3d5048534e44494d) >> u64(8 * kind)); // MIDNSHP=X
    to = put(letter, writeUnsigned(operation >> 4, to));
  }
  return to;
}

function writeBases(from: usize, count: usize, to: usize): usize {
  const letters = i8x16(61, 65, 67, 77, 71, 82, 83, 86, 84, 87, 89, 72, 75, 68, 66, 78);
  for (let i: usize = 0; i < count; i += 32) {
    const pairs = v128.load(from + (i >> 1)), four = i8x16.splat(15);
    const firsts = i8x16.swizzle(letters, v128.and(i16x8.shr_u(pairs, 4), four));
    const seconds = i8x16.swizzle(letters, v128.and(pairs, four));
    v128.store(
      to + i,
      i8x16.shuffle(firsts, seconds, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
    );
    v128.store(
      to + i,
      i8x16.shuffle(firsts, seconds, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    );
  }
  return to + count;
}

function writeQualities(from: usize, count: usize, to: usize): usize {
  let highest = i8x16.splat(0), i: usize = 0;
  for (; i + 16 < count; i += 16) {
    const scores = v128.load(from + i);
    v128.store(to + i, i8x16.add(scores, i8x16.splat(33)));
    highest = i8x16.max_u(highest, scores);
  }
  const last = v128.load(from + i);
  v128.store(to + i, i8x16.add(last, i8x16.splat(33)));
  highest = i8x16.max_u(highest, v128.and(last, firstLanes(count - i)));
  if (v128.any_true(i8x16.gt_u(highest, i8x16.splat(i8(222))))) setFault(BAD_QUALITY);
  return to + count;
}

function writeRecord(row: usize, to: usize, isBrief: bool): usize {
  const at = usize(load<u32>(row, AT)), end = at + 4 + load<u32>(at);
  const reference = load<i32>(at, 4), mate = load<i32>(at, 24), count = usize(load<u32>(at, 20));
  const cigar = usize(load<u32>(row, CIGAR));
  let nameEnd = at + 35 + load<u8>(at, 12);
  const bases = nameEnd + 1 + 4 * usize(load<u16>(at, 16)), scores = bases + (count + 1) / 2;
  while (nameEnd > at + 36 && load<u8>(nameEnd - 1) == 0) nameEnd--;

  to = put(TAB, writeText(at + 36, nameEnd, to, BAD_NAME));
  if (!isBrief) {
    to = put(TAB, writeUnsigned(load<u16>(at, 18), to));
    to = put(TAB, writeName(reference, to));
    to = put(TAB, writePosition(load<i32>(at, 8), to));
    to = put(TAB, writeUnsigned(load<u8>(at, 13), to));
  }
  to = put(TAB, writeCigar(cigar, load<u32>(row, OPERATIONS), to));
  if (!isBrief) {
    to = put(TAB, mate >= 0 && mate == reference ? put(EQUALS, to) : writeName(mate, to));
    to = put(TAB, writePosition(load<i32>(at, 28), to));
    to = put(TAB, writeSigned(load<i32>(at, 32), to));
  }
  to = put(TAB, count == 0 ? put(STAR, to) : writeBases(bases, count, to));
  const hasScores = count > 0 && load<u8>(scores) != NO_QUALITY;
  to = hasScores ? writeQualities(scores, count, to) : put(STAR, to);
  for (let tag = scores + count; tag < end;) {
    const next = skipTag(tag, end);
    if (next == 0) {
      setFault(BAD_TAG);
      break;
    }
    if (tag + 8 != cigar) to = writeTag(tag, next, to);
    tag = next;
  }
  return put(LF, isBrief ? put(TAB, to) : to);
}

/**
 * Prints rows from `first` up to `count` as lines: at least one, and no more than make `size` bytes.
 * A record is begun only if five times its size fits below `limit`; the names of references come on
 * top of that. A brief line has QNAME, CIGAR, SEQ, QUAL and the tags, each followed by a tab.
 * Returns the first row not printed.
 */
export function print(
  first: i32,
  count: i32,
  start: usize,
  size: usize,
  limit: usize,
  isBrief: bool,
): i32 {
  let to = start;
  lastReference = -1;
  for (setFault(0); first < count; first++) {
    if (to + 5 * usize(load<u32>(load<u32>(first * ROW, AT))) > limit) break;
    const end = writeRecord(first * ROW, to, isBrief);
    if (fault() != 0 || (end - start > size && to > start)) break;
    to = end;
  }
  setStop(to);
  return first;
}
