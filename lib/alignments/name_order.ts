const FLAG_AT = 18, NAME_AT = 36, MATES = 0xc0, ZERO = 48;

function isDigit(byte: number): boolean {
  return (byte - ZERO) >>> 0 <= 9;
}

/**
 * Compares two BAM records as `samtools sort -n` does: by name, with runs of digits taken as
 * numbers, and then with read 1 before read 2.
 */
export function compareByName(a: Uint8Array, aAt: number, b: Uint8Array, bAt: number): number {
  return compareNames(a, aAt + NAME_AT, b, bAt + NAME_AT) ||
    (a[aAt + FLAG_AT] & MATES) - (b[bAt + FLAG_AT] & MATES);
}

/** Each name ends in NUL. */
function compareNames(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number): number {
  let same = 0;
  for (; a[aStart + same] === b[bStart + same]; same++) if (a[aStart + same] === 0) return 0;
  const difference = a[aStart + same] - b[bStart + same];
  // The names first differ within a number, if both have one here.
  while (same > 0 && isDigit(a[aStart + same - 1])) same--;
  let i = aStart + same, j = bStart + same;
  if (!isDigit(a[i]) || !isDigit(b[j])) return difference;
  while (a[i] === ZERO) i++;
  while (b[j] === ZERO) j++;
  const fewerZeros = (j - bStart) - (i - aStart);
  let firstDifference = 0;
  for (; isDigit(a[i]) && isDigit(b[j]); i++, j++) firstDifference ||= a[i] - b[j];
  if (isDigit(a[i])) return 1;
  if (isDigit(b[j])) return -1;
  return firstDifference || fewerZeros || difference;
}
