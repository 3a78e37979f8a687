import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { FeatureRow } from "../shared/table/feature_row.ts";

/** A name and its value, which may hold semicolons if it is in quotes; or a closing comment. */
const ATTRIBUTE = /#.*|([^\s;"]+)\s*(?:"([^"]*)"?|([^;]*))/g;

const KEYS = ["gene_id", "transcript_id", "gene_name"];

/** Each attribute in the ninth column that begins by `last`. A name may repeat, as `tag` does. */
export function attributesIn(
  column: string,
  last: number = Infinity,
): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  if (column === ".") return pairs;
  ATTRIBUTE.lastIndex = 0;
  for (let found; (found = ATTRIBUTE.exec(column)) && found.index <= last;) {
    if (found[1] !== undefined) pairs.push([found[1], found[2] ?? found[3].trim()]);
  }
  return pairs;
}

export const gtf: Format<FeatureRow> = annotationFormat({
  name: "gtf",
  title: "GTF",
  extensions: ["gtf"],
  comment: "#",
  columns: 9,
  declaration: /^"?#+!?gtf-version\b/,
  row: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t[^\t]*\b(gene|transcript)_id\s+\S/,
  directives: ["track", "browser"],
  reportKeys(cells) {
    const { entries } = cells;
    entries.key("");
    // The keys come early, and most of a long row is other attributes.
    const column = cells.text(8), last = Math.max(...KEYS.map((name) => column.lastIndexOf(name)));
    for (const [name, value] of attributesIn(column, last)) {
      const key = value.trim();
      if (name === "gene_id") entries.key(key);
      else if (key !== "" && KEYS.includes(name)) entries.secondaryKey(name, key);
    }
  },
  reader: () => import("./reader.ts"),
});
