import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { BlastRow } from "./reader.ts";

/** How BLAST+ and the older blastall begin the list of the twelve usual columns. */
const USUAL_FIELDS =
  /^# Fields: query[^,]*, subject[^,]*, (%|Percentage of) identi[^,]*, alignment length, ([^,]+, ){6}e-?value, bit score/i;

function hasOtherFields(head: string): boolean {
  const fields = /^# Fields: .*/m.exec(head)?.[0];
  return fields !== undefined && !USUAL_FIELDS.test(fields);
}

const anyColumns: Format<BlastRow> = annotationFormat({
  name: "blast",
  title: "tabular BLAST",
  comment: "#",
  columns: 12,
  declaration: /^"?# (T?BLAST[NPX]|PSIBLAST|DELTABLAST|RPST?BLASTN?) \d/,
  row: /^[^\t]+\t[^\t]+\t[\d.]+(\t\d+){7}\t *[\d.eE+-]+\t *[\d.eE+]+(\t|\s*$)/,
  reportKeys(cells) {
    cells.key(0);
    cells.secondaryKey("SUBJECT", 1);
  },
  reader: () => import("./reader.ts"),
});

export const blast: Format<BlastRow> = {
  ...anyColumns,
  detect: (head) => anyColumns.detect!(head) && !hasOtherFields(head),
  objectTo: (head) =>
    hasOtherFields(head)
      ? "its columns do not begin with the twelve usual ones. Read it as a table"
      : undefined,
};
