import { type FeatureRow, featureRow } from "../shared/table/feature_row.ts";
import { percentDecoded } from "../shared/table/percent.ts";
import { byName, cellsOf } from "../shared/table/values.ts";
import { attributesIn } from "./format.ts";

export function parseRow(text: string): FeatureRow {
  const cells = cellsOf(text, 8);
  const attributes = byName(attributesIn(cells[8] ?? ""));
  return featureRow(cells.slice(0, 8).map(percentDecoded), attributes);
}
