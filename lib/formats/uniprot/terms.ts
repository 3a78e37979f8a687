// What UniProt's text and XML forms have in common.
import { splitTags, withoutEnd } from "../shared/record/key_fields.ts";
import { spansOf } from "../shared/record/location.ts";
import type { Evidence, Feature, Qualifier, SequenceRecord } from "../shared/record/types.ts";

export const EXISTENCE_LEVELS: string[] = [
  "Evidence at protein level",
  "Evidence at transcript level",
  "Inferred from homology",
  "Predicted",
  "Uncertain",
];

export function namespaceOf(dataset: string): string {
  return dataset === "Swiss-Prot" ? "sp" : dataset === "TrEMBL" ? "tr" : dataset;
}

export function isUniprot({ format }: SequenceRecord): boolean {
  return format === "uniprot" || format === "uniprot-xml";
}

export function datasetOf({ namespace = "tr" }: SequenceRecord): string {
  return namespace === "sp" ? "Swiss-Prot" : namespace === "tr" ? "TrEMBL" : namespace;
}

/** Finds the evidence tags of a keyword, gene name or taxon. */
export function evidenceFinder(
  record: SequenceRecord,
): (of: Evidence["of"], value: string) => string | undefined {
  const tags = new Map(record.evidence?.map(({ of, value, tags }) => [`${of} ${value}`, tags]));
  return (of, value) => tags.get(`${of} ${value}`);
}

export function withTags(value: string, tags: string | undefined): string {
  return tags ? `${value} {${tags}}` : value;
}

/** One DE line: `RecName: Full=x;`, `Short=x;`, `Contains:` or `Flags: x;`. */
export interface NamePart {
  category?: string;
  kind?: string;
  value: string;
}

const KINDS = "Full|Short|EC|Allergen|Biotech|CD_antigen|INN";
const PART_START = new RegExp(
  `(?<=[;:]) (?=(?:(?:Rec|Alt|Sub)Name|Contains|Includes|Flags):|(?<=; )(?:${KINDS})=)`,
);
const PART = new RegExp(
  `^(?:(?:((?:Rec|Alt|Sub)Name): )?(${KINDS})=(.*);|(Flags): (.*);|(Contains|Includes):)$`,
  "s",
);

/** The parts of a description, unless it is free text, as before 2008 and in other formats. */
export function nameParts(description: string): NamePart[] | undefined {
  const parts: NamePart[] = [];
  for (const text of description.split(PART_START)) {
    const match = PART.exec(text);
    if (!match) return undefined;
    const [, category, kind, value, flags, flagList, section] = match;
    parts.push({ category: category ?? flags ?? section, kind, value: value ?? flagList ?? "" });
  }
  return parts[0].category ? parts : undefined;
}

const FIRST_NAME = new RegExp(`^\\w+: Full=(.*?);(?:$|${PART_START.source})`);

/** The protein's own name is the first, before those of its parts. Free text has others in brackets. */
export function proteinNameIn(description: string): string {
  if (!/^(Rec|Alt|Sub)Name: /.test(description)) {
    return withoutEnd(description.split(/ \(| \[(?:Contains|Includes):/i, 1)[0], ".");
  }
  return splitTags(FIRST_NAME.exec(description)?.[1] ?? "")[0];
}

const FEATURE_KEYS = new Map(Object.entries({
  sig_peptide: "SIGNAL",
  transit_peptide: "TRANSIT",
  propeptide: "PROPEP",
  mat_peptide: "CHAIN",
  Protein: "CHAIN",
  Site: "SITE",
  variation: "VARIANT",
}));

/** UniProt's qualifiers have lower-case names, always a value, and do not repeat. */
export function eachOnce(qualifiers: Qualifier[]): Qualifier[] {
  const values = new Map<string, string>();
  for (const qualifier of qualifiers) {
    const name = qualifier.name.toLowerCase().replace(/[^a-z]/g, "_"), { value = "" } = qualifier;
    values.set(name, values.has(name) ? `${values.get(name)}; ${value}` : value);
  }
  return Array.from(values, ([name, value]) => ({ name, value }));
}

/**
 * Features as UniProt can hold them. Those of other formats get one of its keys, with their own
 * first in the note; a single stretch for a location; and each qualifier once.
 */
export function uniprotFeatures(record: SequenceRecord): Feature[] {
  if (isUniprot(record)) return record.features;
  return record.features.flatMap(({ key, location, qualifiers }): Feature[] => {
    const spans = spansOf(location).flatMap(({ span }) =>
      span.type === "unparsed" || span.entry || span.start === null || span.end === null
        ? []
        : [span]
    );
    if (spans.length === 0) return [];
    let start = Infinity, end = 0;
    for (const span of spans) {
      start = Math.min(start, span.start!, span.end!);
      end = Math.max(end, span.start!, span.end!);
    }
    const isOwnKey = /^[A-Z_]{4,8}$/.test(key);
    const isSimple = location === spans[0] && location.start === start &&
      location.type !== "between" &&
      location.type !== "within" &&
      `${location.startMark ?? ""}${location.endMark ?? ""}`.length <= 2;
    return [{
      key: isOwnKey ? key : FEATURE_KEYS.get(key) ?? "REGION",
      location: isSimple ? location : { type: "range", start, end },
      qualifiers: eachOnce(isOwnKey ? qualifiers : [{ name: "note", value: key }, ...qualifiers]),
    }];
  });
}
