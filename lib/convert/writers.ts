import { FormatError, quote } from "../core/errors.ts";
import { formatFasta, formatHeader, type HeaderParts } from "../formats/fasta/writer.ts";
import type { SequenceRecord } from "../formats/shared/record/types.ts";

/** A format that records can be written in. `json` is JSON Lines, and `swiss` is `uniprot`. */
export type OutputFormat =
  | "fasta"
  | "fastq"
  | "uniprot"
  | "swiss"
  | "uniprot-xml"
  | "insdseq"
  | "genbank"
  | "embl"
  | "json";

export const OUTPUT_FORMATS: OutputFormat[] = [
  "fasta",
  "fastq",
  "uniprot",
  "swiss",
  "uniprot-xml",
  "insdseq",
  "genbank",
  "embl",
  "json",
];

export interface Writer {
  opening?: string;
  format(record: SequenceRecord): string;
  closing?: string;
}

export function cannotWrite(
  { name }: { name: string },
  format: string,
  cause: string,
): FormatError {
  return new FormatError(`Cannot write ${quote(name)} as ${format}: ${cause}`, { record: name });
}

function formatFastq(record: SequenceRecord, header?: HeaderParts): string {
  const { sequence, quality } = record;
  if (quality === undefined) throw cannotWrite(record, "fastq", "it has no qualities");
  if (quality.length !== sequence.length || /[^!-~]/.test(quality)) {
    throw cannotWrite(record, "fastq", "it needs one printable quality character for each base");
  }
  return `@${formatHeader(record, header)}\n${sequence}\n+\n${quality}\n`;
}

/** Loads only the code of the one format. */
export async function loadWriter(
  format: OutputFormat,
  width: number,
  header?: HeaderParts,
): Promise<Writer> {
  switch (format) {
    case "json":
      return { format: (record) => `${JSON.stringify(record)}\n` };
    case "fasta":
      return { format: (record) => formatFasta(record, width, header) };
    case "fastq":
      return { format: (record) => formatFastq(record, header) };
    case "genbank": {
      const { formatGenbank } = await import("../formats/genbank/writer.ts");
      return { format: (record) => formatGenbank(record, width) };
    }
    case "embl": {
      const { formatEmbl } = await import("../formats/embl/writer.ts");
      return { format: (record) => formatEmbl(record, width) };
    }
    case "uniprot":
    case "swiss": {
      const { formatUniprot } = await import("../formats/uniprot/writer.ts");
      return { format: (record) => formatUniprot(record, width) };
    }
    case "uniprot-xml": {
      const { formatUniprotXml, UNIPROT_OPENING } = await import(
        "../formats/uniprot_xml/writer.ts"
      );
      return { opening: UNIPROT_OPENING, format: formatUniprotXml, closing: "</uniprot>\n" };
    }
    case "insdseq": {
      const { formatInsdseq, INSDSEQ_OPENING } = await import("../formats/insdseq/writer.ts");
      return { opening: INSDSEQ_OPENING, format: formatInsdseq, closing: "</INSDSet>\n" };
    }
  }
}
