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
