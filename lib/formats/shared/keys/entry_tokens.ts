// The pieces of an entry that EMBOSS makes keys of, still spelt as the entry has them.
import { quote } from "../../../core/errors.ts";
import { refuse } from "../../parse_entry.ts";
import type { HeaderParts } from "./header_rules.ts";

export type TokenField = "acc" | "sv" | "des" | "key" | "org";

const MAX_RANGE = 1 << 20;
const SWISS_LABELS =
  /^(?:(?:Rec|Alt|Sub)Name: |Includes:|Contains:|Flags: )?(?:(?:Full|Short|EC|Allergen|Biotech|CD_antigen|INN)=)?/;

/** `trailing` lists the characters that a piece loses from its end. */
function pieces(text: string, separators: RegExp | string, trailing = "."): string[] {
  const found: string[] = [];
  for (const piece of text.split(separators)) {
    let end = piece.length;
    while (end > 0 && trailing.includes(piece[end - 1])) end--;
    const token = piece.slice(0, end).trim();
    if (token !== "") found.push(token);
  }
  return found;
}

export function headerTokens(parts: HeaderParts, field: TokenField): string[] {
  const text = field === "key" || field === "org" ? undefined : parts[field];
  if (!text) return [];
  return text.includes(" ") || text.endsWith(".") || field === "des" ? pieces(text, " ") : [text];
}

/** `head` is the beginning of an entry: at least all that precedes its features and residues. */
export function entryTokens(format: string, head: string, field: TokenField): string[] {
  if (format === "genbank") return genbankTokens(head, field);
  if (format !== "fasta" && format !== "fastq") {
    return lineCodeTokens(head, field, format === "uniprot");
  }
  if (field !== "des") return [];
  const description = head.replace(/^.[ \t]*[^ \t]*/s, "");
  return format === "fasta" ? pieces(description, " ") : description.match(/[A-Z\d.:=]+/gi) ?? [];
}

function lineCodeTokens(head: string, field: TokenField, isSwiss: boolean): string[] {
  const lines = (code: RegExp) => (head.match(code) ?? []).map((line) => line.slice(5).trimEnd());
  const split = (code: RegExp, at: RegExp) => lines(code).flatMap((line) => pieces(line, at));
  switch (field) {
    case "acc":
      return split(/^(?:AC|PA) .*/gm, /;/).flatMap(expandRange);
    case "key":
      return split(/^KW .*/gm, /;/);
    case "org":
      return split(/^O[SC] .*/gm, /[;()]/);
    case "des":
      if (!isSwiss) return lines(/^DE .*/gm).flatMap((line) => pieces(line, /[ \t()]/, ".,;:"));
      return lines(/^DE .*/gm).flatMap((line) =>
        line.trimStart().replace(SWISS_LABELS, "").match(/[\w-]+/g) ?? []
      );
    case "sv": {
      const [, name, version] = isSwiss
        ? [
          ,
          /^AC {3}([^;\s]+)/m.exec(head)?.[1],
          /^DT .{13}, sequence version (\d+)/m.exec(head)?.[1],
        ]
        : /^ID +([^;\s]+);? +SV +([^;\s]+)/.exec(head) ?? [];
      return [...name && version ? [`${name}.${version}`] : [], ...split(/^[SI]V .*/gm, /;/)];
    }
  }
}

function genbankTokens(head: string, field: TokenField): string[] {
  const text = (pattern: RegExp) => (pattern.exec(head)?.[1] ?? "").replace(/\s+/g, " ").trim();
  switch (field) {
    case "acc": {
      // What follows "REGION:" is a location.
      const words = pieces(text(/^ACCESSION([^]*?)(?:\n(?! )|(?![^]))/m), " ");
      const region = words.findIndex((word) => word.endsWith(":"));
      return (region < 0 ? words : words.slice(0, region)).flatMap(expandRange);
    }
    case "sv":
      return pieces(text(/^VERSION(.*)/m), " ");
    case "des":
      return pieces(text(/^DEFINITION([^]*?)(?:\n(?! )|(?![^]))/m), /[ ()]/);
    case "key":
      return pieces(text(/^KEYWORDS([^]*?)(?:\n(?! )|(?![^]))/m), ";");
    case "org": {
      const lineage = text(/^ +ORGANISM.*\r?\n( [^]*?)(?:\n(?! )|(?![^]))/m);
      return pieces(`${text(/^ +ORGANISM(.*)/m)};${lineage}`, /[;()]/);
    }
  }
}

/** `AB000005-AB000007` stands for three accessions. */
function expandRange(token: string): string[] {
  const [, prefix, from, to] = /^([A-Z_]+)(\d{1,15})-\1(\d{1,15})$/i.exec(token) ?? [];
  if (!prefix || +to < +from) return [token];
  if (+to - +from >= MAX_RANGE) refuse(`${quote(token)} spans over ${MAX_RANGE} accessions`);
  const accession = (i: number) => prefix + String(+from + i).padStart(from.length, "0");
  return Array.from({ length: +to - +from + 1 }, (_, i) => accession(i));
}
