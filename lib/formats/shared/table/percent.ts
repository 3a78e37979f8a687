import { decodeText } from "../../../core/bytes.ts";

/** Undoes the `%3B` escapes of GFF3 and VCF. A `%` that begins no escape stays, as files have them. */
export function percentDecoded(text: string): string {
  if (!text.includes("%")) return text;
  return text.replace(/(%[\dA-Fa-f]{2})+/g, (run) => {
    const pairs = run.slice(1).split("%");
    return decodeText(Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16)));
  });
}
