// Phred scores as probabilities of error.

const HIGHEST_SCORE = 93;
/** The natural logarithm of 2 as a sum, of which a multiple of the first part is exact. */
const LN2_HIGH = 0.6931471803691238, LN2_LOW = 1.9082149292705877e-10;

/** The probability of each score, as 64-bit floats. */
export function chanceTable(): Uint8Array {
  const chances = Float64Array.from({ length: HIGHEST_SCORE + 1 }, (_, q) => 10 ** (-q / 10));
  return new Uint8Array(chances.buffer);
}

/**
 * A read whose every base has the least score lies at the limit, where the last bit of this result
 * decides. Taking the power of 2 out first rounds as seqkit does for the usual limits.
 */
function scoreOf(chance: number): number {
  const power = Math.round(Math.log2(chance));
  const logarithm = power * LN2_HIGH + (Math.log(chance / 2 ** power) + power * LN2_LOW);
  return -10 * (logarithm * Math.LOG10E);
}

/** The highest mean probability that has this score or more. It spares each read a logarithm. */
export function highestChanceFor(score: number): number {
  if (score === 0) return 1;
  let passing = 0, failing = 1;
  for (let middle = 0.5; middle > passing && middle < failing; middle = (passing + failing) / 2) {
    if (scoreOf(middle) >= score) passing = middle;
    else failing = middle;
  }
  return passing;
}
