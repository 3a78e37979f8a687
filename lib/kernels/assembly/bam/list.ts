import { SKIP, SOFT_CLIP, TAKE_QUERY, TAKE_REFERENCE } from "./cigar";
import {
  AT,
  BAD_FIELDS,
  BAD_LENGTH,
  BAD_NAME,
  BAD_OPERATION,
  BAD_REFERENCE,
  BAD_SIZE,
  CIGAR,
  END,
  FLAGS,
  HAS_SKIP,
  OPERATIONS,
  REFERENCE,
  ROW,
  setFault,
  setStop,
  SPAN,
  START,
} from "./table";
import { findLongCigar } from "./tags";

const UNMAPPED = 4;

/** Gives the record's fault, or 0. */
function listRecord(at: usize, end: usize, row: usize, references: u32): i32 {
  const nameLength = usize(load<u8>(at, 12)), bases = load<u32>(at, 20);
  const reference = load<i32>(at, 4), start = load<i32>(at, 8), flag = i32(load<u16>(at, 18));
  let operations = usize(load<u16>(at, 16)), cigar = at + 36 + nameLength;
  const tags = u64(cigar + 4 * operations) + u64(bases) + (u64(bases) + 1) / 2;
  if (tags > u64(end) || start < -1) return BAD_FIELDS;
  if (u32(reference + 1) > references || load<u32>(at, 24) + 1 > references) return BAD_REFERENCE;
  if (nameLength == 0 || load<u8>(cigar - 1) != 0) return BAD_NAME;
  if (
    operations > 0 && load<u32>(cigar) == (bases << 4 | SOFT_CLIP) && reference >= 0 && start >= 0
  ) {
    const tag = findLongCigar(usize(tags), end);
    if (tag != 0 && usize(load<u32>(tag, 4)) >= operations) {
      operations = load<u32>(tag, 4);
      cigar = tag + 8;
    }
  }
  let span: i64 = 0, read: i64 = 0, seen = 0;
  for (let i: usize = 0; i < operations; i++) {
    const operation = load<u32>(cigar + 4 * i), bit = 1 << (operation & 15);
    seen |= bit;
    if (bit & TAKE_REFERENCE) span += i64(operation >> 4);
    if (bit & TAKE_QUERY) read += i64(operation >> 4);
  }
  if (seen >> 9) return BAD_OPERATION;
  if (operations > 0 && bases > 0 && !(flag & UNMAPPED) && read != i64(bases)) return BAD_LENGTH;
  span = min(span, i64(i32.MAX_VALUE - max(start, 0)));
  store<u32>(row, at, AT);
  store<i32>(row, reference, REFERENCE);
  store<i32>(row, start, START);
  store<i32>(row, i32(min(i64(start) + (flag & UNMAPPED ? 1 : max(span, 1)), i32.MAX_VALUE)), END);
  store<i32>(row, flag | i32(load<u8>(at, 13)) << 16 | (seen & 1 << SKIP ? HAS_SKIP : 0), FLAGS);
  store<u32>(row, cigar, CIGAR);
  store<u32>(row, operations, OPERATIONS);
  store<i32>(row, i32(span), SPAN);
  return 0;
}

/** Lists up to `most` whole records in the table at address 0, and returns how many. */
export function tabulate(at: usize, to: usize, most: i32, references: u32, longest: usize): i32 {
  let count = 0, cause = 0;
  for (; count < most && at + 4 <= to; count++) {
    const size = usize(load<u32>(at));
    if (size < 32 || size > longest) cause = BAD_SIZE;
    else if (at + 4 + size > to) break;
    else cause = listRecord(at, at + 4 + size, count * ROW, references);
    if (cause != 0) break;
    at += 4 + size;
  }
  setFault(cause);
  setStop(at);
  return count;
}
