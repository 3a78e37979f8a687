import type { Read } from "../bio_read/read_backing.ts";
import type { Rule } from "../core/options.ts";
import { spanOf } from "../formats/sam/cigar.ts";

/** One aligned read's properties. One that is empty in its object is absent. */
export interface Alignment extends Read {
  /** The name of the reference that it lies on. */
  reference?: string;
  /** Its CIGAR, or `*`. */
  signature?: string;
  /** Its first position on the reference, counted from 1. */
  start?: number;
  /** MAPQ. */
  mappingQuality?: number;
  /** FLAG. */
  flag?: number;
  /** Its mate's start. Trust it only where the flag `pairedInMap` is set. */
  matePosition?: number;
}

const unsigned = (bits: number): Rule => [
  `a whole number from 0 to ${2 ** bits - 1}`,
  (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** bits,
];

export const ALIGNMENT_RULES: Record<keyof Alignment, Rule> = {
  header: "string",
  sequence: "string",
  quality: "string",
  reference: ["a name", (value) => typeof value === "string" && /^[^\t\r\n\0]+$/.test(value)],
  signature: [
    "a CIGAR string",
    (value) =>
      typeof value === "string" && /^\*?$/.test(value.replace(/\d{1,9}[MIDNSHP=X]/gy, "")) &&
      !/.\*/.test(value),
  ],
  start: unsigned(32),
  mappingQuality: unsigned(8),
  flag: unsigned(16),
  matePosition: unsigned(32),
};

export function hasCigar({ signature }: Alignment): boolean {
  return !!signature && signature !== "*";
}

export function isMappedRead(read: Alignment): boolean {
  return hasCigar(read) && !((read.flag ?? 0) & 4) && read.start! > 0;
}

export function stopOf(read: Alignment): number {
  return hasCigar(read) ? read.start! + spanOf(read.signature!) - 1 : read.start!;
}

export function isPlaced({ reference, start }: Alignment): boolean {
  return reference !== "*" && start !== 0;
}
