import { decodeText, SPACE } from "../../core/bytes.ts";
import type { EntrySink, Format } from "../interpreter.ts";
import {
  afterSpaces,
  annotationFormat,
  beforeSpaces,
  type Cells,
  indexIn,
  nameIn,
} from "../shared/table/annotation_format.ts";
import type { FeatureRow } from "../shared/table/feature_row.ts";
import { percentDecoded } from "../shared/table/percent.ts";

const KEYS = ["ID", "Parent", "Name"];
const PERCENT = 37, COMMA = 44, SEMICOLON = 59, EQUALS = 61, TILDE = 126;

/** `ID` and `Name` have one value, so a comma in them is one that was left unescaped. */
export function isList(name: string): boolean {
  return name !== "ID" && name !== "Name";
}

function reportKey(
  sink: EntrySink,
  name: string,
  key: string | Uint8Array,
  start?: number,
  end?: number,
): void {
  if (name === "ID") sink.key(key, start, end);
  else sink.secondaryKey(name, key, start, end);
}

function reportValue(
  name: string,
  bytes: Uint8Array,
  from: number,
  to: number,
  sink: EntrySink,
): void {
  const start = afterSpaces(bytes, from, to), end = beforeSpaces(bytes, start, to);
  let at = start;
  while (at < end && bytes[at] !== PERCENT && bytes[at] >= SPACE && bytes[at] <= TILDE) at++;
  if (at === end) {
    if (start < end) reportKey(sink, name, bytes, start, end);
    return;
  }
  // A key cannot hold the tabs and line ends that an escape can stand for.
  const key = percentDecoded(decodeText(bytes, start, end)).replace(/\p{Cc}/gu, " ").trim();
  if (key !== "") reportKey(sink, name, key);
}

function reportKeys(cells: Cells): void {
  const { entries } = cells, { bytes, start, end } = cells.span(8);
  entries.key("");
  for (let at = start; at < end;) {
    let equals = at;
    while (equals < end && bytes[equals] !== EQUALS && bytes[equals] !== SEMICOLON) equals++;
    const stop = indexIn(bytes, SEMICOLON, equals, end), first = afterSpaces(bytes, at, equals);
    const name = nameIn(KEYS, bytes, first, beforeSpaces(bytes, first, equals));
    for (let from = equals + 1; name && from <= stop;) {
      const to = isList(name) ? indexIn(bytes, COMMA, from, stop) : stop;
      reportValue(name, bytes, from, to, entries);
      from = to + 1;
    }
    at = stop + 1;
  }
}

export const gff3: Format<FeatureRow> = annotationFormat({
  name: "gff3",
  title: "GFF3",
  extensions: ["gff3", "gff"],
  comment: "#",
  columns: 8,
  declaration: /^"?##gff-version\s+3\b/,
  row: /^([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t"?([^\s=;"]+=|\.?\s*$)/,
  // The specification lets a header line alone begin the sequences.
  endMarks: ["##FASTA", ">"],
  reportKeys,
  reader: () => import("./reader.ts"),
});
