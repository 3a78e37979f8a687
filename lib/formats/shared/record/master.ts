// The master entry of a sequencing project counts and lists other entries, and has no residues.
import { addExtra } from "./fields.ts";
import type { SequenceRecord } from "./types.ts";

/** ENA's data class for such an entry. */
export const MASTER_CLASS = "SET";
/** GenBank's keywords for the ranges of accessions. Every format keeps them as extras of these names. */
export const RANGE_KEYWORDS: string[] = ["WGS", "WGS_SCAFLD", "TSA", "TLS"];

export function isMaster({ dataClass, sequence }: SequenceRecord): boolean {
  return dataClass === MASTER_CLASS && !sequence;
}

export function addRange(record: SequenceRecord, keyword: string, range: string): void {
  if (RANGE_KEYWORDS.includes(keyword)) addExtra(record, keyword, range);
}

/** The ranges, whichever format they came from. They are removed from the writer's `extras`. */
export function takeRanges(
  record: SequenceRecord,
  extras: Map<string, string[]>,
): { keyword: string; range: string }[] {
  return RANGE_KEYWORDS.flatMap((keyword) => {
    extras.delete(keyword);
    return (record.extras?.[keyword] ?? []).map((range) => ({ keyword, range }));
  });
}
