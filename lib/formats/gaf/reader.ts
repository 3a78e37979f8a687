import { cellsOf, listIn, taxonId } from "../shared/table/values.ts";

/** A row of a Gene Ontology annotation file, of version 1 or 2. */
export interface GafRow {
  /** The database of the object, such as `UniProtKB`. */
  db: string;
  /** The object's id there. */
  id: string;
  /** Its symbol, usually the gene's. */
  symbol: string;
  /** Such as `enables`, and `NOT` where the annotation is denied. */
  qualifiers: string[];
  /** The term, such as `GO:0004672`. */
  goId: string;
  /** The sources of the annotation. */
  references: string[];
  /** Such as `IDA`. */
  evidenceCode: string;
  /** What the evidence rests on. */
  withFrom: string[];
  /** `P` for process, `F` for function or `C` for component. */
  aspect: string;
  /** The object's name. */
  name: string;
  /** Its other names. */
  synonyms: string[];
  /** Such as `protein`. */
  type: string;
  /** The NCBI id of its organism, and then that of an organism that it interacts with. */
  taxa: number[];
  /** The day of the annotation, as `YYYYMMDD`. */
  date: string;
  /** The database that made it. */
  assignedBy: string;
  /** Relations that narrow it, such as `part_of(CL:0000576)`. */
  extensions: string[];
  /** The id of the isoform that it is about, or empty text. */
  productForm: string;
}

export function parseRow(text: string): GafRow {
  const cells = cellsOf(text, 15);
  return {
    db: cells[0],
    id: cells[1],
    symbol: cells[2],
    qualifiers: listIn(cells[3], "|"),
    goId: cells[4],
    references: listIn(cells[5], "|"),
    evidenceCode: cells[6],
    withFrom: listIn(cells[7], "|"),
    aspect: cells[8],
    name: cells[9],
    synonyms: listIn(cells[10], "|"),
    type: cells[11],
    taxa: listIn(cells[12], "|").map(taxonId),
    date: cells[13],
    assignedBy: cells[14],
    extensions: listIn(cells[15], "|"),
    productForm: cells[16] ?? "",
  };
}
