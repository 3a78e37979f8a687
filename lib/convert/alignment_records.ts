import { reverseComplement } from "../formats/shared/record/extract.ts";
import type { NewSequence } from "../formats/shared/record/types.ts";
import type { SamRecord } from "../formats/sam/record.ts";

const PAIRED = 1, REVERSE = 16, FIRST = 64, LAST = 128, NOT_PRIMARY = 0x900;

/** The read as it was sequenced, named as `samtools fastq` names it; none for a further alignment of it. */
export function readOf({ queryName, flag, sequence, quality }: SamRecord): NewSequence[] {
  if (flag & NOT_PRIMARY) return [];
  const mate = flag & (FIRST | LAST), isReverse = (flag & REVERSE) !== 0;
  const suffix = flag & PAIRED && mate === FIRST
    ? "/1"
    : flag & PAIRED && mate === LAST
    ? "/2"
    : "";
  const bases = sequence === "*" ? "" : sequence, hasScores = quality !== "*" || bases.length === 1;
  return [{
    name: queryName + suffix,
    alphabet: "dna",
    sequence: isReverse ? reverseComplement(bases) : bases,
    quality: !bases
      ? ""
      : !hasScores
      ? undefined
      : isReverse
      ? [...quality].reverse().join("")
      : quality,
  }];
}

export async function* alignmentsAsJson(
  batches: AsyncIterable<SamRecord[]>,
): AsyncGenerator<string> {
  for await (const batch of batches) {
    let text = "";
    for (const record of batch) {
      text += `${JSON.stringify({ name: record.queryName, ...record })}\n`;
    }
    yield text;
  }
}
