import { concatBytes, CR, decodeLines, LF } from "../../obda/bytes.ts";
import { FormatError } from "../../obda/errors.ts";
import { readText } from "../io/input.ts";
import { withLfLineEnds } from "../io/sniff.ts";

const BATCH_SIZE = 4 << 20;

/** The lines of a file or (for `-`) standard input, trimmed, in batches. */
export async function* readLines(
  path: string,
  signal?: AbortSignal,
): AsyncGenerator<IteratorObject<string>> {
  const name = path === "-" ? "standard input" : path;
  let held: Uint8Array[] = [], size = 0;
  for await (const chunk of readText(path === "-" ? "/dev/stdin" : path, name, { signal })) {
    held.push(new Uint8Array(chunk));
    if ((size += chunk.length) < BATCH_SIZE) continue;
    const bytes = concatBytes(held);
    // A CR at the very end may be half of a CRLF.
    const end = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR, -2)) + 1;
    if (end === 0) {
      const message = `Cannot read ${name}: it has a line of over ${BATCH_SIZE >> 20} MiB`;
      throw new FormatError(message, { path: name });
    }
    yield linesIn(bytes.subarray(0, end));
    held = [bytes.subarray(end)];
    size = held[0].length;
  }
  yield linesIn(concatBytes(held));
}

/** Made one at a time, so that a caller who keeps none leaves the collector little to do. */
function* linesIn(bytes: Uint8Array): Generator<string> {
  const text = withLfLineEnds(decodeLines(bytes));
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
