// The line being read, which ends in LF, and the record being written. After a fault the work goes
// on to the record's end, without passing the LF.

// Indices into the FAULTS of lib/kernels/sam.ts.
export const BAD_LINE = 1, BAD_NAME = 2, BAD_NUMBER = 3, BAD_OPERATION = 4, BAD_SPAN = 5;
export const TAB = 9, LF = 10, SPACE = 32, STAR = 42, COMMA = 44;
const PLUS = 43, MINUS = 45, ZERO = 48;
/** Past any number that is allowed, and far from overflow. */
const HUGE: i64 = 1 << 40;

export let from: usize = 0, to: usize = 0;
let firstFault = 0;

/** Why the last line was refused, or 0. */
export function fault(): i32 {
  return firstFault;
}

export function fail(cause: i32): void {
  if (firstFault == 0) firstFault = cause;
}

export function begin(line: usize, record: usize): void {
  from = line;
  to = record;
  firstFault = 0;
}

export function advance(read: usize, written: usize): void {
  from += read;
  to += written;
}

export function peek(ahead: usize): i32 {
  return load<u8>(from + ahead);
}

/** Writes the low `size` bytes of a number. */
export function write(value: i32, size: usize): void {
  store<i32>(to, value);
  to += size;
}

export function endField(): void {
  if (peek(0) == TAB) from++;
  else fail(BAD_LINE);
}

/** Passes a field that is this one character, if it is. */
export function skipAlone(char: i32): bool {
  const isAlone = peek(0) == char && peek(1) == TAB;
  if (isAlone) from += 2;
  return isAlone;
}

/** The bytes up to the next tab, line end or NUL. */
export function textLength(): usize {
  let at = from;
  while (true) {
    const low = i8x16.bitmask(i8x16.le_u(v128.load(at), i8x16.splat(i8(LF))));
    if (low == 0) {
      at += 16;
      continue;
    }
    at += ctz(low);
    const byte = i32(load<u8>(at));
    if (byte == 0 || byte >= TAB) return at - from;
    at++;
  }
}

/** Copies the rest of a field, and ends it with NUL. */
export function copyText(): void {
  const length = textLength();
  for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
  advance(length, length);
  write(0, 1);
}

export function digits(): i64 {
  const start = from;
  let at = start, value: i64 = 0;
  for (let digit: u32 = 0; (digit = u32(load<u8>(at)) - ZERO) <= 9; at++) {
    if (value < HUGE) value = 10 * value + i64(digit);
  }
  if (at == start) fail(BAD_LINE);
  from = at;
  return value;
}

export function integer(least: i64, most: i64): i64 {
  const sign = peek(0);
  if (sign == MINUS || sign == PLUS) from++;
  const size = inline.always(digits()), value = sign == MINUS ? -size : size;
  if (value < least || value > most) fail(BAD_NUMBER);
  return value;
}
