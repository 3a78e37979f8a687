// Where the keys are in the two XML formats.
import { ACCESSION, VERSION_NAMESPACES } from "../../interpreter.ts";
import { reportRange } from "../record/identifiers.ts";
import type { XmlSyntax } from "./scanner.ts";

export const UNIPROT_XML: XmlSyntax = {
  entries: ["entry"],
  sets: ["uniprot"],
  findKeys(entries, fields) {
    let hasName = false, hasAccession = false;
    return {
      open(path, attribute) {
        const [top, child] = path;
        if (path.length === 1) {
          if (top === "accession" || (top === "name" && !hasName)) return true;
          return fields ? top === "keyword" : hasName && hasAccession && "done";
        }
        if (!fields || path.length > 2) return false;
        if (
          top === "organism" && child === "dbReference" && attribute("type") === "NCBI Taxonomy"
        ) {
          fields.add("taxon", attribute("id") ?? "");
        }
        return top === "gene" && child === "name";
      },
      text([top], text) {
        if (top === "name") entries.key(text);
        else if (top === "accession") entries.secondaryKey(ACCESSION, text);
        else fields!.add(top as "gene" | "keyword", text);
        hasName ||= top === "name";
        hasAccession ||= top === "accession";
      },
    };
  },
};

/** NCBI's GBSeq is INSDSeq with `GB` for `INSD` in each name. */
function withoutPrefix(name: string): string {
  return name.startsWith("INSD") ? name.slice(4) : name.startsWith("GB") ? name.slice(2) : name;
}

const IDS = /Seq_(locus|primary-accession|accession-version)$|Secondary-accn$/;
const FIELDS = /Keyword$|Qualifier_(name|value)$/;
const KEY_QUALIFIERS = ["gene", "db_xref", "locus_tag", "protein_id"];
const AFTER_IDS = /Seq_(source|organism|taxonomy|references|feature-table|sequence)$/;

export const INSDSEQ: XmlSyntax = {
  entries: ["INSDSeq", "GBSeq"],
  sets: ["INSDSet", "GBSet"],
  findKeys(entries, fields) {
    let hasName = false, qualifier = "";
    return {
      open(path) {
        const name = path[path.length - 1];
        if (!fields) return hasName && AFTER_IDS.test(name) ? "done" : IDS.test(name);
        if (name.endsWith("Qualifier_value")) {
          return KEY_QUALIFIERS.includes(qualifier);
        }
        return IDS.test(name) || FIELDS.test(name);
      },
      text(path, text) {
        const name = withoutPrefix(path[path.length - 1]);
        hasName ||= name === "Seq_locus";
        if (name === "Seq_locus") entries.key(text);
        else if (name === "Keyword") fields!.add("keyword", text);
        else if (name === "Qualifier_name") qualifier = text;
        else if (name === "Qualifier_value") fields!.addQualifier(qualifier, text);
        else if (name !== "Seq_accession-version") entries.secondaryKey(ACCESSION, text);
        else for (const space of VERSION_NAMESPACES) entries.secondaryKey(space, text);
        if (name === "Secondary-accn") reportRange(entries, text);
      },
    };
  },
};
