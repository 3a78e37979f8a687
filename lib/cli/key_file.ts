import { concatBytes, CR, decodeText, LF } from "../../obda/bytes.ts";
import { FormatError } from "../../obda/errors.ts";
import { readText } from "../io/input.ts";
import { withLfLineEnds } from "../io/sniff.ts";

const BATCH_SIZE = 4 << 20;

/** The lines of a file or (for `-`) standard input, trimmed, in batches. */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  const name = path === "-" ? "standard input" : path;
  let held: Uint8Array[] = [], size = 0;
  for await (const chunk of readText(path === "-" ? Deno.stdin.readable : path, name)) {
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

function linesIn(bytes: Uint8Array): string[] {
  const lines = withLfLineEnds(decodeText(bytes)).split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => line.trim());
}
