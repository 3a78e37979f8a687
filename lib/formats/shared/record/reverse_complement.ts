import { reverseComplement as pairedBases } from "./extract.ts";
import { refuseOptions } from "./shape.ts";
import { checkBases } from "./translate.ts";

/**
 * The other strand, read from its 5' end. Case, gaps and ambiguous bases are kept. A sequence that
 * has U and no T is RNA, and gives RNA.
 *
 * @throws {ArgumentError} If a letter is not a base.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { reverseComplement } from "@flatdex/flatdex";
 *
 * assert.equal(reverseComplement("AAcgR"), "YcgTT");
 * assert.equal(reverseComplement("AAGU"), "ACUU");
 * ```
 */
export function reverseComplement(sequence: string): string {
  checkBases(sequence);
  refuseOptions("reverseComplement", arguments[1]);
  return pairedBases(sequence, /u/i.test(sequence) && !/t/i.test(sequence));
}
