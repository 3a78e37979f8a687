// Tells the format of a file whose user has named none.
import { FormatError } from "../core/errors.ts";
import type { Format } from "./interpreter.ts";
import { guessTable, isPlainTable } from "./table/guess.ts";
import type { TextSettings } from "./text_options.ts";

export interface Guess {
  name: string;
  /** For a table, how it differs from the defaults. */
  settings?: Partial<TextSettings>;
}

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
  const { settings, doubt } = guessTable(head);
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
  // Scripts rely on such a file being a table, with its key in the first column.
  if (format.holdsAnnotations) return options.length > 0 || isPlainTable(head);
  // The flat sequence formats are told by how one line begins, which a row may do by chance.
  const isFlatSequence = format.embossName !== undefined;
  if (!isFlatSequence || /^\s*[>@]/.test(head)) return false;
  const rowsWithCells = head.match(/^.*\w"?[\t,;|]+"?\w.*\n/gm) ?? [];
  return rowsWithCells.length > 1 && guessTable(head).settings !== undefined;
}
