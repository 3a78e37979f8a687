import { ArgumentError } from "../core/errors.ts";
import { checkValue } from "../core/options.ts";
import { unknownReference } from "../formats/bam/header.ts";

/** The index of a reference that is given by name or index. */
export function referenceIndex(
  names: readonly string[],
  given: string | number,
  path?: string,
): number {
  if (typeof given !== "string") return checkReferenceIndex(given, names.length, path);
  const index = names.indexOf(given);
  if (index < 0) throw unknownReference(given, names, path);
  return index;
}

export function checkReferenceIndex(index: number, count: number, path?: string): number {
  checkValue("A reference", index, ["a name or an index", Number.isInteger]);
  if (index >= 0 && index < count) return index;
  throw new ArgumentError(
    `Reference index ${index} is out of range: there are ${count} references, counted from 0`,
    { path },
  );
}
