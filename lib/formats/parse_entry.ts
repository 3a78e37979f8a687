import { concatBytes, decodeText, encodeText } from "../core/bytes.ts";
import { FormatError, type Place, quote } from "../core/errors.ts";
import { withLfLineEnds } from "../io/sniff.ts";
import type { Format } from "./interpreter.ts";
import { completed } from "./shared/record/types.ts";
import { formatError, Scan } from "./scan.ts";

/** Just under the longest string that V8 makes. */
export const MAX_TEXT_LENGTH = 500 << 20;
export const TOO_LONG = `the entry is over ${MAX_TEXT_LENGTH >> 20} MiB, too long for a string`;

/** For a parser: refuses the entry at one of its lines, counted from 1. */
export function refuse(cause: string, line = 1): never {
  throw new FormatError(cause, { line });
}

/** For a writer: the error for a record that the format cannot hold. */
export function cannotWrite(
  { name }: { name: string },
  format: string,
  cause: string,
): FormatError {
  return new FormatError(`Cannot write ${quote(name)} as ${format}: ${cause}`, { record: name });
}

/** The number of the line that holds `text[index]`, counted from 1. */
export function lineAt(text: string, index: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < index; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

export function describeByte(byte: number): string {
  if (byte === 32 || byte === 9) return byte === 32 ? "a space" : "a tab";
  if (byte > 32 && byte < 127) return `"${String.fromCharCode(byte)}"`;
  return `the character 0x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
}

/** Gives a parser's refusal the file and line of the entry; other errors stay as they are. */
export function placeError(error: unknown, format: Format, entry: Place): unknown {
  if (!(error instanceof FormatError) || error.path !== undefined) return error;
  const line = entry.line === undefined ? undefined : entry.line + (error.line ?? 1) - 1;
  return formatError(format, error.message, { ...entry, line });
}

/** Parses the entry that a scan has just completed. `bytes[0]` is at offset `base` of the input. */
export function parseScanned<T>(
  entry: Scan,
  bytes: Uint8Array,
  base: number,
  parse: (text: string, entry: Scan) => T,
): T {
  if (entry.endOffset - entry.startOffset > MAX_TEXT_LENGTH) entry.fail(TOO_LONG, entry.line);
  let text: string;
  if (entry.omitted.length === 0) {
    text = decodeText(bytes, entry.startOffset - base, entry.endOffset - base);
  } else {
    const spans = entry.keptSpans(), parts = [];
    for (let i = 0; i < spans.length; i += 2) {
      parts.push(bytes.subarray(spans[i] - base, spans[i + 1] - base));
    }
    text = decodeText(concatBytes(parts));
  }
  try {
    return parse(withLfLineEnds(text), entry);
  } catch (error) {
    if (!(error instanceof FormatError) || error.path !== undefined) throw error;
    entry.fail(error.message, entry.line + (error.line ?? 1) - 1);
  }
}

function mapEntries<T>(
  format: Format,
  text: string,
  map: (entry: Scan, bytes: Uint8Array) => T,
): T[] {
  const bytes = encodeText(text), results: T[] = [];
  using scan = new Scan(format, { path: "<text>", onEntry: (e) => results.push(map(e, bytes)) });
  scan.feed(bytes);
  scan.finish();
  return results;
}

/** Parses the joined text of any number of entries. */
export function parseAll<T>(format: Format<T>, text: string): T[] {
  const parse = (entry: string) => format.parse!(entry);
  return mapEntries(format, text, (entry, bytes) => parseScanned(entry, bytes, 0, parse));
}

/** An entry as a sequence database gives it: the best that the format can make of it. */
export function parseSequence(format: Format | undefined, text: string): unknown {
  if (format?.toSequence) return completed(format.toSequence(text));
  return format?.parse ? format.parse(text) : text;
}

/** An entry's keys in all secondary namespaces. */
export function secondaryKeysOf(format: Format, text: string): string[] {
  return mapEntries(format, text, (entry) => entry.secondaryKeys().map(([, key]) => key))[0];
}
