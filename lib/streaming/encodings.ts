import type { Warning } from "../core/errors.ts";
import { oneOf, type Rule } from "../core/options.ts";

/** How quality characters stand for scores: Phred+33 (the first two), Solexa+64, or Phred+64. */
export type Encoding = "Illumina18" | "Sanger" | "Solexa" | "Illumina13" | "Illumina15";

export interface Scale {
  name: Encoding;
  /** The character of score 0. */
  zero: number;
  /** The lowest character that is a score. */
  lowest: number;
}

/** The lowest character of the encodings that add 64, which is Solexa's -5. */
export const LOWEST_PLUS_64 = 59;

const SCALES: Scale[] = [
  { name: "Illumina18", zero: 33, lowest: 33 },
  { name: "Sanger", zero: 33, lowest: 33 },
  { name: "Solexa", zero: 64, lowest: LOWEST_PLUS_64 },
  { name: "Illumina13", zero: 64, lowest: 64 },
  { name: "Illumina15", zero: 64, lowest: 64 },
];

export const ENCODING: Rule = oneOf(...SCALES.map(({ name }) => name));

export function scaleOf(encoding: Encoding = "Illumina18"): Scale {
  return SCALES.find(({ name }) => name.toLowerCase() === encoding.toLowerCase())!;
}

export function phredOf(character: number, { name, zero }: Scale): number {
  const score = character - zero;
  return name === "Solexa" ? Math.round(10 * Math.log10(10 ** (score / 10) + 1)) : score;
}

/** Only a warning, since very good Phred+33 reads look the same. */
export function doubtAbout(
  scale: Scale,
  least: number,
  most: number,
  path: string,
): Warning | undefined {
  if (scale.zero === 64 || least < LOWEST_PLUS_64 || most <= 80 || most > 110) return undefined;
  const message = `The qualities in ${path} look like Phred+64, but are read as ${scale.name}. ` +
    "If they are, set --encoding (encoding) to Illumina13, Illumina15 or Solexa";
  return { code: "encoding", message, path };
}
