// Lists of keys or regions, one a line, as people and spreadsheets save them.
import { concatBytes, CR, decodeLines, LF } from "../core/bytes.ts";
import { FormatError } from "../core/errors.ts";
import { declaredDelimiter, unquoted } from "../io/cells.ts";
import { type Input, type InputOptions, nameOf, readText } from "../io/input.ts";
import { withLfLineEnds } from "../io/sniff.ts";

const BATCH_SIZE = 4 << 20;

/** Shows that some line of a text may differ from its {@link bare} form. */
const MAY_BE_ROWS = /["\u00a0]|[,;][ \t]*$|^#/m;

/**
 * The items of a list that has one a line, in batches. A line is what it says if the source knows
 * it so, since a name may hold quotes or end in `;`. If not, it is read as a spreadsheet's row.
 */
export async function* readList(
  input: Input,
  unknownAmong: (lines: string[]) => Promise<Iterable<string>>,
  options: InputOptions = {},
): AsyncGenerator<IteratorObject<string>> {
  for await (const text of readBlocks(input, options)) {
    let lines: IteratorObject<string> = linesIn(text);
    if (MAY_BE_ROWS.test(text)) {
      const rows = new Set(linesIn(text).filter((line) => bare(line) !== line));
      const unknown = new Set(await unknownAmong([...rows]));
      lines = lines.map((line) => unknown.has(line) ? bare(line) : line);
    }
    yield lines.filter((line) => line);
  }
}

/** A row without its quotes and its empty columns; nothing for a comment. */
function bare(line: string): string {
  if (/^#(\s|$)/.test(line) || declaredDelimiter(line)) return "";
  let end = line.length;
  while (end > 0) {
    const empty = /[,;\t]""$|[,;\t ]$/.exec(line.slice(Math.max(0, end - 3), end));
    if (!empty) break;
    end -= empty[0].length;
  }
  return unquoted(line.slice(0, end));
}

/** The lines of an input, trimmed, in batches. */
export async function* readLines(
  input: Input,
  options: InputOptions = {},
): AsyncGenerator<IteratorObject<string>> {
  for await (const text of readBlocks(input, options)) yield linesIn(text);
}

/** Text of whole lines, with LF line ends. */
async function* readBlocks(input: Input, options: InputOptions): AsyncGenerator<string> {
  const name = nameOf(input);
  let held: Uint8Array[] = [], size = 0;
  for await (const chunk of readText(input, name, options)) {
    held.push(new Uint8Array(chunk));
    size += chunk.length;
    if (size < BATCH_SIZE) continue;
    const bytes = concatBytes(held);
    // A CR at the very end may be half of a CRLF.
    const end = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR, -2)) + 1;
    if (end === 0) {
      const message = `Cannot read ${name}: it has a line of over ${BATCH_SIZE >> 20} MiB`;
      throw new FormatError(message, { path: name });
    }
    yield withLfLineEnds(decodeLines(bytes.subarray(0, end)));
    held = [bytes.subarray(end)];
    size = held[0].length;
  }
  yield withLfLineEnds(decodeLines(concatBytes(held)));
}

/** Made one at a time, so that a caller who keeps none leaves the collector little to do. */
function* linesIn(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    const newline = text.indexOf("\n", start);
    let end = newline < 0 ? text.length : newline;
    const next = end + 1;
    while (start < end && isPadding(text.charCodeAt(start))) start++;
    while (end > start && isPadding(text.charCodeAt(end - 1))) end--;
    yield text.slice(start, end);
    start = next;
  }
}

/** Not all that `trim` takes: a key may end in a no-break space. */
function isPadding(code: number): boolean {
  return code === 32 || code === 9 || code === 0xfeff;
}
