import { decodeText } from "../../../core/bytes.ts";
import { ArgumentError, quote } from "../../../core/errors.ts";
import { checkOptions, checkValue, type Rule } from "../../../core/options.ts";
import { codonAt, GeneticCode, TABLE_RULE } from "./genetic_codes.ts";

/** Options of {@link translate}. */
export interface TranslateOptions {
  /** The number of one of NCBI's genetic codes, as in `/transl_table`. Default: 1, the standard. */
  table?: number;
  /**
   * The bases are a whole coding sequence: any start codon of the code gives M in the first place,
   * and a stop in the last place is dropped. Default: false.
   */
  cds?: boolean;
}

const RULES: Record<keyof TranslateOptions, Rule> = { table: TABLE_RULE, cds: "boolean" };
const NOT_A_BASE = /[^ACGTURYKMSWBDHVNXacgturykmswbdhvnx.-]/;
const HYPHEN = 45;

/** Refuses all but IUPAC's letters for bases, X, and the gaps `-` and `.`. */
export function checkBases(bases: string): void {
  checkValue("The sequence", bases, "string");
  const wrong = bases.search(NOT_A_BASE);
  if (wrong < 0) return;
  throw new ArgumentError(`${quote(bases[wrong])} at position ${wrong + 1} is not a base`);
}

/**
 * The amino acids of DNA or RNA, from its first base, in upper case and with `*` for a stop. One or
 * two bases left over are dropped. An ambiguous codon gives the residue that all its readings
 * share, or else B, J, Z or X; `---` gives `-`.
 *
 * @throws {ArgumentError} If a letter is not a base, or an option is unknown or wrong.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { translate } from "@flatdex/flatdex";
 *
 * assert.equal(translate("gtgaaatgataa"), "VK**");
 * assert.equal(translate("gtgaaatgataa", { table: 4, cds: true }), "MKW");
 * ```
 */
export function translate(sequence: string, options: TranslateOptions = {}): string {
  // `sequences.map(translate)` passes an index.
  if (typeof options === "number" && Array.isArray(arguments[2])) options = {};
  checkOptions(options, RULES);
  checkBases(sequence);
  const code = GeneticCode.of(options.table ?? 1);
  const residues = new Uint8Array(Math.floor(sequence.length / 3));
  for (let i = 0; i < residues.length; i++) {
    const codon = codonAt(sequence, 3 * i);
    residues[i] = codon === 0 ? HYPHEN : code.residue(codon);
  }
  const protein = decodeText(residues);
  if (!options.cds || protein === "") return protein;
  const hasStop = code.ends(codonAt(sequence, 3 * protein.length - 3));
  const started = code.starts(codonAt(sequence, 0)) ? `M${protein.slice(1)}` : protein;
  return hasStop ? started.slice(0, -1) : started;
}
