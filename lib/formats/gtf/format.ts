import { SPACE } from "../../core/bytes.ts";
import type { Format } from "../interpreter.ts";
import {
  afterSpaces,
  annotationFormat,
  beforeSpaces,
  type Cells,
  indexIn,
  nameIn,
} from "../shared/table/annotation_format.ts";
import type { FeatureRow } from "../shared/table/feature_row.ts";

const KEYS = ["gene_id", "transcript_id", "gene_name"];
const QUOTE = 34, HASH = 35, SEMICOLON = 59;

const endsName = (byte: number): boolean => byte <= SPACE || byte === SEMICOLON || byte === QUOTE;

/** Takes the first of each key. They come early, and most of a long row is other attributes. */
function reportKeys(cells: Cells): void {
  const { entries } = cells, { bytes, start, end } = cells.span(8);
  entries.key("");
  let seen = 0;
  for (let at = start; at < end && bytes[at] !== HASH && seen !== (1 << KEYS.length) - 1; at++) {
    if (endsName(bytes[at])) continue;
    const nameStart = at;
    while (at < end && !endsName(bytes[at])) at++;
    const name = nameIn(KEYS, bytes, nameStart, at);
    let from = afterSpaces(bytes, at, end);
    const isQuoted = from < end && bytes[from] === QUOTE;
    if (isQuoted) from++;
    at = indexIn(bytes, isQuoted ? QUOTE : SEMICOLON, from, end);
    const bit = name ? 1 << KEYS.indexOf(name) : 0;
    if (!name || seen & bit) continue;
    seen |= bit;
    from = afterSpaces(bytes, from, at);
    const to = beforeSpaces(bytes, from, at);
    if (name === "gene_id") entries.key(bytes, from, to);
    else if (from < to) entries.secondaryKey(name, bytes, from, to);
  }
}

export const gtf: Format<FeatureRow> = annotationFormat({
  name: "gtf",
  title: "GTF",
  extensions: ["gtf"],
  comment: "#",
  columns: 9,
  declaration: /^"?#+!?gtf-version\b/,
  row: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t("? *|[^\t]*; *)(gene|transcript)_id\s+\S/,
  // AUGUSTUS gives its genes and transcripts a bare name.
  vagueRow: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t[^\s=;]+\s*$/,
  directives: ["track", "browser"],
  reportKeys,
  reader: () => import("./reader.ts"),
});
