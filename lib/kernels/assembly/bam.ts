// AssemblyScript. After a change, run `deno task kernels`.
// Checks BAM records, lists them in a table, and prints them as SAM. Positions are addresses. It
// may read and write 32 bytes past the end of its data.

declare function writeReference(id: i32, to: usize): usize;
declare function writeFloat(value: f64, inArray: bool, to: usize): usize;

// A row's fields, as lib/kernels/bam.ts describes them.
const AT = 0, REFERENCE = 4, START = 8, END = 12, FLAGS = 16, CIGAR = 20, OPERATIONS = 24;
const SPAN = 28, ROW: usize = 32;
const HAS_SKIP = 1 << 24;
// Indices into its FAULTS.
const BAD_SIZE = 1, BAD_FIELDS = 2, BAD_REFERENCE = 3, BAD_NAME = 4, BAD_OPERATION = 5;
const BAD_LENGTH = 6, BAD_TAG = 7, BAD_QUALITY = 8;
const TAB = 9, LF = 10, STAR = 42, COMMA = 44, COLON = 58, EQUALS = 61;

let stopped: usize = 0, lastFault = 0;

/** Where the last call stopped: in the records for `tabulate`, in the text for `print`. */
export function stop(): usize {
  return stopped;
}

/** Why it stopped, if a record was at fault. */
export function fault(): i32 {
  return lastFault;
}

/** The bytes of a value of this type, or 0 if the type has no fixed size. */
function sizeOf(type: u32): usize {
  const lower = type | 32;
  return lower == 99 || type == 65 ? 1 : lower == 115 ? 2 : lower == 105 || type == 102 ? 4 : 0;
}

/** The address after the tag at `at`, or 0 if it is no tag that ends by `end`. */
function skipTag(at: usize, end: usize): usize {
  if (at + 4 > end) return 0;
  const type = u32(load<u8>(at, 2));
  if (type == 90 || type == 72) {
    for (at += 3; at < end; at++) if (load<u8>(at) == 0) return at + 1;
    return 0;
  }
  if (type != 66) {
    return sizeOf(type) > 0 && at + 3 + sizeOf(type) <= end ? at + 3 + sizeOf(type) : 0;
  }
  if (at + 8 > end || load<u8>(at, 3) == 65) return 0;
  const size = sizeOf(load<u8>(at, 3)), count = usize(load<u32>(at, 4));
  return size > 0 && count <= (end - at - 8) / size ? at + 8 + count * size : 0;
}

/** The tag `CG:B:I`, which holds a CIGAR too long for its field, or 0. */
function findLongCigar(at: usize, end: usize): usize {
  for (let next: usize = 0; at < end && (next = skipTag(at, end)) != 0; at = next) {
    if ((load<u32>(at) | 32 << 24) == (67 | 71 << 8 | 66 << 16 | 105 << 24)) return at;
  }
  return 0;
}

function listRecord(at: usize, end: usize, row: usize, references: u32): i32 {
  const nameLength = usize(load<u8>(at, 12)), bases = load<u32>(at, 20);
  const reference = load<i32>(at, 4), start = load<i32>(at, 8), flag = i32(load<u16>(at, 18));
  let operations = usize(load<u16>(at, 16)), cigar = at + 36 + nameLength;
  const tags = u64(cigar + 4 * operations) + u64(bases) + (u64(bases) + 1) / 2;
  if (tags > u64(end) || start < -1 || load<i32>(at, 28) < -1) return BAD_FIELDS;
  if (u32(reference + 1) > references || load<u32>(at, 24) + 1 > references) return BAD_REFERENCE;
  if (nameLength == 0 || load<u8>(cigar - 1) != 0) return BAD_NAME;
  if (operations > 0 && load<u32>(cigar) == (bases << 4 | 4) && reference >= 0 && start >= 0) {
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
    if (bit & 0b110001101) span += i64(operation >> 4);
    if (bit & 0b110010011) read += i64(operation >> 4);
  }
  if (seen >> 9) return BAD_OPERATION;
  if (operations > 0 && bases > 0 && !(flag & 4) && read != i64(bases)) return BAD_LENGTH;
  span = min(span, i64(i32.MAX_VALUE - max(start, 0)));
  store<u32>(row, at, AT);
  store<i32>(row, reference, REFERENCE);
  store<i32>(row, start, START);
  store<i32>(row, i32(min(i64(start) + (flag & 4 ? 1 : max(span, 1)), i32.MAX_VALUE)), END);
  store<i32>(row, flag | i32(load<u8>(at, 13)) << 16 | (seen & 8 ? HAS_SKIP : 0), FLAGS);
  store<u32>(row, cigar, CIGAR);
  store<u32>(row, operations, OPERATIONS);
  store<i32>(row, i32(span), SPAN);
  return 0;
}

/** Lists up to `most` whole records in the table at address 0, and returns how many. */
export function tabulate(at: usize, to: usize, most: i32, references: u32, longest: usize): i32 {
  let count = 0;
  for (lastFault = 0; count < most && at + 4 <= to; count++) {
    const size = usize(load<u32>(at));
    if (size < 32 || size > longest) lastFault = BAD_SIZE;
    else if (at + 4 + size > to) break;
    else lastFault = listRecord(at, at + 4 + size, count * ROW, references);
    if (lastFault != 0) break;
    at += 4 + size;
  }
  stopped = at;
  return count;
}

function writeUnsigned(value: u32, to: usize): usize {
  let end = to + 1;
  for (let limit: u64 = 10; u64(value) >= limit; limit *= 10) end++;
  for (let at = end; at > to; value /= 10) store<u8>(--at, 48 + value % 10);
  return end;
}

function writeSigned(value: i32, to: usize): usize {
  store<u8>(to, 45);
  return value < 0 ? writeUnsigned(-value, to + 1) : writeUnsigned(value, to);
}

function put(byte: i32, to: usize): usize {
  store<u8>(to, byte);
  return to + 1;
}

/** Copies text, and makes a fault of what would end a field or line. */
function writeText(from: usize, end: usize, to: usize, cause: i32): usize {
  for (; from < end; from++) {
    const byte = i32(load<u8>(from));
    if (byte <= LF && (byte >= TAB || byte == 0)) lastFault = cause;
    store<u8>(to++, byte);
  }
  return to;
}

function writeNumber(type: u32, at: usize, inArray: bool, to: usize): usize {
  if (type == 102) return writeFloat(load<f32>(at), inArray, to);
  if (type == 67) return writeUnsigned(load<u8>(at), to);
  if (type == 83) return writeUnsigned(load<u16>(at), to);
  if (type == 73) return writeUnsigned(load<u32>(at), to);
  return writeSigned(
    type == 99 ? i32(load<i8>(at)) : type == 115 ? i32(load<i16>(at)) : load<i32>(at),
    to,
  );
}

function writeTag(at: usize, end: usize, to: usize): usize {
  const type = u32(load<u8>(at, 2)), isText = type == 65 || type == 90 || type == 72;
  to = put(COLON, writeText(at, at + 2, put(TAB, to), BAD_TAG));
  to = put(COLON, put(isText || type == 66 || type == 102 ? type : 105, to));
  if (isText) return writeText(at + 3, type == 65 ? end : end - 1, to, BAD_TAG);
  if (type != 66) return writeNumber(type, at + 3, false, to);
  const itemType = u32(load<u8>(at, 3)), size = sizeOf(itemType);
  to = put(itemType, to);
  for (at += 8; at < end; at += size) to = writeNumber(itemType, at, true, put(COMMA, to));
  return to;
}

function writeBases(from: usize, count: usize, to: usize): usize {
  const letters = i8x16(61, 65, 67, 77, 71, 82, 83, 86, 84, 87, 89, 72, 75, 68, 66, 78);
  for (let i: usize = 0; i < count; i += 16) {
    const pairs = v128.load8x8_u(from + (i >> 1));
    const codes = v128.and(v128.or(i16x8.shr_u(pairs, 4), i16x8.shl(pairs, 8)), i8x16.splat(15));
    v128.store(to + i, i8x16.swizzle(letters, codes));
  }
  return to + count;
}

function writeQualities(from: usize, count: usize, to: usize): usize {
  for (let i: usize = 0; i < count; i += 16) {
    const scores = v128.load(from + i);
    v128.store(to + i, i8x16.add(scores, i8x16.splat(33)));
    const tooHigh = i8x16.bitmask(i8x16.gt_u(scores, i8x16.splat(i8(222))));
    if (tooHigh != 0 && i + ctz(tooHigh) < count) lastFault = BAD_QUALITY;
  }
  return to + count;
}

function writeRecord(row: usize, to: usize): usize {
  const at = usize(load<u32>(row, AT)), end = at + 4 + load<u32>(at);
  const reference = load<i32>(at, 4), mate = load<i32>(at, 24), count = usize(load<u32>(at, 20));
  const cigar = usize(load<u32>(row, CIGAR)), operations = usize(load<u32>(row, OPERATIONS));
  let nameEnd = at + 35 + load<u8>(at, 12);
  const bases = nameEnd + 1 + 4 * usize(load<u16>(at, 16)), scores = bases + (count + 1) / 2;
  while (nameEnd > at + 36 && load<u8>(nameEnd - 1) == 0) nameEnd--;

  to = put(TAB, writeText(at + 36, nameEnd, to, BAD_NAME));
  to = put(TAB, writeUnsigned(load<u16>(at, 18), to));
  to = put(TAB, reference < 0 ? put(STAR, to) : writeReference(reference, to));
  to = put(TAB, writeUnsigned(load<u32>(at, 8) + 1, to));
  to = put(TAB, writeUnsigned(load<u8>(at, 13), to));
  for (let i: usize = 0; i < operations; i++) {
    const operation = load<u32>(cigar + 4 * i), kind = operation & 15;
    const letter = kind == 8 ? 88 : i32(u64(0x3d5048534e44494d) >> u64(8 * kind)); // MIDNSHP=X
    to = put(letter, writeUnsigned(operation >> 4, to));
  }
  to = put(TAB, operations == 0 ? put(STAR, to) : to);
  to = mate >= 0 && mate != reference
    ? writeReference(mate, to)
    : put(mate < 0 ? STAR : EQUALS, to);
  to = put(TAB, writeUnsigned(load<u32>(at, 28) + 1, put(TAB, to)));
  to = put(TAB, writeSigned(load<i32>(at, 32), to));
  to = put(TAB, count == 0 ? put(STAR, to) : writeBases(bases, count, to));
  to = count == 0 || load<u8>(scores) == 255 ? put(STAR, to) : writeQualities(scores, count, to);
  for (let tag = scores + count; tag < end;) {
    const next = skipTag(tag, end);
    if (next == 0) lastFault = BAD_TAG;
    if (next == 0) break;
    if (tag + 8 != cigar) to = writeTag(tag, next, to);
    tag = next;
  }
  return put(LF, to);
}

/**
 * Prints rows from `first` up to `count` as lines, while five times a record's size fits below
 * `limit`; the names of references come on top of that. Returns the first row not printed.
 */
export function print(first: i32, count: i32, to: usize, limit: usize): i32 {
  for (lastFault = 0; first < count; first++) {
    if (to + 5 * usize(load<u32>(load<u32>(first * ROW, AT))) > limit) break;
    const end = writeRecord(first * ROW, to);
    if (lastFault != 0) break;
    to = end;
  }
  stopped = to;
  return first;
}
