import type { Span } from "./location.ts";
import type { Feature, SequenceRecord } from "./types.ts";

/** An unknown end becomes "beyond the other end", and an uncertain one loses its mark. */
function definite({ start, end, startMark, endMark, ...rest }: Span, length: number): Span {
  const span: Span = { ...rest, start: start ?? end ?? 1, end: end ?? start ?? length };
  if (start === null || end === null) span.type = "range";
  if (start === null || (startMark && startMark !== "?")) span.startMark = startMark ?? "<";
  if (end === null || (endMark && endMark !== "?")) span.endMark = endMark ?? ">";
  return span;
}

/** Features as GenBank, EMBL and INSDSeq can hold them: those have no "?" in a location. */
export function insdcFeatures({ format, features, length }: SequenceRecord): Feature[] {
  if (!format?.startsWith("uniprot")) return features;
  return features.map((feature) =>
    "start" in feature.location
      ? { ...feature, location: definite(feature.location, length) }
      : feature
  );
}
