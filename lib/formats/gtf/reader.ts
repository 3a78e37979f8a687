import { type FeatureRow, featureRow } from "../shared/table/feature_row.ts";
import { byName, cellsOf } from "../shared/table/values.ts";

/** A name and its value, which may hold semicolons if it is in quotes; or a closing comment. */
const ATTRIBUTE = /#.*|([^\s;"]+)\s*(?:"([^"]*)"?|([^;]*))/g;

/** Each attribute in the ninth column. A name may repeat, as `tag` does. */
function attributesIn(column: string): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  if (column === ".") return pairs;
  for (let found; (found = ATTRIBUTE.exec(column));) {
    if (found[1] !== undefined) pairs.push([found[1], found[2] ?? found[3].trim()]);
  }
  return pairs;
}

export function parseRow(text: string): FeatureRow {
  const cells = cellsOf(text, 9);
  return featureRow(cells, byName(attributesIn(cells[8])));
}
