import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { VcfRow } from "./reader.ts";

/** The items of a column in which a dot stands for none. */
export function itemsIn(cell: string, separator: string): string[] {
  return cell.split(separator).filter((item) => item !== "" && item !== ".");
}

export const vcf: Format<VcfRow> = annotationFormat({
  name: "vcf",
  title: "VCF",
  extensions: ["vcf"],
  comment: "#",
  columns: 8,
  declaration: /^"?(##fileformat=VCF|#CHROM\tPOS\tID\tREF\tALT\t)/,
  row: /^[^\t]+\t\d+\t[^\t]+\t[ACGTNacgtn]+\t[^\t]+\t[\d.eE+-]+\t[^\t]+\t[^\t]/,
  reportKeys(cells) {
    const [first = "", ...others] = new Set(itemsIn(cells.text(2), ";"));
    cells.entries.key(first);
    for (const id of others) cells.entries.secondaryKey("ID", id);
  },
  reader: () => import("./reader.ts"),
});
