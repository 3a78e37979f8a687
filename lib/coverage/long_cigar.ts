import { OPERATION_LETTERS } from "../formats/sam/cigar.ts";

const CIGAR = 5, SEQUENCE = 9, FIRST_TAG = 11;

/**
 * The fields of a checked SAM line. Where its CIGAR clips the whole read and stands in for the one
 * in a `CG` tag, that one takes its place, as it does in samtools.
 */
export function fieldsOf(line: string): string[] {
  const fields = line.split("\t");
  const at = fields.findIndex((field, i) => i >= FIRST_TAG && /^CG:B:[Ii],/.test(field));
  if (at < 0) return fields;
  const bases = fields[SEQUENCE] === "*" ? 0 : fields[SEQUENCE].length;
  const operations = fields[at].split(",").slice(1).map(Number);
  const standIns = fields[CIGAR].replace(/\d/g, "").length;
  if (!fields[CIGAR].startsWith(`${bases}S`) || operations.length < standIns) return fields;
  fields[CIGAR] = operations.map((word) => `${word >>> 4}${OPERATION_LETTERS[word & 15]}`).join("");
  fields.splice(at, 1);
  return fields;
}
