import type { HeaderParts } from "./header_rules.ts";

const ACCESSION = /^(?:[A-Z]{2}_?\d+|[A-Z]\d[A-Z\d]{3}\d+)$/i;
const VERSION = /^((?:[A-Z]{2}[A-Z_]?\d*|[A-Z]\d[A-Z\d]{3}\d+))\.\d+$/i;
const ID_FOLLOWS = ["lcl", "bbs", "pir", "prf"];
const ACCESSION_FOLLOWS = ["gb", "emb", "dbj", "tpd", "tpg", "sp", "ref"];

/** EMBOSS's `ncbi` rule, which knows only the older, shorter kinds of accession. */
export function parseNcbi(header: string): HeaderParts | undefined {
  if (!/^>[\w-]/.test(header) || header[3] === ";") return undefined;
  // formatdb puts an ordinal of its own before the header.
  const [name, rest] = firstWord(header.slice(1).replace(/^gnl\|BL_ORD_ID\|\S*\s*/, ""));
  if (!name.includes("|")) return name === "" ? undefined : parsePlain(name, rest);
  let parts = name.split("|").filter((part) => part !== ""), gi: string | undefined;
  if (name.startsWith("gi") && parts.length > 1) [, gi, ...parts] = parts;
  const found = parts.length === 0
    ? { id: gi }
    : parseParts(parts, name.endsWith("|"), gi !== undefined);
  return found.id ? { des: rest, ...found, id: found.id, ...(gi && { sv: gi }) } : undefined;
}

function firstWord(text: string): [word: string, rest: string] {
  const [matched, word] = /^([^ \t]*)[ \t]*/.exec(text)!;
  return [word, text.slice(matched.length)];
}

function parsePlain(id: string, rest: string): HeaderParts {
  const [second, des] = firstWord(rest);
  const found = asAccession(second.replace(/[()]/g, ""));
  return { id, ...found, des: found.acc ? des : `${second} ${des}` };
}

function parseParts(parts: string[], endsInBar: boolean, followsGi: boolean): Partial<HeaderParts> {
  const [database, first, second] = parts;
  if (ID_FOLLOWS.includes(database)) return { id: first };
  if (database === "gnl" || database === "pat") return { id: second };
  if (database === "pdb") return { id: (first ?? "") + (second ?? "") };
  if (ACCESSION_FOLLOWS.includes(database)) return { ...asAccession(first), id: second ?? first };
  if (parts.length === 1 && followsGi) return { id: database };
  if (!endsInBar) return parts.length < 3 ? {} : { ...asAccession(parts.at(-2)), id: parts.at(-1) };
  const found = asAccession(parts.at(-1));
  return parts.length < 2 ? {} : { ...found, id: found.acc ?? parts.at(-1) };
}

function asAccession(token = ""): { acc?: string; sv?: string } {
  const version = token.length >= 8 && VERSION.exec(token);
  if (version) return { acc: version[1], sv: token };
  return token.length >= 6 && ACCESSION.test(token) ? { acc: token } : {};
}
