import { ArgumentError, quote } from "../core/errors.ts";
import { extractLocation } from "../formats/shared/record/extract.ts";
import { versionedAccession } from "../formats/shared/record/identifiers.ts";
import { locationText, spansOf } from "../formats/shared/record/location.ts";
import { getQualifier } from "../formats/shared/record/qualifiers.ts";
import { translateFeature } from "../formats/shared/record/translate_feature.ts";
import { completed, type Feature, type SequenceRecord } from "../formats/shared/record/types.ts";
import type { ExtractFeaturesOptions } from "./extract_features.ts";

/** `id` is UniProt's. */
const NAMING_QUALIFIERS = ["protein_id", "locus_tag", "gene", "id"];

/** An entry of ENA's coding sequences holds just the feature, which it places in the parent on its PA line. */
function isWholeEntry({ extras, sequence }: SequenceRecord, { location }: Feature): boolean {
  if (!extras?.PA) return false;
  const sizes = spansOf(location).map(({ span }) =>
    span.type !== "unparsed" && span.entry ? span.end! - span.start! + 1 : NaN
  );
  return sizes.reduce((sum, size) => sum + size) === sequence.length;
}

/** The feature as a record of its own, or none if it is left out. */
export function cutOut(
  record: SequenceRecord,
  feature: Feature,
  { translate, table = 1, resolve, onWarning }: ExtractFeaturesOptions,
): SequenceRecord | undefined {
  const place = `${versionedAccession(record) || record.name}:${locationText(feature.location)}`;
  const label = NAMING_QUALIFIERS.map((name) => getQualifier(feature, name)?.trim()).find(Boolean);
  const name = (label ?? place).replace(/[\s\p{Cc}]+/gu, "_");
  const what = `The ${feature.key} ${quote(name)} of ${quote(record.name)}`;
  try {
    const residues = () =>
      isWholeEntry(record, feature)
        ? record.sequence
        : extractLocation(record, feature.location, { resolve });
    const sequence = translate ? translateFeature(record, feature, table, residues) : residues();
    if (sequence === "") throw new ArgumentError("it has no residues");
    if (translate && (getQualifier(feature, "translation") ?? sequence) !== sequence) {
      const message = `${what} translates to another protein than its /translation`;
      onWarning?.({ code: "translation-differs", message, record: record.name });
    }
    const isPseudo = feature.qualifiers.some(({ name }) => /^pseudo(gene)?$/.test(name));
    const parts = [getQualifier(feature, "product"), isPseudo && "[pseudo]", label && `[${place}]`];
    const description = parts.filter(Boolean).join(" ");
    return completed({
      name,
      description,
      alphabet: translate ? "protein" : record.alphabet,
      sequence,
    });
  } catch (error) {
    if (!(error instanceof ArgumentError)) throw error;
    const message = `${what} is left out: ${error.message}`;
    if (!onWarning) {
      throw new ArgumentError(`${message}. To go on past such features, pass onWarning`, {
        record: record.name,
      });
    }
    onWarning({ code: "skipped-feature", message, record: record.name });
  }
}
