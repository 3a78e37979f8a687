// NCBI's genetic codes, by the numbers that /transl_table cites.
import type { Rule } from "../../../core/options.ts";

/** For TTT, TTC, TTA, TTG, TCT and so on. */
const STANDARD = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";
const BASES = "TCAG";
const BACTERIAL_STARTS = "TTG CTG ATT ATC ATA GTG";

/** How each code departs from the standard, its starts besides ATG, and codons that stop only at a gene's end. */
const CODES: Record<number, [changes: string, starts?: string, finalStops?: string]> = {
  1: ["", "TTG CTG"],
  2: ["TGA=W ATA=M AGA=* AGG=*", "ATT ATC ATA GTG"],
  3: ["TGA=W ATA=M CTT=T CTC=T CTA=T CTG=T", "ATA GTG"],
  4: ["TGA=W", `TTA ${BACTERIAL_STARTS}`],
  5: ["TGA=W ATA=M AGA=S AGG=S", "TTG ATT ATC ATA GTG"],
  6: ["TAA=Q TAG=Q"],
  9: ["TGA=W AAA=N AGA=S AGG=S", "GTG"],
  10: ["TGA=C"],
  11: ["", BACTERIAL_STARTS],
  12: ["CTG=S", "CTG"],
  13: ["TGA=W ATA=M AGA=G AGG=G", "TTG ATA GTG"],
  14: ["TAA=Y TGA=W AAA=N AGA=S AGG=S"],
  15: ["TAG=Q"],
  16: ["TAG=L"],
  21: ["TGA=W ATA=M AAA=N AGA=S AGG=S", "GTG"],
  22: ["TAG=L TCA=*"],
  23: ["TTA=*", "ATT GTG"],
  24: ["TGA=W AGA=S AGG=K", "TTG CTG GTG"],
  25: ["TGA=G", "TTG GTG"],
  26: ["CTG=A", "CTG"],
  27: ["TAA=Q TAG=Q TGA=W", "", "TGA"],
  28: ["TAA=Q TAG=Q TGA=W", "", "TAA TAG TGA"],
  29: ["TAA=Y TAG=Y"],
  30: ["TAA=E TAG=E"],
  31: ["TAA=E TAG=E TGA=W", "", "TAA TAG"],
  32: ["TAG=W", BACTERIAL_STARTS],
  33: ["TAA=Y TGA=W AGA=S AGG=K", "TTG CTG GTG"],
};

export const TABLE_RULE: Rule = [
  "the number of one of NCBI's genetic codes (1 to 6, 9 to 16, 21 to 33)",
  (value) => typeof value === "number" && Object.hasOwn(CODES, value),
];

/** By byte: a bit for each of T, C, A and G that the letter may stand for, or 0 if it is no base. */
export const BASE_BITS: Uint8Array = new Uint8Array(256);
for (const [letter, bits] of [..."-TCYAWMHGKSBRDVN"].map((one, i) => [one, i] as const).slice(1)) {
  const letters = letter + (letter === "T" ? "U" : letter === "N" ? "X" : "");
  for (const one of letters + letters.toLowerCase()) BASE_BITS[one.charCodeAt(0)] = bits;
}

/** The index of the codon at `at` in a code's tables. */
export function codonAt(bases: string, at: number): number {
  const bits = (i: number) => BASE_BITS[bases.charCodeAt(at + i)];
  return bits(0) << 8 | bits(1) << 4 | bits(2);
}

/** The letters that stand for one of two amino acids. */
const PAIRS: Record<string, string> = { DN: "B", EQ: "Z", IL: "J" };

/** The plain codons, as text, that an ambiguous one may be. */
function readingsOf(codon: number): string[] {
  const [first, second, third] = [8, 4, 0].map((shift) =>
    [...BASES].filter((_, bit) => codon >> shift & 1 << bit)
  );
  return first.flatMap((a) => second.flatMap((b) => third.map((c) => a + b + c)));
}

export class GeneticCode {
  static readonly #made = new Map<number, GeneticCode>();
  readonly #residues = new Map<string, string>();
  readonly #starts: string[];
  readonly #finalStops: string[];
  /** By {@link codonAt}: the character code of the residue, once it has been asked for. */
  readonly #known = new Uint8Array(1 << 12);

  private constructor(table: number) {
    const [changes, starts = "", finalStops = ""] = CODES[table];
    readingsOf(0xfff).forEach((codon, i) => this.#residues.set(codon, STANDARD[i]));
    for (const [, codon, residue] of changes.matchAll(/(\w+)=(.)/g)) {
      this.#residues.set(codon, residue);
    }
    this.#starts = ["ATG", ...starts.split(" ")];
    this.#finalStops = finalStops.split(" ");
  }

  /** `table` has passed {@link TABLE_RULE}. */
  static of(table: number): GeneticCode {
    if (!GeneticCode.#made.has(table)) GeneticCode.#made.set(table, new GeneticCode(table));
    return GeneticCode.#made.get(table)!;
  }

  /** A character code: X where the readings of an ambiguous codon differ. */
  residue(codon: number): number {
    if (this.#known[codon] === 0) {
      const all = new Set(readingsOf(codon).map((one) => this.#residues.get(one)));
      const letters = [...all].sort().join("");
      this.#known[codon] = (letters.length === 1 ? letters : PAIRS[letters] ?? "X").charCodeAt(0);
    }
    return this.#known[codon];
  }

  starts(codon: number): boolean {
    return this.#allAre(codon, (one) => this.#starts.includes(one));
  }

  /** Whether it is a stop when it is a gene's last codon. */
  ends(codon: number): boolean {
    return this.#allAre(
      codon,
      (one) => this.#residues.get(one) === "*" || this.#finalStops.includes(one),
    );
  }

  #allAre(codon: number, passes: (plain: string) => boolean): boolean {
    const readings = readingsOf(codon);
    return readings.length > 0 && readings.every(passes);
  }
}
