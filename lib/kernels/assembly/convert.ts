// AssemblyScript. After a change, run `deno task kernels convert`.
// Writes BAM records, whose sizes have been checked, as the reads that were sequenced. Positions are
// addresses. It may read and write 32 bytes on either side of its data.
// Memory: at least 1 pages.

import { skipTag } from "./bam/tags";
import { wrapResidues } from "./lines/write";
import { put } from "./shared/copy";

const PAIRED = 1, REVERSE = 16, FIRST = 64, LAST = 128, NOT_PRIMARY = 0x900;
const LF = 10, PLUS = 43, SLASH = 47, FASTA_MARK = 62, FASTQ_MARK = 64;
/** What samtools gives a read that has no qualities. */
const DEFAULT_QUALITY: u8 = 66;
// Indices into the FAULTS of lib/kernels/convert.ts.
const BAD_NAME = 1, BAD_QUALITY = 2, BAD_TAG = 3;

let width: usize = 0, scratch: usize = 0;
let lastFault = 0, faultyRecord: usize = 0, withoutBases = 0, held: usize = 0;
/** Of the adjacent records with one name: the first mate, the last mate, and one that is neither. */
let first: usize = 0, last: usize = 0, other: usize = 0;

export function fault(): i32 {
  return lastFault;
}

export function faulty(): usize {
  return faultyRecord;
}

/** How many reads the last call left out because they have no bases. */
export function leftOut(): i32 {
  return withoutBases;
}

/** Where the records end that the last call has kept for the next, from where its input began. */
export function heldEnd(): usize {
  return held;
}

function fail(cause: i32, record: usize): void {
  if (lastFault != 0) return;
  lastFault = cause;
  faultyRecord = record;
}

/** Without the NULs that end and may pad it. */
function nameLength(record: usize): usize {
  let length = usize(load<u8>(record, 12));
  while (length > 0 && load<u8>(record + 35 + length) == 0) length--;
  return length;
}

function haveOneName(a: usize, b: usize): bool {
  const length = nameLength(a);
  if (length != nameLength(b)) return false;
  for (let i: usize = 0; i < length; i += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + i, 36), v128.load(b + i, 36)));
    if (differing != 0) return i + ctz(differing) >= length;
  }
  return true;
}

function writeName(record: usize, flag: i32, out: usize): usize {
  const length = nameLength(record), mate = flag & (FIRST | LAST);
  for (let i: usize = 0; i < length; i += 16) {
    const bytes = v128.load(record + i, 36);
    v128.store(out + i, bytes);
    const blank = i8x16.bitmask(i8x16.le_u(bytes, i8x16.splat(32)));
    if (blank != 0 && i + ctz(blank) < length) fail(BAD_NAME, record);
  }
  out += length;
  if (flag & PAIRED && (mate == FIRST || mate == LAST)) {
    out = put(mate == FIRST ? 49 : 50, put(SLASH, out));
  }
  return put(LF, out);
}

function reversed(bytes: v128): v128 {
  return i8x16.swizzle(bytes, i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
}

/** The 16 four-bit codes from an address on, a byte each. */
function codesAt(at: usize): v128 {
  const pairs = v128.load8x8_u(at);
  return v128.and(v128.or(i16x8.shr_u(pairs, 4), i16x8.shl(pairs, 8)), i8x16.splat(15));
}

function writeBases(from: usize, count: usize, isReverse: bool, out: usize): usize {
  if (!isReverse) {
    // =ACMGRSVTWYHKDBN
    const letters = i8x16(61, 65, 67, 77, 71, 82, 83, 86, 84, 87, 89, 72, 75, 68, 66, 78);
    for (let i: usize = 0; i < count; i += 16) {
      v128.store(out + i, i8x16.swizzle(letters, codesAt(from + (i >> 1))));
    }
    return out + count;
  }
  // !TGKCYSBAWRDMHVN, since "=" has no complement.
  const complements = i8x16(33, 84, 71, 75, 67, 89, 83, 66, 65, 87, 82, 68, 77, 72, 86, 78);
  // An odd count begins with half a byte of padding, which lands on the byte before the bases.
  const odd = count & 1, end = from + (count + 1 >> 1), before = load<u8>(out - 1);
  for (let i: usize = 0; i < count + odd; i += 16) {
    v128.store(out - odd + i, i8x16.swizzle(complements, reversed(codesAt(end - 8 - (i >> 1)))));
  }
  store<u8>(out - 1, before);
  return out + count;
}

function writeQualities(
  record: usize,
  from: usize,
  count: usize,
  isReverse: bool,
  out: usize,
): usize {
  if (load<u8>(from) == 255) {
    memory.fill(out, DEFAULT_QUALITY, count);
    return out + count;
  }
  for (let i: usize = 0; i < count; i += 16) {
    const scores = isReverse ? reversed(v128.load(from + count - 16 - i)) : v128.load(from + i);
    v128.store(out + i, i8x16.add(scores, i8x16.splat(33)));
    const tooHigh = i8x16.bitmask(i8x16.gt_u(scores, i8x16.splat(93)));
    if (tooHigh != 0 && i + ctz(tooHigh) < count) fail(BAD_QUALITY, record);
  }
  return out + count;
}

function basesOf(record: usize): usize {
  return record + 36 + load<u8>(record, 12) + 4 * usize(load<u16>(record, 16));
}

/** Tags are not written, but a record whose tags do not fill it is damaged. */
function checkTags(record: usize): void {
  const count = usize(load<u32>(record, 20)), end = record + 4 + load<u32>(record);
  let tag = basesOf(record) + (count + 1 >> 1) + count;
  while (tag != 0 && tag < end) tag = skipTag(tag, end);
  if (tag == 0) fail(BAD_TAG, record);
}

function writeRead(record: usize, out: usize): usize {
  if (record == 0) return out;
  const count = usize(load<u32>(record, 20)), flag = i32(load<u16>(record, 18));
  const bases = basesOf(record);
  const isReverse = (flag & REVERSE) != 0;
  if (count == 0) {
    withoutBases++;
    return out;
  }
  out = writeName(record, flag, put(width > 0 ? FASTA_MARK : FASTQ_MARK, out));
  if (width > 0) {
    writeBases(bases, count, isReverse, scratch);
    return wrapResidues(scratch, count, width, out);
  }
  out = put(LF, put(PLUS, put(LF, writeBases(bases, count, isReverse, out))));
  return put(LF, writeQualities(record, bases + (count + 1 >> 1), count, isReverse, out));
}

function writeGroup(out: usize): usize {
  out = writeRead(other, writeRead(last, writeRead(first, out)));
  first = last = other = 0;
  return out;
}

/** Moves the records of the open group to `to`, in their order, since a mate may yet come. */
function holdGroup(start: usize, end: usize, to: usize): usize {
  for (let at = start; at < end;) {
    const size = 4 + usize(load<u32>(at));
    if (at == first || at == last || at == other) {
      memory.copy(to, at, size);
      to += size;
    }
    at += size;
  }
  return to;
}

/**
 * Writes the primary records in `[from, to)` as FASTA or, if `lineWidth` is 0, as FASTQ, and returns
 * the end of the text. Among adjacent records of one name the first mate goes before the last.
 * `spare` has room for the bases of any one record.
 */
export function writeReads(
  from: usize,
  to: usize,
  isEnd: bool,
  lineWidth: usize,
  spare: usize,
  out: usize,
): usize {
  width = lineWidth;
  scratch = spare;
  lastFault = withoutBases = 0;
  first = last = other = 0;
  let group: usize = 0;
  for (let at = from; at < to; at += 4 + load<u32>(at)) {
    const flag = i32(load<u16>(at, 18)), mate = flag & (FIRST | LAST);
    checkTags(at);
    if (flag & NOT_PRIMARY) continue;
    const repeats = (mate == FIRST ? first : mate == LAST ? last : other) != 0;
    if (group == 0 || repeats || !haveOneName(group, at)) {
      out = writeGroup(out);
      group = at;
    }
    if (mate == FIRST) first = at;
    else if (mate == LAST) last = at;
    else other = at;
  }
  if (isEnd) out = writeGroup(out);
  // A faulty record stays where it is, for its name to be read.
  held = group == 0 || lastFault != 0 ? from : holdGroup(group, to, from);
  return out;
}
