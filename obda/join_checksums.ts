// A CRC-32 is the remainder of a polynomial over two elements, here with x^0 in the top bit.
const POLYNOMIAL = 0xedb88320;
const ONE = 0x80000000, X_TO_THE_8 = 0x00800000;

function multiply(a: number, b: number): number {
  let product = 0;
  for (let bit = ONE; bit !== 0; bit >>>= 1) {
    if (a & bit) product ^= b;
    b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0);
  }
  return product >>> 0;
}

/** The CRC-32 of two runs of bytes end to end, from that of each. */
export function joinChecksums(first: number, second: number, secondLength: number): number {
  let shifted = first;
  // Each byte that follows multiplies the first by x^8.
  for (let left = secondLength, power = X_TO_THE_8; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) shifted = multiply(shifted, power);
    power = multiply(power, power);
  }
  return (shifted ^ second) >>> 0;
}
