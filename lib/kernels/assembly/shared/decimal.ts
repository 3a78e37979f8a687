// Numbers as text. Each function returns the end of what it wrote, and may write 8 bytes past that.
const ZEROS: u64 = 0x3030303030303030;
const EIGHT_DIGITS: u32 = 100_000_000;

/** The values of eight digits, the first in the lowest byte. Each step halves every lane's number. */
function digitsOf(value: u32): u64 {
  const high = value / 10_000;
  const fours = u64(high) | u64(value - 10_000 * high) << 32;
  const hundreds = ((fours * 10_486) >> 20) & 0x7f0000007f;
  const twos = hundreds | (fours - 100 * hundreds) << 16;
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | (twos - 10 * tens) << 8;
}

/** For a number that has no more than `width` digits, which is 1 to 8. */
function writeDigits(digits: u64, width: usize, to: usize): usize {
  store<u64>(to, (digits + ZEROS) >> u64(64 - 8 * width));
  return to + width;
}

function writeShort(value: u32, to: usize): usize {
  const digits = digitsOf(value), leadingZeros = usize(ctz(digits | u64(1) << 56)) >> 3;
  return writeDigits(digits, 8 - leadingZeros, to);
}

/** For a number below 10^16. */
export function writeDecimal(value: u64, to: usize): usize {
  if (value < u64(EIGHT_DIGITS)) return writeShort(u32(value), to);
  const high = value / u64(EIGHT_DIGITS), low = u32(value - high * u64(EIGHT_DIGITS));
  return writeDigits(digitsOf(low), 8, writeShort(u32(high), to));
}

/** With zeros in front, up to a `width` that the number fits. */
export function writePadded(value: u32, width: usize, to: usize): usize {
  if (width <= 8) return writeDigits(digitsOf(value), width, to);
  const rest = writeDigits(digitsOf(value / EIGHT_DIGITS), width - 8, to);
  return writeDigits(digitsOf(value % EIGHT_DIGITS), 8, rest);
}
