import { type AlignmentFilter, FILTER_RULES } from "../alignments/filter.ts";
import { AlignmentFile, indexedOf } from "../alignments/handle.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import { INDEX_RULES } from "../alignments/open_file.ts";
import { ArgumentError } from "../core/errors.ts";
import { checkOptions, type Rule } from "../core/options.ts";
import { checkInput, type Input } from "../io/input.ts";
import type { Region } from "../region.ts";

/** SAM or BAM: a path or URL, the bytes, a stream of them, or an open file. */
export type AlignmentSource = Input | AlignmentFile;

export type SourceOptions = AlignmentFilter & AlignmentIndexOptions;
export type Regions = string | Region | Iterable<string | Region>;

const INDEX_PLACES = new Set(["index", "indexDir"]);

/** `rules` are for the caller's own options. */
export function checkSource(
  source: AlignmentSource,
  options: SourceOptions,
  rules: Record<string, Rule>,
): void {
  checkOptions(options, { ...rules, ...FILTER_RULES, ...INDEX_RULES });
  if (!(source instanceof AlignmentFile)) return checkInput(source);
  const late = Object.entries(options).find(([name, value]) => INDEX_PLACES.has(name) && value)
    ?.[0];
  if (late) throw new ArgumentError(`The file is open already; give ${late} to AlignmentFile.open`);
}

/** The files that an output must not replace. */
export function inputsOf(source: AlignmentSource, { index }: SourceOptions): unknown[] {
  return source instanceof AlignmentFile
    ? [source.path, indexedOf(source).indexPath]
    : [source, index];
}
