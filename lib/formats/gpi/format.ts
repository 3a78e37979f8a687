import { ACCESSION, type Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { GpiRow } from "./reader.ts";

/** Where one version of GPI has its columns. The name, synonyms and type follow the symbol. */
export interface GpiColumns {
  db?: number;
  id: number;
  taxon: number;
  parents: number;
  crossReferences: number;
  properties?: number;
  /** The id has the database before it, and a colon. */
  hasPrefix?: boolean;
}

const VERSION_1_0: GpiColumns = { db: 0, id: 2, taxon: 7, parents: 10, crossReferences: 11 };
const VERSION_1_1: GpiColumns = { id: 0, taxon: 5, parents: 6, crossReferences: 7, properties: 8 };
const VERSION_1_2: GpiColumns = {
  db: 0,
  id: 1,
  taxon: 6,
  parents: 7,
  crossReferences: 8,
  properties: 9,
};
const VERSION_2: GpiColumns = {
  id: 0,
  taxon: 5,
  parents: 7,
  crossReferences: 9,
  properties: 10,
  hasPrefix: true,
};

export const NO_TAXON = "none of the columns 6 to 8 holds a taxon, such as taxon:9606";

/** A fetched row has no header to give the version, so the place of its taxon does. */
export function columnsOf(cell: (column: number) => string): GpiColumns | undefined {
  if (cell(VERSION_2.taxon).startsWith("NCBITaxon:")) return VERSION_2;
  return [VERSION_1_2, VERSION_1_1, VERSION_1_0]
    .find(({ taxon }) => /^(NCBI)?taxon:/i.test(cell(taxon)));
}

export const gpi: Format<GpiRow> = annotationFormat({
  name: "gpi",
  title: "GPI",
  extensions: ["gpi"],
  comment: "!",
  columns: 6,
  declaration: /^"?!\s*gpi-version:/,
  row: /^([^\t]*\t){5,7}(taxon|NCBITaxon):\d+(\t|$)/,
  reportKeys(cells) {
    const { id, hasPrefix } = columnsOf((column) => cells.text(column)) ??
      cells.entries.fail(NO_TAXON);
    cells.key(id);
    cells.secondaryKey("SYMBOL", id + 1);
    const accession = hasPrefix && /:(.+)/.exec(cells.text(id))?.[1];
    if (accession) cells.entries.secondaryKey(ACCESSION, accession);
  },
  reader: () => import("./reader.ts"),
});
