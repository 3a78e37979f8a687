// Tells the format of a file whose user has named none.
import { FormatError } from "../core/errors.ts";
import type { Format } from "./interpreter.ts";
import { looksLikeTable } from "./table/format.ts";

/** `given` names the text options that the user has set; `formats` is in the order of detection. */
export function guessName(
  { path, head }: { path: string; head: string },
  given: string[],
  formats: readonly Format[],
): string {
  const detected = formats.find((format) => format.detect?.(head));
  if (detected) return detected.name;
  if (given.includes("keyToken") || given.includes("entryDelimiter")) return "flat";
  if (given.length > 0 || looksLikeTable(head)) return "table";
  const cause = head.trim() === "" ? "it is empty" : "its first lines fit none";
  const names = formats.map(({ name }) => name).sort().join(", ");
  throw new FormatError(
    `Cannot tell the format of ${path}: ${cause}. Name it with --format (format): ${names}`,
    { path, line: 1 },
  );
}
