import { type FeatureRow, featureRow } from "../shared/table/feature_row.ts";
import { percentDecoded } from "../shared/table/percent.ts";
import { byName, cellsOf } from "../shared/table/values.ts";
import { isList } from "./format.ts";

const ATTRIBUTE = /(?:^|;)([^;=]+)=?([^;]*)/g;

/** Each value of each attribute in the ninth column, decoded. */
function attributesIn(column: string): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  if (column === ".") return pairs;
  for (let found; (found = ATTRIBUTE.exec(column));) {
    const name = percentDecoded(found[1].trim()), text = found[2].trim();
    if (name === "") continue;
    for (const value of isList(name) ? text.split(",") : [text]) {
      pairs.push([name, percentDecoded(value)]);
    }
  }
  return pairs;
}

export function parseRow(text: string): FeatureRow {
  const cells = cellsOf(text, 8);
  const attributes = byName(attributesIn(cells[8] ?? ""));
  return featureRow(cells.slice(0, 8).map(percentDecoded), attributes);
}
