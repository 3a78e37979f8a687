// CIGAR operations, by the numbers that BAM gives them.
import { quote } from "../../core/errors.ts";
import { refuse } from "../parse_entry.ts";

export const OPERATION_LETTERS = "MIDNSHP=X";
export const DELETION = 2, SKIP = 3, SOFT_CLIP = 4;

/** Whether an operation moves along the reference: M, D, N, = and X do. */
export function takesReference(code: number): boolean {
  return (0b110001101 >> code & 1) === 1;
}

/** Whether it uses bases of the read: M, I, S, = and X do. */
export function takesQuery(code: number): boolean {
  return (0b110010011 >> code & 1) === 1;
}

/** Visits each operation. Throws a `FormatError` without a place for text that is no CIGAR, as `*` is not. */
export function walkCigar(cigar: string, visit: (code: number, length: number) => void): void {
  let length = -1;
  for (let i = 0; i < cigar.length; i++) {
    const digit = cigar.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) {
      length = Math.max(length, 0) * 10 + digit;
      continue;
    }
    const code = OPERATION_LETTERS.indexOf(cigar[i]);
    if (length < 0 || code < 0) {
      refuse(`CIGAR ${quote(cigar)} has ${quote(cigar[i])} at position ${i + 1}`);
    }
    visit(code, length);
    length = -1;
  }
  if (cigar === "" || length >= 0) refuse(`CIGAR ${quote(cigar)} does not end in an operation`);
}

/** The positions that a CIGAR takes up on the reference. */
export function spanOf(cigar: string): number {
  return totalOf(cigar, takesReference);
}

/** The bases of the read that it accounts for. */
export function queryLengthOf(cigar: string): number {
  return totalOf(cigar, takesQuery);
}

function totalOf(cigar: string, counts: (code: number) => boolean): number {
  let total = 0;
  walkCigar(cigar, (code, length) => {
    if (counts(code)) total += length;
  });
  return total;
}

/**
 * A CIGAR too long for BAM is kept in the tag `CG:B:I`, behind a stand-in that clips the whole
 * read. This puts it back among the fields of a SAM line, and takes the tag out.
 */
export function restoreLongCigar(fields: string[]): void {
  if (fields.length < 12 || !fields[5].includes("S")) return;
  const bases = fields[9] === "*" ? 0 : fields[9].length;
  if (!fields[5].startsWith(`${bases}S`) || fields[2] === "*" || +fields[3] === 0) return;
  const at = fields.findIndex((field, i) => i >= 11 && /^CG:B:[Ii],/.test(field));
  if (at < 0) return;
  const operations = fields[at].slice(7).split(",").map(Number);
  if (operations.length < fields[5].replace(/\d/g, "").length) return;
  fields[5] = operations.map((word) => `${word >>> 4}${OPERATION_LETTERS[word & 15] ?? "?"}`).join(
    "",
  );
  fields.splice(at, 1);
}
