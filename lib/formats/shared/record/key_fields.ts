// Keywords, genes and taxa from their text. Scanners and parsers share this, so that keys match fields.
import type { Evidence, Gene } from "./types.ts";

export const GENE_LISTS = {
  Synonyms: "synonyms",
  OrderedLocusNames: "locusNames",
  ORFNames: "orfNames",
} as const;

export function withoutEnd(text: string, mark: string): string {
  return text.endsWith(mark) ? text.slice(0, -mark.length) : text;
}

/** The items of `a; b; c.` */
export function parseList(text: string): string[] {
  const body = withoutEnd(withoutEnd(text, "."), ";");
  if (body === "") return [];
  const items = body.split("; ");
  for (let i = 0; i < items.length; i++) items[i] = items[i].trim();
  return items.includes("") ? items.filter((item) => item) : items;
}

/** Splits `value {ECO:…}` into the value and its evidence tags. */
export function splitTags(text: string): [value: string, tags?: string] {
  const open = text.endsWith("}") ? text.lastIndexOf("{") : -1;
  if (open < 0 || !text.startsWith("{ECO:", open)) return [text];
  return [text.slice(0, open).trimEnd(), text.slice(open + 1, -1)];
}

function untagged(text: string, of: Evidence["of"], evidence?: Evidence[]): string {
  if (!text.endsWith("}")) return text;
  const [value, tags] = splitTags(text);
  if (tags) evidence?.push({ of, value, tags });
  return value;
}

export function parseKeywords(text: string, evidence?: Evidence[]): string[] {
  const keywords = parseList(text);
  return text.includes("{") ? keywords.map((one) => untagged(one, "keyword", evidence)) : keywords;
}

/** Splits at each comma and space that no bracket encloses. */
export function splitAtCommas(text: string): string[] {
  const items: string[] = [];
  let start = 0;
  for (let i = 0, depth = 0; i < text.length; i++) {
    const char = text[i];
    if (char === "{" || char === "(" || char === "[") depth++;
    else if (char === "}" || char === ")" || char === "]") depth = Math.max(0, depth - 1);
    else if (char === "," && depth === 0 && text[i + 1] === " ") {
      items.push(text.slice(start, i));
      start = i + 2;
    }
  }
  return [...items, text.slice(start)];
}

/** The joined GN lines, as `Name=a; Synonyms=b; and Name=c;` or the older `(A OR B) AND C.` */
export function parseGenes(text: string, evidence?: Evidence[]): Gene[] {
  if (!text.includes("=")) {
    return withoutEnd(text, ".").split(" AND ").filter((names) => names).map((names) => {
      const [name, ...synonyms] = names.replace(/^\((.* OR .*)\)$/, "$1").split(" OR ");
      return synonyms.length > 0 ? { name, synonyms } : { name };
    });
  }
  return text.split("; and ").map((fields) => {
    const gene: Gene = {};
    for (const field of withoutEnd(fields, ";").split("; ")) {
      const equals = field.indexOf("="),
        kind = field.slice(0, equals),
        names = field.slice(equals + 1);
      if (kind === "Name") gene.name = untagged(names, "gene", evidence);
      else {
        const list = Object.hasOwn(GENE_LISTS, kind) ? GENE_LISTS[kind as "Synonyms"] : "synonyms";
        for (const name of splitAtCommas(names)) {
          (gene[list] ??= []).push(untagged(name, "gene", evidence));
        }
      }
    }
    return gene;
  });
}

export function namesOf({ name, synonyms = [], locusNames = [], orfNames = [] }: Gene): string[] {
  return [...(name ? [name] : []), ...synonyms, ...locusNames, ...orfNames];
}

/** The ids in `NCBI_TaxID=9606, 10090 {ECO:…};` */
export function parseTaxa(text: string, evidence?: Evidence[]): number[] {
  const ids = untagged(withoutEnd(text, ";").slice(text.indexOf("=") + 1), "taxon", evidence);
  return ids.split(",").filter((id) => /^ *\d{1,15} *$/.test(id)).map(Number);
}
