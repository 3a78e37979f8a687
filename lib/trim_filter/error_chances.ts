// Phred scores as probabilities of error. A read whose every base has the least score lies at the
// limit, where the last bit decides, so each filter rounds as its peer does.

const HIGHEST_SCORE = 93;
/** The natural logarithm of 2 as a sum, of which a multiple of the first part is exact. */
const LN2_HIGH = 0.6931471803691238, LN2_LOW = 1.9082149292705877e-10;
/** The coefficients of fdlibm's series for the logarithm. */
const SERIES = [
  0.6666666666666735,
  0.3999999999940942,
  0.2857142874366239,
  0.22222198432149784,
  0.1818357216161805,
  0.15313837699209373,
  0.14798198605116586,
];

/** The probability of each score, as 64-bit floats. */
export function chanceTable(chanceOf: (score: number) => number): Uint8Array {
  const chances = Float64Array.from({ length: HIGHEST_SCORE + 1 }, (_, score) => chanceOf(score));
  return new Uint8Array(chances.buffer);
}

/** A score's probability, as cutadapt rounds it. */
export function cutadaptChance(score: number): number {
  return 10 ** (-score / 10);
}

/** As seqkit does: Go raises to the fraction of a power first, and then to the whole by squaring. */
export function seqkitChance(score: number): number {
  if (score === 5) return 1 / Math.sqrt(10);
  const whole = Math.ceil(score / 10 - 0.5);
  let odds = Math.exp((score / 10 - whole) * logarithm(10));
  for (let bits = whole, factor = 10; bits > 0; bits >>= 1, factor *= factor) {
    if (bits & 1) odds *= factor;
  }
  return 1 / odds;
}

/** The natural logarithm, rounded as in Go. `Math.log` may differ from it in the last bit. */
function logarithm(value: number): number {
  const power = Math.round(Math.log2(value)), excess = value / 2 ** power - 1;
  const ratio = excess / (2 + excess), square = ratio * ratio, fourth = square * square;
  const [a, b, c, d, e, f, g] = SERIES;
  const odd = square * (a + fourth * (c + fourth * (e + fourth * g)));
  const even = fourth * (b + fourth * (d + fourth * f));
  const half = 0.5 * excess * excess, rest = ratio * (half + (odd + even)) + power * LN2_LOW;
  return power * LN2_HIGH - (half - rest - excess);
}

/** The highest mean probability that has this score or more. It spares each read a logarithm. */
export function highestChanceFor(score: number): number {
  if (score === 0) return 1;
  let passing = 0, failing = 1;
  for (let middle = 0.5; middle > passing && middle < failing; middle = (passing + failing) / 2) {
    if (-10 * (logarithm(middle) * Math.LOG10E) >= score) passing = middle;
    else failing = middle;
  }
  return passing;
}
