// Whatever a reader gives, a writer takes.
import { ArgumentError } from "../core/errors.ts";
import { checkValue } from "../core/options.ts";
import { recordOf } from "../formats/fasta/format.ts";
import {
  completed,
  guessAlphabet,
  type NewSequence,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";

/**
 * A record that can be written: one of `readSequences` or of your own, which has a `name`; one of
 * `fastaread`, `fastqread` or `BioRead`, which has a `header`; or one of `samread` or `bamread`.
 */
export type WritableRecord =
  | NewSequence
  | { header?: string; sequence?: string; quality?: string }
  | { queryName: string; sequence: string; quality?: string };

/** The parts of a FASTA or FASTQ entry. */
export interface HeadedRecord {
  header: string;
  sequence: string;
  quality?: string;
}

type Fields = Partial<SequenceRecord & { queryName: string }>;

/** Whether a record has nothing but a header to name it by. */
export function isHeaded(given: WritableRecord): given is HeadedRecord {
  const { name, header, sequence } = Object(given) as Fields;
  return name === undefined && typeof header === "string" && typeof sequence === "string";
}

/** What messages call a record. */
export function nameIn(given: WritableRecord): string {
  const { name, header, queryName } = Object(given) as Fields;
  return String(name ?? header ?? queryName);
}

export function toSequenceRecord(given: WritableRecord): SequenceRecord {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    const kind = Array.isArray(given) ? "a list" : given === null ? "null" : `a ${typeof given}`;
    throw new ArgumentError(
      `A record must be an object with a name or header and a sequence, not ${kind}`,
    );
  }
  const { name, header, queryName, sequence, quality } = given as Fields;
  if (name === undefined && header !== undefined) {
    checkValue("A record's header", header, "string");
  } else checkValue("A record's name", name ?? queryName, "string");
  checkValue("A record's sequence", sequence, "string");
  if (queryName !== undefined) return completed(fromAlignment(given as Fields));
  if (name !== undefined) return completed(given as NewSequence);
  const isRead = quality !== undefined;
  const record = recordOf(
    isRead ? "fastq" : "fasta",
    header!,
    sequence!,
    isRead ? "dna" : guessAlphabet(sequence!),
  );
  if (isRead) record.quality = quality;
  return record;
}

/** The bases as the alignment stores them. SAM has "*" for what is missing. */
function fromAlignment(given: Fields): NewSequence {
  const sequence = given.sequence === "*" ? "" : given.sequence!;
  const lacksScores = !given.quality || (given.quality === "*" && sequence.length !== 1);
  const quality = sequence === "" ? "" : lacksScores ? undefined : given.quality;
  return { ...given, name: given.name ?? given.queryName!, sequence, quality };
}
