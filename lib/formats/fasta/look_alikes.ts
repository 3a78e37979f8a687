// Other formats whose entries begin with ">". They can be indexed and fetched as FASTA, but what
// follows their headers is no sequence.
import { quote } from "../../core/errors.ts";
import { lineAt, refuse } from "../parse_entry.ts";

const PIR_HEADER = /^>(P1|F1|D[1LC]|R[LC]|N[13]|XX);/;
const SDF_HEADER = /^>[ \t]+(\w+[ \t]+)?<[^\n>]*>[ \t]*(\([^\n]*\)[ \t]*)?$/m;

/** Residues with a position before or after them, or with variants such as `[A/G]`. */
const SPACED_RESIDUES = /^(?:\d+[ \t]*)?[A-Za-z*.?~=[\]/-][A-Za-z*.?~=[\]/\s-]*\d*$/;

/** `body` is the entry from the end of its header line on. */
export function refuseOtherHeader(text: string, body: string): void {
  // PIR's second line is a title, and its sequence ends in "*".
  if (PIR_HEADER.test(text) && /^\n(.*\S[ \t]+\S|.*\n[^]*\*\s*$)/.test(body)) {
    refuse("it is in the PIR (NBRF) format, whose title line would be taken for residues");
  }
  if (text.charCodeAt(1) <= 32 && SDF_HEADER.test(text.slice(0, text.length - body.length))) {
    refuse("it is a data item of an SDF file, and has no sequence");
  }
}

/** Looks at the lines that have more than residues. Comments have been taken out. */
export function refuseOtherLines(body: string): void {
  for (const { 0: found, index } of body.matchAll(/(?<=\n)[A-Za-z*. \t-]*[^A-Za-z*. \t\n-].*/g)) {
    const line = found.trim(), kind = kindOf(line);
    if (kind) refuse(`the line ${quote(line)} is ${kind}, not residues`, lineAt(body, index));
  }
}

function kindOf(line: string): string | undefined {
  if (line === "$$$$") return "the end of an SDF molecule";
  if (line === "=") return "the end of an XMFA block";
  if (/^[.[\]]*[()][().[\]]*(\s|$)/.test(line)) return "a structure in dot-bracket notation";
  if (!/[ \t]/.test(line) || SPACED_RESIDUES.test(line)) return undefined;
  if (/^[\d\s.-]+$/.test(line)) return "numbers, as in a .qual file";
  // A character that no sequence can hold gets a message of its own.
  return /[^\t -~]/.test(line) ? undefined : "text";
}
