// The fields of an EMBOSS index, and how text becomes a key in one.
import { encodeText } from "../../core/bytes.ts";
import type { TokenField } from "../../formats/shared/keys/entry_tokens.ts";

export type EmbossField = "id" | TokenField;

interface FieldNames {
  namespace: string;
  /** `NAME.xEE` is the tree, and `NAME.pxEE` its parameters. */
  extension: string;
  /** The name of a CD-ROM index's `.trg` and `.hit` files. */
  cdRom: string;
  /** Its keys lead to ids, where the others' lead to entries. */
  isKeyword?: true;
}

export const EMBOSS_FIELDS: Record<EmbossField, FieldNames> = {
  id: { namespace: "ID", extension: "id", cdRom: "entrynam" },
  acc: { namespace: "ACC", extension: "ac", cdRom: "acnum" },
  sv: { namespace: "VERSION", extension: "sv", cdRom: "seqvn" },
  des: { namespace: "des", extension: "de", cdRom: "des", isKeyword: true },
  key: { namespace: "KEYWORD", extension: "kw", cdRom: "keyword", isKeyword: true },
  org: { namespace: "TAXON", extension: "tx", cdRom: "taxon", isKeyword: true },
};

export const FIELD_NAMES = Object.keys(EMBOSS_FIELDS) as EmbossField[];

/** Each byte's folded form, or 0 where a run of such bytes becomes one `_`. */
const FOLDED = new Uint8Array(256).map((_, byte) => {
  const char = String.fromCharCode(byte);
  return /[A-Za-z\d.*?]/.test(char) ? char.toLowerCase().charCodeAt(0) : 0;
});
const UNDERSCORE = 95;

/** Writes the folded form of some bytes, and returns the position after it. */
export function foldBytes(
  from: Uint8Array,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  for (let i = start, inRun = false; i < end; i++) {
    const byte = FOLDED[from[i]];
    if (byte !== 0 || !inRun) to[at++] = byte || UNDERSCORE;
    inRun = byte === 0;
  }
  return at;
}

export function fold(text: string): string {
  return text.replace(/[^A-Za-z\d.*?]+/g, "_").toLowerCase();
}

/** The keys that a token may have been filed under in a B+tree, the likeliest first. */
export function treeKeys(token: string, limit: number): string[] {
  const firstWide = token.search(/[^\0-\x7f]/);
  if (firstWide < 0) return [fold(token.slice(0, limit))];
  const cut = fold(String.fromCharCode(...encodeText(token.slice(0, limit)).subarray(0, limit)));
  // EMBOSS's own keys end at such a character.
  return [cut, fold(token.slice(0, Math.min(limit, firstWide + 1)))];
}
