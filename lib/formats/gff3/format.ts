import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { FeatureRow } from "../shared/table/feature_row.ts";
import { percentDecoded } from "../shared/table/percent.ts";

const ANY_ATTRIBUTE = /(?:^|;)([^;=]+)=?([^;]*)/g;
const KEY_ATTRIBUTE = /(?:^|;)\s*(ID|Parent|Name)\s*=([^;]*)/g;

/** Each value of each attribute in the ninth column, decoded. */
export function attributesIn(
  column: string,
  which: RegExp = ANY_ATTRIBUTE,
): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  if (column === ".") return pairs;
  for (let found; (found = which.exec(column));) {
    const name = percentDecoded(found[1].trim()), text = found[2].trim();
    if (name === "") continue;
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
  extensions: ["gff3", "gff"],
  comment: "#",
  columns: 8,
  declaration: /^"?##gff-version\s+3\b/,
  row: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t"?([^\s=;"]+=|\.?\s*$)/,
  // The specification lets a header line alone begin the sequences.
  endMarks: ["##FASTA", ">"],
  reportKeys(cells) {
    const { entries } = cells;
    entries.key("");
    for (const [name, value] of attributesIn(cells.text(8), KEY_ATTRIBUTE)) {
      const key = asKey(value);
      if (name === "ID") entries.key(key);
      else if (key !== "") entries.secondaryKey(name, key);
    }
  },
  reader: () => import("./reader.ts"),
});
