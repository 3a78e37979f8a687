import { decodeText, encodeText } from "../../../core/bytes.ts";
import { ArgumentError, quote } from "../../../core/errors.ts";
import { checkOptions, checkValue } from "../../../core/options.ts";
import { type FeatureLocation, formatLocation, parseLocation, spansOf } from "./location.ts";
import { checkLocation, refuseOptions } from "./shape.ts";
import { checkBases } from "./translate.ts";
import type { SequenceRecord } from "./types.ts";

/** What {@link extractLocation} needs of a record. */
export type Residues =
  & Pick<SequenceRecord, "sequence">
  & Partial<Pick<SequenceRecord, "accessions" | "version" | "alphabet" | "topology">>;

/** Options of {@link extractLocation}. */
export interface ExtractOptions {
  /** Gives the record for a part such as `X1.1:5..9` that lies in another entry. */
  resolve?: (entry: string) => Residues | undefined;
}

const COMPLEMENTS = new Uint8Array(256).map((_, byte) => byte);
for (const [i, base] of [..."ACGTUMRYKVHDBacgtumrykvhdb"].entries()) {
  COMPLEMENTS[base.charCodeAt(0)] = "TGCAAKYRMBDHVtgcaakyrmbdhv".charCodeAt(i);
}

/** Takes any text, and leaves what is not a base as it is. */
function pairedBases(bases: string, isRna: boolean): string {
  const bytes = encodeText(bases).reverse();
  for (let i = 0; i < bytes.length; i++) bytes[i] = COMPLEMENTS[bytes[i]];
  const paired = decodeText(bytes);
  return isRna ? paired.replaceAll("T", "U").replaceAll("t", "u") : paired;
}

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

function isNamed({ accessions = [], version }: Residues, entry: string): boolean {
  return entry === accessions[0] || entry === `${accessions[0]}.${version}`;
}

/**
 * The residues that a location covers, joined and complemented as it says. A site between residues
 * gives none, and a range that runs backwards crosses the origin of a circular molecule.
 *
 * @throws {ArgumentError} If a position is unknown, outside the sequence, or in an entry that is
 * not at hand, or if a field or option is unknown.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extractLocation } from "@flatdex/flatdex";
 *
 * const record = { sequence: "AACCGGTTAC" };
 * assert.equal(extractLocation(record, "complement(join(1..2,9..10))"), "GTTT");
 * ```
 */
export function extractLocation(
  record: Residues,
  location: FeatureLocation | string,
  options: ExtractOptions = {},
): string {
  checkOptions(options, { resolve: "function" });
  checkValue("The record's sequence", record?.sequence, "string");
  const whole = typeof location === "string" ? parseLocation(location) : location;
  checkLocation("location", whole);
  function fail(cause: string): never {
    throw new ArgumentError(`Cannot cut out ${quote(formatLocation(whole))}: ${cause}`);
  }
  return spansOf(whole).map(({ span, reverse }) => {
    if (span.type === "unparsed") fail("it is in no known form");
    const { start, end = start, entry } = span;
    const from = !entry || isNamed(record, entry) ? record : options.resolve?.(entry);
    if (!from) {
      fail(`it reaches into ${entry}, which is not at hand (a script can give it through resolve)`);
    }
    if (start === null || end === null) fail("a position is unknown");
    if (span.type === "between") return "";
    const { sequence } = from;
    if (Math.min(start, end) < 1 || Math.max(start, end) > sequence.length) {
      fail(sequence ? `the sequence has ${sequence.length} residues` : "the entry has no residues");
    }
    if (start > end && from.topology !== "circular") fail("it runs backwards on a linear molecule");
    const residues = start > end
      ? sequence.slice(start - 1) + sequence.slice(0, end)
      : sequence.slice(start - 1, end);
    if (!reverse) return residues;
    if (from.alphabet === "protein") fail("a protein has no complement");
    // Databases write RNA with T, so only the letters tell which to give.
    return pairedBases(residues, from.alphabet === "rna" && !/t/i.test(sequence));
  }).join("");
}
