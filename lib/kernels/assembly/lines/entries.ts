// AssemblyScript. Cuts up and rewrites FASTA and FASTQ entries of the usual kind, many at a time.
import { afterLine, endOfLine, findOutside, findWithin } from "./find";
import { copy, put, wrapResidues } from "./write";

let stopped: usize = 0, linesPassed = 0;

/** Where in its input the last call of `joinResidues` or `joinEntries` stopped. */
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
    else if (byte != 13) break;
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

/** Whether a header needs no trimming. */
function isTrimmed(from: usize, end: usize): bool {
  return end > from && load<u8>(from) > 32 && load<u8>(end - 1) > 32;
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
    const headerEnd = endOfText(from + 1, to), after = load<u8>(headerEnd);
    if (headerEnd == to || (after != 10 && after != 13) || !isTrimmed(from + 1, headerEnd)) break;
    // ">P1;" and its like begin an entry of the PIR format.
    if (load<u8>(from, 3) == 59) break;
    const residues = copy(from + 1, headerEnd - from - 1, next);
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

/**
 * Writes `count` records that `countPlainReads` has passed as FASTA or, if `width` is 0, as FASTQ.
 * It stops before one that cannot simply be copied; `passed` has the lines. Returns the text's end.
 */
export function writeReads(from: usize, ends: usize, count: i32, width: usize, out: usize): usize {
  let done = 0;
  for (; done < count; done++, ends += 16) {
    const headerEnd = endOfLine(ends, 0), bases = afterLine(ends, 0);
    const basesEnd = endOfLine(ends, 1), length = basesEnd - bases;
    if (endOfText(from, headerEnd) != headerEnd || !isTrimmed(from + 1, headerEnd)) break;
    if (width > 0 && findWithin(bases, basesEnd, 62, 62) != basesEnd) break;
    out = put(10, copy(from + 1, headerEnd - from - 1, put(width > 0 ? 62 : 64, out)));
    if (width > 0) out = wrapResidues(bases, length, width, out);
    else {
      out = put(10, put(43, put(10, copy(bases, length, out))));
      out = put(10, copy(afterLine(ends, 2), length, out));
    }
    from = afterLine(ends, 3);
  }
  linesPassed = 4 * done;
  return out;
}
