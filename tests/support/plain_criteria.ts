// Trimming and filtering by their definitions, with no thought of speed.
const sum = (values) => values.reduce((a, b) => a + b, 0);

function scoresOf(quality, encoding = "Illumina18") {
  const scores = Array.from(
    quality,
    (char) => char.charCodeAt(0) - (/18|Sanger/.test(encoding) ? 33 : 64),
  );
  return encoding === "Solexa"
    ? scores.map((s) => Math.round(10 * Math.log10(10 ** (s / 10) + 1)))
    : scores;
}

function fails(scores, { method, threshold }) {
  const [limit, floor] = [threshold].flat(), low = scores.filter((score) => score < floor).length;
  if (method === "MeanQuality") {
    return scores.length === 0 ? 0 < limit : sum(scores) < limit * scores.length;
  }
  return method === "MaxNumberLowQualityBases" ? low > limit : 100 * low > limit * scores.length;
}

function firstFailingWindow(scores, criterion) {
  const { windowSize } = criterion;
  return scores.findIndex((_, i) =>
    i + windowSize <= scores.length && fails(scores.slice(i, i + windowSize), criterion)
  );
}

/** The start and end of what is kept. */
export function keptSpan(quality, criterion) {
  const { method, threshold, windowSize = Infinity } = criterion, { length } = quality;
  if (method === "BasePositions") return [threshold[0] - 1, threshold[1]];
  if (method === "Termini") return [threshold[0], Math.max(0, length - threshold[1])];
  const scores = scoresOf(quality, criterion.encoding);
  if (windowSize !== Infinity && length < windowSize) return [0, 0];
  const cut = windowSize === Infinity
    ? scores.findIndex((_, i) => fails(scores.slice(0, i + 1), criterion))
    : firstFailingWindow(scores, criterion);
  return [0, cut < 0 ? length : cut];
}

export function passes(quality, criterion) {
  if (criterion.method === "MinLength") return quality.length >= criterion.threshold;
  const scores = scoresOf(quality, criterion.encoding), { windowSize = Infinity } = criterion;
  return scores.length < windowSize
    ? !fails(scores, criterion)
    : firstFailingWindow(scores, criterion) < 0;
}

/** How many of these scores to remove, by the running sum of what each lacks of the cutoff. */
function poorEnd(scores, cutoff) {
  const sums = [0];
  for (const score of scores) {
    if (sums.at(-1) + cutoff - score < 0) break;
    sums.push(sums.at(-1) + cutoff - score);
  }
  return sums.indexOf(Math.max(...sums));
}

const IUPAC = {
  R: "AG",
  Y: "CT",
  S: "CG",
  W: "AT",
  K: "GT",
  M: "AC",
  B: "CGT",
  D: "AGT",
  H: "ACT",
  V: "ACG",
};

function adapterMatch(sequence, adapter, { errorRate = 0.1, minOverlap = 3 }) {
  const size = adapter.length, definite = (n) => adapter.slice(0, n).replaceAll("N", "").length;
  const rate = errorRate < 1 ? errorRate : errorRate / definite(size);
  const read = sequence.toUpperCase().replaceAll("U", /[^ACGT]/.test(adapter) ? "T" : "U");
  const errorsIn = (part) =>
    [...part].filter((base, i) =>
      adapter[i] !== "N" && !(IUPAC[adapter[i]] ?? adapter[i]).includes(base)
    ).length;
  let plausible = Math.min(size, read.length - 1);
  while (plausible > 0 && errorsIn(read.slice(-1 - plausible, -1)) > rate * size) plausible--;
  let best;
  for (let start = 0; start <= read.length - Math.min(minOverlap, size); start++) {
    const part = read.slice(start, start + size), errors = errorsIn(part);
    const score = part.length - 2 * errors;
    if (errors > rate * definite(part.length)) continue;
    const from = part.length === size ? start : read.length - Math.min(size, plausible + 1);
    if (!best || (score > best.score && from <= best.start + (size >> 1))) {
      best = { start, score, errors };
    }
  }
  return best;
}

/** What a step of cutadapt's or seqkit's leaves of a read: its start and end, or nothing. */
export function leftBy({ sequence, quality }, step, encoding) {
  const scores = scoresOf(quality, encoding), { length } = scores, { threshold } = step;
  const errors = sum(scores.map((score) => 10 ** (-score / 10)));
  const wholeIf = (passes) => passes ? [0, length] : undefined;
  const ns = sequence.replace(/[^N]/gi, "").length;
  return {
    QualityCutoff:
      () => [poorEnd(scores, threshold[0]), length - poorEnd(scores.toReversed(), threshold[1])],
    NextSeqTrim() {
      const dark = scores.map((score, i) => sequence[i] === "G" ? threshold - 1 : score);
      return [0, length - poorEnd(dark.reverse(), threshold)];
    },
    Adapters() {
      const matches = step.adapters.flatMap((one) => adapterMatch(sequence, one, step) ?? []);
      return [
        0,
        matches.sort((a, b) => b.score - a.score || a.errors - b.errors)[0]?.start ?? length,
      ];
    },
    MinLength: () => wholeIf(length >= threshold),
    MaxLength: () => wholeIf(length <= threshold),
    MaxN: () => wholeIf((threshold < 1 ? ns / (length || 1) : ns) <= threshold),
    MaxExpectedErrors: () => wholeIf(errors <= threshold),
    MinReadQuality: () => wholeIf(length > 0 && -10 * Math.log10(errors / length) >= threshold),
  }[step.method]();
}
