// NCBI writes a comment's line ends as tildes, and has no way to mark a real one. So a tilde is
// real in a URL, before a number that it makes approximate, and where it is written `&#126;`.
import { escape } from "../shared/xml/element.ts";

const REFERENCE = "&#126;";

function looksReal(text: string, at: number): boolean {
  const before = text[at - 1] ?? " ";
  return before === "/" || (" (=".includes(before) && /\d/.test(text[at + 1] ?? ""));
}

/** `text` is the parsed text of the comment of the entry `source`. */
export function readComment(text: string, source: string): string {
  const raw = source.includes(REFERENCE) ? /Seq_comment>([^<]*)/.exec(source)?.[1] : undefined;
  const spellings = raw?.match(/~|&#126;/g) ?? [];
  let seen = 0;
  return text.replace(/~/g, (_, at) => {
    const isReference = spellings[seen] === REFERENCE;
    seen++;
    return isReference || looksReal(text, at) ? "~" : "\n";
  });
}

/** The comment as escaped XML. */
export function formatComment(text: string): string {
  return text.replace(/[~\n]|[^~\n]+/g, (piece, at) => {
    if (piece === "~") return looksReal(text, at) ? "~" : REFERENCE;
    return piece === "\n" && !looksReal(text, at) ? "~" : escape(piece);
  });
}
