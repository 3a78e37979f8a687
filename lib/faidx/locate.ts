import { checkRegion, formatRegion, parseRegion, type Region, unknownName } from "../region.ts";
import type { FaiRecord } from "./fai.ts";
import type { FaiTable } from "./fai_table.ts";

export interface Located {
  record: FaiRecord;
  start: number;
  end: number;
  reversed: boolean;
}

/** A region's record and positions, which may not fit it. Throws if the name is unknown. */
export function locate(records: FaiTable, given: string | Region): Located {
  if (typeof given !== "string") checkRegion(given, (name) => records.get(name)?.length);
  const region = typeof given === "string" ? parseRegion(given, records) : given;
  const record = records.get(region.name);
  if (!record) throw unknownName(formatRegion(region), region.name, records);
  const { start = 1, end = record.length } = region;
  return { record, start, end, reversed: region.strand === "-" };
}

export function labelOf(given: string | Region): string {
  return typeof given === "string" ? given : formatRegion(given);
}
