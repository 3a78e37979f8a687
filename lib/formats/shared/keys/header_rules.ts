// EMBOSS's rules for finding an id, an accession and a version in a FASTA header.
import { parseNcbi } from "./ncbi_header.ts";

/**
 * A rule that says where a FASTA header has its id and accession, named as in EMBOSS; or `header`,
 * which makes the whole line the id.
 */
export type IdFormat =
  | "simple"
  | "idacc"
  | "gcgid"
  | "gcgidacc"
  | "dbid"
  | "idsv"
  | "ncbi"
  | "header";

export interface HeaderParts {
  id: string;
  acc?: string;
  sv?: string;
  des: string;
}

export interface HeaderRule {
  /** What fits, for messages. */
  shape: string;
  /** Takes the line with its `>`. */
  parse(header: string): HeaderParts | undefined;
}

/** The groups are the id, then the accession, or the version with the accession inside it. */
function byPattern(shape: string, pattern: RegExp): HeaderRule {
  return {
    shape,
    parse(header) {
      const found = pattern.exec(header);
      if (!found) return undefined;
      const id = found[1], des = header.slice(found[0].length);
      return found.length === 4
        ? { id, acc: found[3], sv: found[2], des }
        : { id, acc: found[found.length - 1], des };
    },
  };
}

/** A key cannot hold a tab, nor the Ctrl-A with which NCBI joins titles. */
function parseWhole(header: string): HeaderParts | undefined {
  const id = header.slice(1).replace(/\p{Cc}/gu, " ").trim();
  return id === "" ? undefined : { id, des: id.replace(/^\S*/, "") };
}

export const HEADER_RULES: Record<IdFormat, HeaderRule> = {
  simple: byPattern(">ID", /^>([\w.-]+)/),
  idacc: byPattern(">ID ACC", /^>([\w.-]+)[ \t]+\(?([\w-]+)\)?/),
  gcgid: byPattern(">db:ID", /^>[\w-]+:([\w-]+)/),
  gcgidacc: byPattern(">db:ID ACC", /^>[\w-]+:([\w-]+)[ \t]+([A-Za-z\d-]+)/),
  dbid: byPattern(">db ID", /^>[\w-]+[ \t]+([\w-]+)/),
  idsv: byPattern(">ID ACC.VERSION", /^>([\w.-]+)[ \t]+\(?(([\w-]+).\d+)\)?/s),
  ncbi: { shape: ">db|ACC|ID, or >ID", parse: parseNcbi },
  header: { shape: ">any text", parse: parseWhole },
};

export const ALL_ID_FORMATS = Object.keys(HEADER_RULES) as IdFormat[];
/** Those that EMBOSS has. */
export const ID_FORMATS: IdFormat[] = ALL_ID_FORMATS.filter((name) => name !== "header");

export function rulesThatFit(header: string): IdFormat[] {
  return ID_FORMATS.filter((name) => HEADER_RULES[name].parse(header));
}
