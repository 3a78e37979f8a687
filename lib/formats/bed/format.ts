import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { BedRow } from "./reader.ts";

export const bed: Format<BedRow> = annotationFormat({
  name: "bed",
  title: "BED",
  extensions: ["bed"],
  comment: "#",
  columns: 3,
  // Few columns say little, so those that follow the name must fit too.
  row:
    /^\S+(\t\d+\t\d+(\t[^\t]*(\t[\d.eE+-]+(\t[-+.](\t.*)?)?)?)?| +\d+ +\d+( +\S+( +[\d.]+( +[-+.]( .*)?)?)?)?)\s*$/,
  allowsSpaces: true,
  directives: ["track", "browser"],
  reportKeys(cells) {
    const name = cells.text(3);
    cells.entries.key(name === "." ? "" : name);
  },
  reader: () => import("./reader.ts"),
});
