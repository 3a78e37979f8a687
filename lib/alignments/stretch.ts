import { ArgumentError } from "../core/errors.ts";
import { checkValue, type Rule } from "../core/options.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import {
  badRegion,
  checkRegion,
  formatRegion,
  parseRegion,
  type Region,
  unknownName,
} from "../region.ts";
import { FILTER_RULES } from "./filter.ts";

/** A part of a reference, which is given by its index. Positions count from 0, and `end` is exclusive. */
export interface Stretch {
  reference: number;
  start: number;
  end: number;
}

const POSITION: Rule = [
  "a position, counted from 1",
  (value) => (Number.isInteger(value) || value === Infinity) && (value as number) >= 0,
];

/** Reads a region's text, in which the end may not come before the start. */
export function regionIn(text: string, header: AlignmentHeader): Region {
  const region = parseRegion(text, header), { start = 1, end = Infinity } = region;
  if (end < start) throw badRegion(text, "its end comes before its start");
  return region;
}

/** Throws a `NotFoundError` for an unknown reference, and an `ArgumentError` for any other fault. */
export function stretchOf(given: string | Region, header: AlignmentHeader): Stretch {
  if (typeof given !== "string") checkObject(given, header);
  const region = typeof given === "string" ? regionIn(given, header) : given;
  const { name, start = 1, end = Infinity } = region, reference = header.idOf(name);
  checkValue("A region's start", start, POSITION);
  checkValue("A region's end", end, POSITION);
  if (reference === undefined) throw unknownName(formatRegion(region), name, header);
  if (end < start - 1) throw badRegion(formatRegion(region), "its end comes before its start");
  return { reference, start: Math.max(0, start - 1), end };
}

function checkObject(region: Region, header: AlignmentHeader): void {
  // A region may have further fields, but a filter among them would go unheeded.
  const filter = Object.keys(region ?? {}).find((field) => Object.hasOwn(FILTER_RULES, field));
  if (filter) throw new ArgumentError(`${filter} is an option, and must come after the region`);
  checkRegion(region, (name) => {
    const id = header.idOf(name);
    return id === undefined ? undefined : header.lengthOf(id);
  });
}
