// The protein of a feature, by the rules of the INSDC feature table.
import { ArgumentError, quote } from "../../../core/errors.ts";
import { checkValue } from "../../../core/options.ts";
import type { Residues } from "./extract.ts";
import { codonAt, GeneticCode, TABLE_RULE } from "./genetic_codes.ts";
import { type FeatureLocation, openEnds, parseLocation, type Span, spansOf } from "./location.ts";
import { getQualifier, getQualifiers } from "./qualifiers.ts";
import { translate } from "./translate.ts";
import type { Feature } from "./types.ts";

const AMINO_ACIDS = new Map(
  ("ala:A arg:R asn:N asp:D asx:B cys:C gln:Q glu:E glx:Z gly:G his:H ile:I leu:L lys:K met:M " +
    "phe:F pro:P pyl:O sec:U ser:S thr:T trp:W tyr:Y val:V xle:J xaa:X other:X term:*")
    .split(" ").map((pair) => pair.split(":") as [string, string]),
);

/** Where in the feature's bases a location begins, from 0. A slipped frame has a base twice. */
function offsetsOf(inner: FeatureLocation, feature: FeatureLocation, length: number): number[] {
  const [first] = spansOf(inner), offsets: number[] = [];
  if (first.span.type === "unparsed") return [];
  let before = 0;
  for (const { span, reverse } of spansOf(feature)) {
    const { type, start, end, entry } = span as Span & { start: number; end: number };
    // The distance onwards, which on a circle may cross the origin.
    const onwards = (from: number, to: number) =>
      to - from + (to < from && start > end ? length : 0);
    const size = type === "between" ? 0 : onwards(start, end) + 1;
    const within = reverse ? onwards(first.span.end!, end) : onwards(start, first.span.start!);
    if (within >= 0 && within < size && entry === first.span.entry) offsets.push(before + within);
    before += size;
  }
  return offsets;
}

/** The residues that `/transl_except` prescribes, by their index in the protein. */
function exceptionsOf(feature: Feature, skipped: number, length: number): Map<number, string> {
  return new Map(
    getQualifiers(feature, "transl_except").map((value) => {
      const [, position = "", name = ""] =
        /^\(pos:(.+),aa:(\w+)\)$/.exec(value.replace(/\s/g, "")) ?? [];
      const residue = AMINO_ACIDS.get(name.toLowerCase());
      const offset = offsetsOf(parseLocation(position), feature.location, length)
        .find((one) => one >= skipped && (one - skipped) % 3 === 0);
      if (residue && offset !== undefined) return [(offset - skipped) / 3, residue];
      throw new ArgumentError(
        `/transl_except=${quote(value)} names none of its codons and an amino acid`,
      );
    }),
  );
}

/**
 * Without the final stop. `usualTable` serves a feature that has no `/transl_table`. Throws an
 * `ArgumentError` if a qualifier makes no sense. `cutOut` gives the feature's residues.
 */
export function translateFeature(
  record: Residues,
  feature: Feature,
  usualTable: number,
  cutOut: () => string,
): string {
  // RNA editing and the like: the entry says that its bases do not give the protein.
  const stated = getQualifier(feature, "translation");
  if (stated && getQualifier(feature, "exception") !== undefined) return stated;
  const whole = cutOut();
  if (record.alphabet === "protein") return whole.toUpperCase();

  const frame = getQualifier(feature, "codon_start") ?? "1";
  checkValue("/codon_start", frame, ["1, 2 or 3", (value) => /^[123]$/.test(value as string)]);
  const own = getQualifier(feature, "transl_table");
  if (own !== undefined) checkValue("/transl_table", Number(own) || own, TABLE_RULE);
  const table = own === undefined ? usualTable : Number(own);

  const code = GeneticCode.of(table), skipped = Number(frame) - 1, bases = whole.slice(skipped);
  const [lacksStart, lacksEnd] = openEnds(feature.location), rest = bases.length % 3;
  let protein = translate(bases, { table });
  const put = (index: number, residue: string) => {
    protein = protein.slice(0, index) + residue + protein.slice(index + 1);
  };
  if (!lacksStart && skipped === 0 && protein && code.starts(codonAt(bases, 0))) put(0, "M");
  if (rest === 2) {
    // Two bases may settle the last residue. Not every annotator counts it, so the entry decides.
    if (stated?.length !== protein.length) {
      protein += translate(`${bases.slice(-2)}N`, { table }).replace(/[BJXZ-]/, "");
    }
  } else if (rest === 0 && protein && !lacksEnd && code.ends(codonAt(bases, bases.length - 3))) {
    put(protein.length - 1, "*");
  }
  for (const [index, residue] of exceptionsOf(feature, skipped, record.sequence.length)) {
    put(index, residue);
  }
  return protein.endsWith("*") ? protein.slice(0, -1) : protein;
}
