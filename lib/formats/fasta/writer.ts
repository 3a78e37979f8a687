import type { WriteStyle } from "../interpreter.ts";
import { fastaText, splitHeader } from "./format.ts";
import type { SequenceRecord } from "../shared/record/types.ts";
import { oneLine } from "../shared/flatfile/wrap.ts";
import { uniprotHeader } from "../uniprot/fasta_header.ts";

/** The parts of a header `gi|IDENTIFIER|NAMESPACE|ACCESSION.VERSION|NAME DESCRIPTION`. False hides one. */
export interface HeaderParts {
  /** The GI identifier. */
  identifier?: boolean;
  /** `lcl` for a record that has none. */
  namespace?: boolean;
  /** The primary accession. */
  accession?: boolean;
  /** Shown only with the accession. */
  version?: boolean;
  /** The entry's own name. */
  name?: boolean;
  /** What follows the first word. */
  description?: boolean;
}

export const HEADER_PARTS = [
  "identifier",
  "namespace",
  "accession",
  "version",
  "name",
  "description",
] as const;

function firstWord(record: SequenceRecord, show: HeaderParts): string {
  const { gi, namespace = "lcl", accessions: [accession], version } = record;
  const isSplit = record.format === "fasta" && accession !== undefined;
  const name = show.name === false ? "" : isSplit ? record.entryName ?? "" : record.name;
  const versioned = show.version === false || version === undefined
    ? accession
    : `${accession}.${version}`;
  const fields = [
    ...(show.identifier !== false && gi ? ["gi", gi] : []),
    ...(show.namespace !== false ? [namespace] : []),
    ...(show.accession !== false && accession ? [versioned] : []),
  ];
  // `ref|NP_1.2|` keeps its last bar, by which it is known for one of these names.
  const isWhole = show.namespace !== false && show.accession !== false && accession;
  return [...fields, ...(name || isWhole ? [name] : [])].join("|") || record.name;
}

/** The header as it was read, unless the record has changed or the style speaks of the first word. */
export function formatHeader(
  record: SequenceRecord,
  { header: show = {}, headerStyle }: WriteStyle,
): string {
  if (headerStyle === "uniprot") return uniprotHeader(record);
  const { name, header } = record,
    description = show.description === false ? "" : record.description;
  const composes = HEADER_PARTS.some((part) => part !== "description" && show[part] !== undefined);
  if (!composes && header !== undefined) {
    const read = splitHeader(header);
    if (read.name === name && read.description === description) return oneLine(header);
  }
  const word = composes ? firstWord(record, show) : name;
  return oneLine(description ? `${word} ${description}` : word);
}

export function formatFasta(record: SequenceRecord, style: WriteStyle): string {
  return fastaText(formatHeader(record, style), record.sequence, style.lineWidth);
}
