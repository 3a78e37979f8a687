import { SKIP, SOFT_CLIP, TAKE_QUERY, TAKE_REFERENCE } from "../bam/cigar";
import { firstLanes } from "../shared/lanes";
import {
  advance,
  BAD_LINE,
  BAD_NAME,
  BAD_OPERATION,
  BAD_SPAN,
  begin,
  copyText,
  digits,
  endField,
  fail,
  fault,
  from,
  integer,
  LF,
  peek,
  skipAlone,
  SPACE,
  STAR,
  TAB,
  to,
  write,
} from "./cursor";
import { reference } from "./references";
import { encodeTags } from "./tags";

/** The caller's tables, with each character's code or NO_CODE. */
const BASE_CODES: usize = 0, OPERATION_CODES: usize = 256, NO_CODE = 255;
const EQUALS = 61, UNMAPPED = 4;
const MAX_OPERATIONS: usize = 0xffff, MAX_OPERATION_LENGTH: i64 = (1 << 28) - 1;
/** The bytes "CGBI". */
const LONG_CIGAR = 0x49424743;

/** What the CIGAR takes up of the reference and of the read. */
let span: i64 = 0, queryLength: i64 = 0;

function field(least: i64, most: i64): i32 {
  const value = inline.always(integer(least, most));
  endField();
  return i32(value);
}

function encodeCigar(): void {
  span = 0;
  queryLength = 0;
  if (skipAlone(STAR)) return;
  do {
    const length = digits(), code = i32(load<u8>(OPERATION_CODES + peek(0)));
    if (code == NO_CODE) fail(BAD_LINE);
    if (length > MAX_OPERATION_LENGTH) fail(BAD_OPERATION);
    if (fault() != 0) return;
    advance(1, 0);
    write(i32(length) << 4 | code, 4);
    if (TAKE_REFERENCE >> code & 1) span += length;
    if (TAKE_QUERY >> code & 1) queryLength += length;
  } while (peek(0) != TAB);
  endField();
}

/** Gives the number of bases. */
function encodeBases(): usize {
  if (skipAlone(STAR)) return 0;
  // A, C, G, T and N differ in their low four bits, so runs of them are looked up 16 at a time.
  const letters = i8x16(1, 65, 0, 67, 84, 0, 0, 71, 0, 0, 0, 0, 0, 0, 78, 0);
  const codes = i8x16(0, 1, 0, 2, 8, 0, 0, 4, 0, 0, 0, 0, 0, 0, 15, 0);
  const start = from, out = to;
  let count: usize = 0;
  while (true) {
    const chars = v128.load(start + count), low = v128.and(chars, i8x16.splat(15));
    const four = i8x16.swizzle(codes, low);
    const pairs = v128.and(v128.or(i16x8.shl(four, 4), i16x8.shr_u(four, 8)), i16x8.splat(255));
    v128.store(out + count / 2, i8x16.narrow_i16x8_u(pairs, pairs));
    const others = i8x16.bitmask(i8x16.ne(chars, i8x16.swizzle(letters, low)));
    if (others == 0) {
      count += 16;
      continue;
    }
    count += ctz(others) & ~1;
    const first = i32(load<u8>(BASE_CODES + load<u8>(start + count)));
    const second = i32(load<u8>(BASE_CODES + load<u8>(start + count + 1)));
    if (first == NO_CODE) break;
    store<u8>(out + count / 2, first << 4 | (second == NO_CODE ? 0 : second));
    count += second == NO_CODE ? 1 : 2;
    if (second == NO_CODE) break;
  }
  if (count == 0) fail(BAD_LINE);
  advance(count, (count + 1) / 2);
  endField();
  return count;
}

function encodeQualities(count: usize, lineEnd: usize): void {
  const start = from, out = to;
  if (peek(0) == STAR && peek(1) <= SPACE) {
    memory.fill(out, 255, count);
    advance(1, count);
    return;
  }
  if (count == 0 || start + count > lineEnd) {
    fail(BAD_LINE);
    return;
  }
  let highest = i8x16.splat(0), i: usize = 0;
  for (; i + 16 < count; i += 16) {
    const scores = i8x16.sub(v128.load(start + i), i8x16.splat(33));
    v128.store(out + i, scores);
    highest = i8x16.max_u(highest, scores);
  }
  const last = i8x16.sub(v128.load(start + i), i8x16.splat(33));
  v128.store(out + i, last);
  highest = i8x16.max_u(highest, v128.and(last, firstLanes(count - i)));
  if (v128.any_true(i8x16.gt_u(highest, i8x16.splat(93)))) fail(BAD_LINE);
  advance(count, count);
}

/** The field gets a stand-in of the same lengths, and the tag `CG:B:I` the real operations. */
function moveCigarToTag(cigar: usize, operations: usize, bases: usize): void {
  if (span > MAX_OPERATION_LENGTH) fail(BAD_SPAN);
  const size = 4 * operations;
  write(LONG_CIGAR, 4);
  write(i32(operations), 4);
  memory.copy(to, cigar, size);
  memory.copy(cigar + 8, cigar + size, to - cigar);
  advance(0, 8);
  store<u32>(cigar, bases << 4 | SOFT_CLIP);
  store<u32>(cigar + 4, i32(span) << 4 | SKIP);
}

/** The smallest bin of a BAI that holds `start` up to `end`. */
function binOf(start: i32, end: i32): i32 {
  for (let level = 5, shift = 14; level > 0; level--, shift += 3) {
    if (start >> shift == (end - 1) >> shift) return ((1 << 3 * level) - 1) / 7 + (start >> shift);
  }
  return 0;
}

/**
 * Encodes a line at `at`, where there must be room for four times its length. The byte at `end` is
 * overwritten. Returns the address after the record, where its stop is stored, or 0 for a fault.
 */
export function encode(start: usize, end: usize, at: usize): usize {
  store<u8>(end, LF);
  begin(start, at + 36);
  copyText();
  const cigar = to, nameLength = cigar - at - 36;
  if (nameLength < 2 || nameLength > 255) fail(BAD_NAME);
  endField();
  let flag = field(0, 0xffff), id = reference();
  const position = field(0, i32.MAX_VALUE) - 1;
  store<u8>(at, field(0, 255), 13);
  encodeCigar();
  const operations = (to - cigar) / 4;
  if (position < 0) id = -1;
  if (id < 0 || operations == 0) flag |= UNMAPPED;
  const mate = skipAlone(EQUALS) ? id : reference(), matePosition = field(0, i32.MAX_VALUE) - 1;
  store<i32>(at, field(i32.MIN_VALUE, i32.MAX_VALUE), 32);
  const bases = encodeBases();
  if (bases > 0 && operations > 0 && i64(bases) != queryLength) fail(BAD_LINE);
  encodeQualities(bases, end);
  encodeTags();
  if (fault() == 0 && operations > MAX_OPERATIONS) moveCigarToTag(cigar, operations, bases);
  if (fault() != 0) return 0;

  const stop = i32(min(i64(position) + max(span, 1), i32.MAX_VALUE));
  store<u32>(at, to - at - 4);
  store<i32>(at, id, 4);
  store<i32>(at, position, 8);
  store<u8>(at, nameLength, 12);
  store<u16>(at, binOf(position, flag & UNMAPPED ? position + 1 : stop), 14);
  store<u16>(at, operations > MAX_OPERATIONS ? 2 : operations, 16);
  store<u16>(at, flag, 18);
  store<u32>(at, bases, 20);
  store<i32>(at, matePosition < 0 ? -1 : mate, 24);
  store<i32>(at, matePosition, 28);
  store<i32>(to, stop);
  return to;
}
