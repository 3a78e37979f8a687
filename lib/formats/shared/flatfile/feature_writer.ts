// Writes the feature table that GenBank, EMBL and UniProt (since release 2019_11) share.
import { locationText } from "../record/location.ts";
import type { Feature, Qualifier } from "../record/types.ts";
import { VALUE_COLUMN } from "./feature_table.ts";
import { CHANGES, FULL_LINES, isCutWord, UNQUOTED, UNSPACED } from "./qualifier_lines.ts";
import { lineEnd, oneLine, wrap, wrapAnywhere } from "./wrap.ts";

/** Breaks at spaces, and cuts a word that is longer than a line where {@link isCutWord} expects. */
function wrapValue(indent: string, value: string, width: number): string {
  const text = oneLine(value), room = width - indent.length;
  const lengths = room === FULL_LINES[0] ? FULL_LINES : FULL_LINES.toReversed();
  // Other readers would take a line that begins with a slash, or ends in a quote, for a new value.
  const canCut = (start: number, end: number) =>
    isCutWord(text.slice(start, end)) &&
    !/^["\s]|["/\s\udc00-\udfff]$/.test(text.slice(end - 1, end + 1));
  let lines = "";
  for (let start = 0; start < text.length;) {
    let end = lineEnd(text, start, room);
    while (end - start > room) {
      const length = lengths.find((one) => start + one < end && canCut(start, start + one));
      if (!length) break;
      lines += `${indent}${text.slice(start, start + length)}\n`;
      start += length;
      if (end - start <= room) end = lineEnd(text, start, room);
    }
    // A whole word that fills the line would pass for a cut one, so it takes the next along.
    if (isCutWord(text.slice(start, end))) end = lineEnd(text, end + 1, 1);
    lines += `${indent}${text.slice(start, end)}\n`;
    start = end + 1;
  }
  return lines;
}

function formatQualifier(
  { name, value }: Qualifier,
  indent: string,
  width: number,
  isUniprot: boolean,
  cutsWords: boolean,
): string {
  const label = `/${name.replace(/[="]/g, "_")}`;
  if (value === undefined) return `${indent}${oneLine(label)}\n`;
  const isPlain = (UNQUOTED.has(name) || UNSPACED.has(name)) && /^[^\s"/]+$/.test(value);
  if (isPlain && !isUniprot && UNQUOTED.has(name)) {
    return wrapAnywhere(indent, indent, `${label}=${value}`, width);
  }
  const text = `${label}="${value.replaceAll('"', '""')}"`;
  // No line end can stand for a space in these.
  if (UNSPACED.has(name)) return wrapAnywhere(indent, indent, text, isPlain ? width : Infinity);
  return cutsWords ? wrapValue(indent, text, width) : wrap(indent, indent, text, width);
}

/** `code` is what each line begins with: `FT`, or two spaces. UniProt quotes every value. */
export function formatFeatures(
  features: Feature[],
  code: string,
  width: number,
  isUniprot = false,
): string {
  const indent = code.padEnd(VALUE_COLUMN);
  let text = "";
  for (const { key, location, qualifiers } of features) {
    const word = oneLine(key).trim().replace(key.length > 14 ? /^\/|\s|^$/g : /^\/|^$/, "_");
    text += wrapAnywhere(`${code}   ${word.padEnd(15)} `, indent, locationText(location), width);
    const cutsWords = !isUniprot || !CHANGES.test(key);
    for (const qualifier of qualifiers) {
      text += formatQualifier(qualifier, indent, width, isUniprot, cutsWords);
    }
  }
  return text;
}
