import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { FeatureRow } from "../shared/table/feature_row.ts";
import { percentDecoded } from "../shared/table/percent.ts";

/** Each value of each attribute in the ninth column, decoded. */
export function attributesIn(column: string): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  for (const attribute of column === "." ? [] : column.split(";")) {
    const equals = attribute.includes("=") ? attribute.indexOf("=") : attribute.length;
    const name = percentDecoded(attribute.slice(0, equals).trim());
    if (name === "") continue;
    const text = attribute.slice(equals + 1).trim();
    // These have one value, so a comma in them is one that was left unescaped.
    const values = name === "ID" || name === "Name" ? [text] : text.split(",");
    for (const value of values) pairs.push([name, percentDecoded(value)]);
  }
  return pairs;
}

/** A key cannot hold the tabs and line ends that an escape can stand for. */
const asKey = (value: string): string => value.replace(/\p{Cc}/gu, " ").trim();

export const gff3: Format<FeatureRow> = annotationFormat({
  name: "gff3",
  title: "GFF3",
  comment: "#",
  columns: 8,
  declaration: /^"?##gff-version\s+3\b/,
  row: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t"?([^\s=;"]+=|\.?\s*$)/,
  // The specification lets a header line alone begin the sequences.
  endMarks: ["##FASTA", ">"],
  reportKeys(cells) {
    const { entries } = cells;
    entries.key("");
    for (const [name, value] of attributesIn(cells.text(8))) {
      if (name === "ID") entries.key(asKey(value));
      else if ((name === "Parent" || name === "Name") && asKey(value) !== "") {
        entries.secondaryKey(name, asKey(value));
      }
    }
  },
  reader: () => import("./reader.ts"),
});
