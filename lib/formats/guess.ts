// Tells the format of a file whose user has named none.
import { FormatError } from "../core/errors.ts";
import { bed, mayBeCounts } from "./bed/format.ts";
import { fastq } from "./fastq/format.ts";
import type { Format } from "./interpreter.ts";
import { guessTable, isPlainTable } from "./table/guess.ts";
import type { TextSettings } from "./text_options.ts";

export interface Guess {
  name: string;
  /** For a table, how it differs from the defaults. */
  settings?: Partial<TextSettings>;
}

const MAY_BE_SDF = "it may be SDF. Set --entry-delimiter (entryDelimiter) to '$$$$', and, " +
  "unless a molecule's name is its key, --key-token (keyToken) to a data item such as '<ID>'";

/** `given` has the text options that the user has set; `formats` is in the order of detection. */
export function guessFormat(
  { path, head }: { path: string; head: string },
  given: Partial<TextSettings>,
  formats: readonly Format[],
): Guess {
  const options = Object.keys(given), detected = formats.find((format) => format.detect?.(head));
  if (detected && !yieldsToTable(detected, head, options)) return { name: detected.name };
  if ("keyToken" in given || "entryDelimiter" in given || "leadingBlankLines" in given) {
    return { name: "flat" };
  }
  // One who gives more than a later key column has described the table in full.
  const isDescribed = options.some((name) => name !== "keyColumn") || given.keyColumn === 1;
  if (isDescribed || isPlainTable(head)) return { name: "table" };
  const { settings, doubt } = /^M {2}END\s*$|^.{33} V[23]000\s*$/m.test(head)
    ? { doubt: MAY_BE_SDF, settings: undefined }
    : guessTable(head);
  if (settings || options.length > 0) return { name: "table", settings };
  const names = formats.map(({ name }) => name).sort().join(", ");
  const cause = head.trim() === "" ? "it is empty" : "its first lines fit none";
  throw new FormatError(
    `Cannot tell the format of ${path}: ${
      doubt ?? `${cause}. Name it with --format (format): ${names}`
    }`,
    { path, line: 1 },
  );
}

function yieldsToTable(format: Format, head: string, options: string[]): boolean {
  if (format === bed && mayBeCounts(head) && guessTable(head).settings) return true;
  // FASTQ's second line has no tab.
  if (format === fastq) return /\n.*\t/.test(head) && isPlainTable(head);
  // Scripts rely on such a file being a table, with its key in the first column.
  if (format.holdsAnnotations) return options.length > 0 || isPlainTable(head);
  // The flat sequence formats are told by how one line begins, which a row may do by chance.
  const isFlatSequence = format.embossName !== undefined;
  if (!isFlatSequence || /^\s*>/.test(head)) return false;
  const rowsWithCells = head.match(/^.*\w"?[\t,;|]+"?\w.*\n/gm) ?? [];
  return rowsWithCells.length > 1 && guessTable(head).settings !== undefined;
}
