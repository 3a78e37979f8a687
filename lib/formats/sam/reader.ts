import type { Format } from "../interpreter.ts";
import { placeError } from "../parse_entry.ts";
import { Scan } from "../scan.ts";
import { sam } from "./format.ts";
import { addHeaderLine, type SamHeader } from "./header.ts";

/** The header of SAM text. Reads no further than the first line after it. */
export async function readTextHeader(
  chunks: AsyncIterable<Uint8Array>,
  path: string,
): Promise<SamHeader> {
  const header: SamHeader = { text: "" };
  let ended = false;
  const headerOnly: Format = {
    name: sam.name,
    title: sam.title,
    createScanner: () => ({
      scan(lines) {
        while (!ended && lines.next()) {
          if (lines.isBlank()) continue;
          ended = !lines.startsWith("@");
          try {
            if (!ended) addHeaderLine(header, lines.text());
          } catch (error) {
            throw placeError(error, sam, { path, line: lines.number });
          }
        }
      },
    }),
  };
  using scan = new Scan(headerOnly, { path, onEntry() {} });
  for await (const chunk of chunks) {
    scan.feed(chunk);
    if (ended) return header;
  }
  scan.finish();
  return header;
}
