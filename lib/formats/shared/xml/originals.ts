import { takeExtras } from "../record/fields.ts";
import { bareResidues, NOT_RESIDUE } from "../flatfile/entry_lines.ts";
import { describeByte, lineAt, refuse } from "../../parse_entry.ts";
import type { Element } from "./element.ts";
import { parseElement } from "./parse.ts";

/**
 * An element that says more than the record's fields is kept among its extras. It is written back
 * only while the record still has the value that it gives, so that a user's edit is not undone.
 */
export function withOriginals<T>(...args: Parameters<typeof eachWithOriginals<T>>): Element[] {
  return [...eachWithOriginals(...args)];
}

/** The same, with each element made only when it is asked for. The extras are taken at once. */
export function eachWithOriginals<T>(
  extras: Map<string, string[]>,
  name: string,
  values: T[],
  read: (original: Element) => T,
  write: (value: T, index: number) => Element,
): Iterable<Element> {
  const byValue = new Map<string, Element[]>();
  for (const text of takeExtras(extras, name).toReversed()) {
    const original = parseElement(text), key = canonical(read(original));
    if (!byValue.has(key)) byValue.set(key, []);
    byValue.get(key)!.push(original);
  }
  return {
    *[Symbol.iterator]() {
      for (const [i, value] of values.entries()) {
        const original = byValue.size > 0 ? byValue.get(canonical(value))?.pop() : undefined;
        yield original ?? write(value, i);
      }
    },
  };
}

function canonical(value: unknown): string {
  return JSON.stringify(
    value,
    (_, part) =>
      part?.constructor === Object
        ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => a < b ? -1 : 1))
        : part,
  );
}

/** The extras that are left once the known ones are taken. */
export function unknownElements(extras: Map<string, string[]>): Element[] {
  return [...extras.values()].flat().map((text) => parseElement(text));
}

/** The residues of an element of the entry `source`. */
export function residuesOf({ name, text }: Element, source: string): string {
  const residues = bareResidues(text, 0, text.length);
  if (residues !== undefined) return residues;
  const wrong = describeByte(text.charCodeAt(text.search(NOT_RESIDUE)));
  refuse(`${wrong} in the sequence`, lineAt(source, source.lastIndexOf(`<${name}`)));
}
