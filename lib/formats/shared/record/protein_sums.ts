// The figures on UniProt's SQ line.
import { checkValue } from "../../../core/options.ts";
import { refuseOptions } from "./shape.ts";

/** x⁶⁴ + x⁴ + x³ + x + 1, reflected. A byte's remainder lies wholly in the upper 32 bits. */
const REMAINDERS = new Int32Array(256).map((_, byte) => {
  let high = 0;
  for (let bit = 0; bit < 8; bit++) high = (high >>> 1) ^ ((byte >> bit) & 1 ? 0xd8000000 : 0);
  return high;
});

/**
 * UniProt's checksum of a sequence (ISO 3309), as 16 hexadecimal digits. Case does not count.
 *
 * @throws {ArgumentError} If `sequence` is not a string.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { crc64 } from "@flatdex/flatdex";
 *
 * assert.equal(crc64("ACGTACGTACGT"), "C4FBB762C4A87EBD");
 * ```
 */
export function crc64(sequence: string): string {
  checkValue("The sequence", sequence, "string");
  refuseOptions("crc64", arguments[1]);
  const residues = sequence.toUpperCase();
  let high = 0, low = 0;
  for (let i = 0; i < residues.length; i++) {
    const remainder = REMAINDERS[(low ^ residues.charCodeAt(i)) & 255];
    low = (low >>> 8) | (high << 24);
    high = (high >>> 8) ^ remainder;
  }
  const hex = (half: number) => (half >>> 0).toString(16).padStart(8, "0");
  return (hex(high) + hex(low)).toUpperCase();
}

const WATER = 18.01524;
/** Average masses of the residues A to Z in daltons. B, J, X and Z stand for several. */
// deno-fmt-ignore
const MASSES = [
  71.0788, 114.6532, 103.1388, 115.0886, 129.1155, 147.1766, 57.0519, 137.1411, 113.1594,
  113.1594, 128.1741, 113.1594, 131.1926, 114.1038, 237.3018, 97.1167, 128.1307, 156.1875,
  87.0782, 101.1051, 150.0388, 99.1326, 186.2132, 111.3306, 163.176, 128.7473,
];

/** In whole daltons. */
export function molecularWeight(sequence: string): number {
  let sum = sequence ? WATER : 0;
  for (let i = 0; i < sequence.length; i++) sum += MASSES[(sequence.charCodeAt(i) | 32) - 97] ?? 0;
  return Math.round(sum);
}
