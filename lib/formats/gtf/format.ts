import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { FeatureRow } from "../shared/table/feature_row.ts";

/** A name and its value, which may hold semicolons if it is in quotes; or a closing comment. */
const ATTRIBUTE = /#.*|([^\s;"]+)\s*(?:"([^"]*)"?|([^;]*))/g;

/** Each attribute in the ninth column. A name may repeat, as `tag` does. */
export function attributesIn(column: string): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  if (column === ".") return pairs;
  for (const [, name, quoted, bare] of column.matchAll(ATTRIBUTE)) {
    if (name !== undefined) pairs.push([name, quoted ?? bare.trim()]);
  }
  return pairs;
}

export const gtf: Format<FeatureRow> = annotationFormat({
  name: "gtf",
  title: "GTF",
  comment: "#",
  columns: 9,
  declaration: /^"?#+!?gtf-version\b/,
  row: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t[^\t]*\b(gene|transcript)_id\s+\S/,
  directives: ["track", "browser"],
  reportKeys(cells) {
    const { entries } = cells;
    entries.key("");
    for (const [name, value] of attributesIn(cells.text(8))) {
      if (name === "gene_id") entries.key(value.trim());
      else if ((name === "transcript_id" || name === "gene_name") && value.trim() !== "") {
        entries.secondaryKey(name, value.trim());
      }
    }
  },
  reader: () => import("./reader.ts"),
});
