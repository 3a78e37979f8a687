// AssemblyScript. Cuts up and rewrites FASTA and FASTQ entries of the usual kind, many at a time.
import { copy, put } from "../shared/copy";
import { findOutside } from "./find";
import { wrapResidues } from "./write";

let stopped: usize = 0, linesPassed = 0;

/** Where in its input the last call of `joinResidues`, `joinEntries` or `listReads` stopped. */
export function stop(): usize {
  return stopped;
}

/** How many line ends it passed. */
export function passed(): i32 {
  return linesPassed;
}

/**
 * Copies letters, "*", "-" and "." to `out` without their line ends, up to any other byte. Returns
 * the end of the copy.
 */
export function joinResidues(from: usize, to: usize, out: usize): usize {
  let lines = 0;
  while (from < to) {
    const bytes = v128.load(from);
    v128.store(out, bytes);
    const folded = i8x16.sub(v128.or(bytes, i8x16.splat(32)), i8x16.splat(97));
    const others = ~i8x16.bitmask(i8x16.le_u(folded, i8x16.splat(25)));
    if ((others & 0xffff) == 0 && from + 16 <= to) {
      from += 16;
      out += 16;
      continue;
    }
    const letters = min(usize(ctz(others)), to - from);
    from += letters;
    out += letters;
    if (from == to) break;
    const byte = load<u8>(from);
    if (byte == 10) lines++;
    else if (byte == 42 || byte == 45 || byte == 46) out++;
    else if (byte != 13 || load<u8>(from, 1) != 10) break;
    from++;
  }
  stopped = from;
  linesPassed = lines;
  return out;
}

/** The end of the printable ASCII and tabs from `from` on. */
function endOfText(from: usize, to: usize): usize {
  let end = findOutside(from, to, 32, 126);
  while (end < to && load<u8>(end) == 9) end = findOutside(end + 1, to, 32, 126);
  return end;
}

/** The start of the next line if a line ends at `at`, before `to`; or else 0. */
function afterLineEnd(at: usize, to: usize): usize {
  const pair = load<u16>(at), next = (pair & 255) == 10 ? at + 1 : pair == 0x0a0d ? at + 2 : 0;
  return next <= to ? next : 0;
}

/** The end of a header without the white space there. Its mark is before it. */
function trimmed(end: usize): usize {
  while (load<u8>(end - 1) <= 32) end--;
  return end;
}

/**
 * Copies the header and the joined residues of up to `most` FASTA entries of the usual kind to
 * `out`, and stores in `table` where each of the two ends, counted from `out`. It stops before an
 * entry that would make the copy longer than `size`, unless that is the first, and before one that
 * no ">" follows by `to`. Returns the number of entries.
 */
export function joinEntries(
  from: usize,
  to: usize,
  out: usize,
  size: usize,
  table: usize,
  most: i32,
): i32 {
  let count = 0, lines = 0, next = out;
  for (; count < most && from < to && load<u8>(from) == 62; count++) {
    const headerEnd = endOfText(from + 1, to);
    if (afterLineEnd(headerEnd, to) == 0) break;
    // White space may begin a data item of SDF, and ">P1;" and its like an entry of PIR.
    if (load<u8>(from, 1) <= 32 || load<u8>(from, 3) == 59) break;
    const residues = copy(from + 1, trimmed(headerEnd) - from - 1, next);
    const end = joinResidues(headerEnd, to, residues);
    if (stopped == to || load<u8>(stopped) != 62 || load<u8>(stopped - 1) != 10) break;
    if (count > 0 && end - out > size) break;
    store<u32>(table + 8 * count, residues - out);
    store<u32>(table + 8 * count, end - out, 4);
    lines += linesPassed;
    from = stopped;
    next = end;
  }
  stopped = from;
  linesPassed = lines;
  return count;
}

/** Writes what `joinEntries` left at `joined` and in `table` as FASTA, and returns its end. */
export function writeEntries(
  joined: usize,
  table: usize,
  count: i32,
  width: usize,
  out: usize,
): usize {
  let start = joined;
  for (let i = 0; i < count; i++) {
    const residues = joined + load<u32>(table + 8 * i), end = joined + load<u32>(table + 8 * i, 4);
    out = put(10, copy(start, residues - start, put(62, out)));
    out = wrapResidues(residues, end - residues, width, out);
    start = end;
  }
  return out;
}

// The fields of a row of `listReads`. All but LENGTH count from where the listing began.
const HEADER = 0, HEADER_END = 4, BASES = 8, SCORES = 12, LENGTH = 16, ROW: usize = 20;

/**
 * Checks up to `most` whole FASTQ records of four lines, with no base below `lowestBase`, and lists
 * them in `table`. It stops before any other, and before one that ends more than `size` bytes on,
 * unless that is the first. Returns the number of records.
 */
export function listReads(
  from: usize,
  to: usize,
  lowestBase: i32,
  size: usize,
  table: usize,
  most: i32,
): i32 {
  let count = 0, at = from;
  for (; count < most && at < to && load<u8>(at) == 64; count++, table += ROW) {
    const headerEnd = endOfText(at + 1, to), bases = afterLineEnd(headerEnd, to);
    if (bases == 0 || load<u8>(at, 1) <= 32) break;
    const basesEnd = findOutside(bases, to, lowestBase, 126), plus = afterLineEnd(basesEnd, to);
    const length = basesEnd - bases, first = load<u8>(bases);
    if (plus == 0 || load<u8>(plus) != 43 || first == 64 || first == 43) break;
    let scores = afterLineEnd(plus + 1, to);
    if (scores == 0) {
      const repeated = headerEnd - at - 1;
      if (plus + 1 + repeated >= to || memory.compare(at + 1, plus + 1, repeated) != 0) break;
      scores = afterLineEnd(plus + 1 + repeated, to);
    }
    if (scores == 0 || scores + length >= to || !isPrintable(scores, length)) break;
    const next = afterLineEnd(scores + length, to);
    if (next == 0 || (count > 0 && next - from > size)) break;
    store<u32>(table, at + 1 - from, HEADER);
    store<u32>(table, trimmed(headerEnd) - from, HEADER_END);
    store<u32>(table, bases - from, BASES);
    store<u32>(table, scores - from, SCORES);
    store<u32>(table, length, LENGTH);
    at = next;
  }
  stopped = at;
  linesPassed = 4 * count;
  return count;
}

function isPrintable(from: usize, length: usize): bool {
  if (length < 32) return findOutside(from, from + length, 33, 126) == from + length;
  // As signed bytes plus one, 127 and above are negative.
  const one = i8x16.splat(1), last = from + length - 32;
  let least = i8x16.min_s(i8x16.add(v128.load(last), one), i8x16.add(v128.load(last, 16), one));
  for (; from < last; from += 32) {
    least = i8x16.min_s(least, i8x16.add(v128.load(from), one));
    least = i8x16.min_s(least, i8x16.add(v128.load(from, 16), one));
  }
  return i8x16.all_true(i8x16.gt_s(least, i8x16.splat(33)));
}

/** Writes what `listReads` listed as FASTA or, if `width` is 0, as FASTQ. Returns the text's end. */
export function writeReads(from: usize, table: usize, count: i32, width: usize, out: usize): usize {
  for (const end = table + ROW * count; table < end; table += ROW) {
    const header = usize(load<u32>(table, HEADER)), length = usize(load<u32>(table, LENGTH));
    const bases = from + load<u32>(table, BASES);
    out = put(width > 0 ? 62 : 64, out);
    out = put(10, copy(from + header, load<u32>(table, HEADER_END) - header, out));
    if (width > 0) out = wrapResidues(bases, length, width, out);
    else {
      out = put(10, put(43, put(10, copy(bases, length, out))));
      out = put(10, copy(from + load<u32>(table, SCORES), length, out));
    }
  }
  return out;
}
