import { ArgumentError, NotFoundError, quote } from "../core/errors.ts";
import { checkValue, listOf } from "../core/options.ts";
import type { Read, ReadBacking } from "./read_backing.ts";

/**
 * Some reads: indices counted from 0, a mask (which may stop short), or headers, each of which
 * selects every read that bears it. Results follow the order asked.
 */
export type Subset = number | string | Iterable<number> | Iterable<boolean> | Iterable<string>;

/** The indices of a subset; by default, of all reads. */
export async function resolveSubset<Row extends Read>(
  backing: ReadBacking<Row>,
  subset?: Subset,
): Promise<number[]> {
  const { count } = backing;
  if (subset === undefined) return Array.from({ length: count }, (_, i) => i);
  const items = Array.from(listOf<number | boolean | string>(subset)), kind = typeof items[0];
  const isOfOneKind = items.every((item) =>
    ["number", "boolean", "string"].includes(kind) && typeof item === typeof items[0]
  );
  checkValue("A subset", subset, ["indices, a mask or headers", () => isOfOneKind]);
  if (kind === "string") {
    const found = await backing.find(items as string[]),
      record = items[found.findIndex((all) => all.length === 0)];
    if (typeof record === "string") {
      throw new NotFoundError(`No read has the header ${quote(record)}`, { record });
    }
    return found.flat();
  }
  if (kind === "boolean") {
    if (items.length > count) {
      throw new ArgumentError(
        `The mask has ${items.length} elements, but there are ${count} reads`,
      );
    }
    return items.flatMap((selected, i) => selected ? [i] : []);
  }
  const indices = items as number[],
    wrong = indices.find((i) => !Number.isInteger(i) || i < 0 || i >= count);
  if (wrong === undefined) return indices;
  throw new ArgumentError(
    `Read index ${wrong} is out of range: there are ${count} reads, counted from 0`,
  );
}
