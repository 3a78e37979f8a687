import { type FeatureRow, featureRow } from "../shared/table/feature_row.ts";
import { byName, cellsOf } from "../shared/table/values.ts";
import { attributesIn } from "./format.ts";

export function parseRow(text: string): FeatureRow {
  const cells = cellsOf(text, 9);
  return featureRow(cells, byName(attributesIn(cells[8])));
}
