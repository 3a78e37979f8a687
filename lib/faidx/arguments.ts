import { ArgumentError, quote } from "../core/errors.ts";

/**
 * `deno run` checks no types, so `getSeq("chr1", 5, 10)` would give all of chr1. Values that ask for
 * nothing pass: `undefined`, `{}`, and the index and array that `map` adds.
 */
export function checkNoMore(method: string, given: ArrayLike<unknown>, most: number): void {
  if (given.length <= most) return;
  const more = Array.from(given).slice(most);
  if (given.length === 3 && typeof given[1] === "number" && Array.isArray(given[2])) return;
  for (const value of more) {
    if (value === undefined) continue;
    const isOptions = typeof value === "object" && value !== null && !(Symbol.iterator in value);
    const [name] = isOptions ? Object.keys(value) : [];
    if (isOptions && name === undefined) continue;
    if (isOptions) {
      throw new ArgumentError(`Unknown option ${quote(name)}; ${method} takes none here`);
    }
    const hint = most > 0 ? '; a region is one value, such as "chr1:5-10"' : "";
    throw new ArgumentError(`${method} was given too many arguments${hint}`);
  }
}
