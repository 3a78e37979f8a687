import { refuse } from "../parse_entry.ts";
import { byName, cellsOf, listIn, taxonId } from "../shared/table/values.ts";
import { columnsOf, NO_TAXON } from "./format.ts";

/** A row of a Gene Ontology file of gene products, of version 1.0 to 2.0. */
export interface GpiRow {
  /** The database of the object, such as `UniProtKB`. Empty in version 1.1. */
  db: string;
  /** The object's id. In version 2 it begins with the database and a colon. */
  id: string;
  /** Its symbol, usually the gene's. */
  symbol: string;
  /** Its name. */
  name: string;
  /** Its other names. */
  synonyms: string[];
  /** Such as `protein`. */
  type: string;
  /** The NCBI id of its organism. */
  taxon: number;
  /** For an isoform, the ids of what it is a form of. */
  parents: string[];
  /** Its ids in other databases. */
  crossReferences: string[];
  /** The values of each property, such as `db_subset`. */
  properties: Record<string, string[]>;
}

function property(text: string): [name: string, value: string] {
  const [name, ...rest] = text.split("=");
  return [name, rest.join("=")];
}

export function parseRow(text: string): GpiRow {
  const cells = cellsOf(text, 6);
  const cell = (column?: number) => column === undefined ? "" : cells[column] ?? "";
  const columns = columnsOf(cell) ?? refuse(NO_TAXON);
  const [id, symbol, name, synonyms, type] = cells.slice(columns.id);
  return {
    db: columns.hasPrefix ? id.split(":", 1)[0] : cell(columns.db),
    id,
    symbol,
    name,
    synonyms: listIn(synonyms, "|"),
    type,
    taxon: taxonId(cell(columns.taxon)),
    parents: listIn(cell(columns.parents), "|"),
    crossReferences: listIn(cell(columns.crossReferences), "|"),
    properties: byName(listIn(cell(columns.properties), "|").map(property)),
  };
}
