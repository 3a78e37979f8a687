import { ArgumentError } from "../core/errors.ts";
import { checkValue } from "../core/options.ts";

export function checkReferenceIndex(index: number, count: number, path?: string): number {
  checkValue("A reference", index, ["a name or an index", Number.isInteger]);
  if (index >= 0 && index < count) return index;
  throw new ArgumentError(
    `Reference index ${index} is out of range: there are ${count} references, counted from 0`,
    { path },
  );
}
