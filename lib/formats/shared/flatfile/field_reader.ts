import { SPACE } from "../../../core/bytes.ts";
import type { LineSplitter } from "../../../io/lines.ts";
import type { FieldKeys } from "../record/field_keys.ts";
import { namesOf, parseGenes, parseKeywords, parseTaxa } from "../record/key_fields.ts";
import { isCutWord } from "./qualifier_lines.ts";

const SLASH = 47, QUOTE = 34;
const KEY_QUALIFIERS = ["/gene=", '/db_xref="taxon:', "/locus_tag=", "/protein_id="];
const MAX_QUALIFIER_LENGTH = 4096;

export function opensWith(lines: LineSplitter, word: string): boolean {
  const after = lines.start + word.length;
  return lines.startsWith(word) && (after === lines.end || lines.bytes[after] <= SPACE);
}

function holdsKey(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === SLASH && KEY_QUALIFIERS.some((opening) => {
    let same = 1;
    while (same < opening.length && bytes[at + same] === opening.charCodeAt(same)) same++;
    return same === opening.length;
  });
}

/** Gathers, for a scanner, the text that holds an entry's genes, proteins, taxa and keywords. */
export class FieldReader {
  readonly #keys: FieldKeys;
  readonly #words: string[];
  #texts = ["", "", ""];
  /** Which of `#texts` an indented line adds to, if any. */
  #open = -1;
  /** A qualifier whose closing quote is still to come. */
  #qualifier = "";

  /** `keywords` is the word that opens the keywords' line. */
  constructor(keys: FieldKeys, keywords: string) {
    this.#keys = keys;
    this.#words = [keywords, "GN", "OX"];
  }

  line(lines: LineSplitter): void {
    const { bytes, start } = lines, isIndented = bytes[start] === SPACE;
    if (!isIndented) this.#open = this.#words.findIndex((word) => opensWith(lines, word));
    if (this.#open >= 0) {
      const text = lines.text().slice(isIndented ? 0 : this.#words[this.#open].length).trim();
      this.#texts[this.#open] += ` ${text}`;
    } else if (isIndented || lines.startsWith("FT")) {
      if (!this.#qualifier && !holdsKey(bytes, lines.wordStart(start + 2))) return;
      const text = lines.text().slice(2).trim();
      this.#qualifier += text;
      const isOpen = this.#qualifier.includes('"') && bytes[lines.trimmedEnd() - 1] !== QUOTE;
      if (!isOpen || this.#qualifier.length > MAX_QUALIFIER_LENGTH) this.#endQualifier();
      else if (!isCutWord(text)) this.#qualifier += " ";
    }
  }

  report(): void {
    const [keywords, genes, taxa] = this.#texts.map((text) => text.trim());
    for (const keyword of parseKeywords(keywords)) this.#keys.add("keyword", keyword);
    for (const name of parseGenes(genes).flatMap(namesOf)) this.#keys.add("gene", name);
    for (const id of parseTaxa(taxa)) this.#keys.add("taxon", String(id));
    this.#keys.report();
    this.#texts = ["", "", ""];
    this.#qualifier = "";
    this.#open = -1;
  }

  #endQualifier(): void {
    const text = this.#qualifier, equals = text.indexOf("=");
    const value = text.slice(equals + 1).replace(/^"|"$/g, "").replaceAll('""', '"');
    this.#keys.addQualifier(text.slice(1, equals), value);
    this.#qualifier = "";
  }
}
