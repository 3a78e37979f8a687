import { takeExtras } from "../record/fields.ts";
import { bareResidues, NOT_RESIDUE } from "../flatfile/entry_lines.ts";
import { describeByte, lineAt, refuse } from "../../parse_entry.ts";
import type { Element } from "./element.ts";
import { parseElement } from "./parse.ts";

/**
 * An element that says more than the record's fields is kept among its extras. It is written back
 * only while the record still has the value that it gives, so that a user's edit is not undone.
 */
export function withOriginals<T>(
  extras: Map<string, string[]>,
  name: string,
  values: T[],
  read: (original: Element) => T,
  write: (value: T, index: number) => Element,
): Element[] {
  const originals = takeExtras(extras, name).map((text) => parseElement(text)).reverse();
  if (originals.length === 0) return values.map(write);
  const byValue = new Map<string, Element[]>();
  for (const original of originals) {
    const key = canonical(read(original));
    if (!byValue.has(key)) byValue.set(key, []);
    byValue.get(key)!.push(original);
  }
  return values.map((value, i) => byValue.get(canonical(value))?.pop() ?? write(value, i));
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
