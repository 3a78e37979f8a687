import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { GafRow } from "./reader.ts";

export const gaf: Format<GafRow> = annotationFormat({
  name: "gaf",
  title: "GAF",
  extensions: ["gaf"],
  comment: "!",
  columns: 15,
  declaration: /^"?!\s*gaf-version:/,
  row: /^([^\t]*\t){4}GO:\d+\t([^\t]*\t){3}[PFC]\t([^\t]*\t){5}/,
  reportKeys(cells) {
    cells.key(1);
    cells.secondaryKey("SYMBOL", 2);
    cells.secondaryKey("GO", 4);
  },
  reader: () => import("./reader.ts"),
});
