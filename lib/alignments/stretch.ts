import { checkOptions, checkValue, oneOf, type Rule } from "../core/options.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { badRegion, formatRegion, parseRegion, type Region, unknownName } from "../region.ts";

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
const REGION_RULES: Record<keyof Region, Rule> = {
  name: "string",
  start: POSITION,
  end: POSITION,
  strand: oneOf("+", "-", "*"),
};

/** Reads a region's text, in which the end may not come before the start. */
export function regionIn(text: string, header: AlignmentHeader): Region {
  const region = parseRegion(text, header), { start = 1, end = Infinity } = region;
  if (end < start) throw badRegion(text, "its end comes before its start");
  return region;
}

/** Throws a `NotFoundError` for an unknown reference, and an `ArgumentError` for any other fault. */
export function stretchOf(given: string | Region, header: AlignmentHeader): Stretch {
  if (typeof given !== "string") {
    checkValue("A region", given, ["text, or an object with a name", hasName]);
    checkOptions(given, REGION_RULES);
  }
  const region = typeof given === "string" ? regionIn(given, header) : given;
  const { name, start = 1, end = Infinity } = region, reference = header.idOf(name);
  if (reference === undefined) throw unknownName(formatRegion(region), name, header);
  if (end < start - 1) throw badRegion(formatRegion(region), "its end comes before its start");
  return { reference, start: Math.max(0, start - 1), end };
}

export function hasName(value: unknown): boolean {
  return typeof (value as Region | undefined)?.name === "string";
}
