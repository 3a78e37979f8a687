import { reverseComplement } from "../formats/shared/record/extract.ts";
import type { NewSequence } from "../formats/shared/record/types.ts";
import type { SamRecord } from "../formats/sam/record.ts";
import { type Input, peek, readData } from "../io/input.ts";
import { HEAD_SIZE, headText, isBam } from "../io/sniff.ts";
import { detectName, knownName } from "../formats/registry.ts";
import { type ReadSequencesOptions, sequencesIn } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import { samRecordsIn } from "../alignments/samread.ts";
import { formatSequences, type WriteSequencesOptions } from "./write_sequences.ts";

const PAIRED = 1, REVERSE = 16, FIRST = 64, LAST = 128, NOT_PRIMARY = 0x900;

/** The read as it was sequenced, named as `samtools fastq` names it; none for a further alignment of it. */
function readOf({ queryName, flag, sequence, quality }: SamRecord): NewSequence[] {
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

async function* alignmentsAsJson(batches: AsyncIterable<SamRecord[]>): AsyncGenerator<string> {
  for await (const batch of batches) {
    let text = "";
    for (const record of batch) {
      text += `${JSON.stringify({ name: record.queryName, ...record })}\n`;
    }
    yield text;
  }
}

/** The text of an input of any sequence format, SAM or BAM in another format. */
export async function* convert(
  input: Input,
  path: string,
  reading: ReadSequencesOptions,
  writing: WriteSequencesOptions,
): AsyncGenerator<string> {
  const { head, whole } = await peek(readData(input, path, reading));
  const options = { ...reading, onProgress: undefined };
  try {
    const { format } = reading;
    const name = format?.toLowerCase() === "bam" || (isBam(head) && format === undefined)
      ? "sam"
      : format === undefined
      ? detectName(headText(head.subarray(0, HEAD_SIZE)))
      : knownName(format);
    if (name !== "sam") return yield* formatSequences(sequencesIn(whole, path, options), writing);
    const batches = samRecordsIn(whole, path, options).batches();
    if (writing.format === "json") return yield* alignmentsAsJson(batches);
    const reads = new RecordStream(async function* () {
      for await (const batch of batches) yield batch.flatMap(readOf);
    });
    yield* formatSequences(reads, writing);
  } finally {
    await whole.return!();
  }
}
