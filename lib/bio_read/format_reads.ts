import { dirname, join } from "node:path";
import { encodeText } from "../core/bytes.ts";
import { ArgumentError, FormatError, quote } from "../core/errors.ts";
import { isUrl } from "../core/locations.ts";
import { withoutCompressedSuffix } from "../core/output_names.ts";
import { formatNameOfPath } from "../formats/extensions.ts";
import { fastaText } from "../formats/fasta/format.ts";
import { fastqText } from "../formats/fastq/format.ts";
import type { Read } from "./read_backing.ts";

type ReadFormat = "fasta" | "fastq";

const LINE_WIDTH = 80;

/**
 * The path and format to write under a name, which may have an extension and `.gz`. The first of
 * `formats` is the default.
 */
export function targetFor<Format extends string>(
  name: string,
  asked: string | undefined,
  formats: readonly Format[],
  sourceFile: string | undefined,
): { path: string; format: Format } {
  const plain = withoutCompressedSuffix(name), packed = name.slice(plain.length);
  const [, stem, extension] = /^(.*?)(?:\.([a-z]\w*))?$/is.exec(plain)!;
  const named = formats.find((format) => format === formatNameOfPath(name));
  const format = asked?.toLowerCase() as Format ?? named ?? formats[0];
  if ((extension !== undefined && named !== format) || (packed && format === "bam")) {
    throw new ArgumentError(`The extension of ${name} does not agree with the format ${format}`);
  }
  const file = extension === undefined ? `${stem}.${format}${packed}` : name;
  const besideSource = sourceFile !== undefined && !isUrl(sourceFile) && !/[/\\]/.test(name);
  return { path: besideSource ? join(dirname(sourceFile), file) : file, format };
}

/** Reads as text. One without a header is named by its index. */
export async function* formatReads(
  batches: AsyncIterable<Read[]>,
  format: ReadFormat,
): AsyncGenerator<Uint8Array> {
  let index = 0;
  for await (const batch of batches) {
    yield encodeText(batch.map((read) => formatRead(read, index++, format)).join(""));
  }
}

function formatRead(read: Read, index: number, format: ReadFormat): string {
  const { header = String(index), sequence = "", quality = "" } = read;
  const refuse = (cause: string) => {
    throw new FormatError(`Cannot write read ${index} (${quote(header)}): ${cause}`, {
      record: header,
    });
  };
  if (/[\r\n]/.test(header)) refuse("its header has a line end");
  if (/[^A-Za-z\d*.=~?-]/.test(sequence)) refuse("its sequence has a character that is no residue");
  if (format === "fasta") return fastaText(header, sequence, LINE_WIDTH);
  if (quality.length !== sequence.length) {
    refuse(`${quality.length} quality scores for ${sequence.length} bases`);
  }
  if (/[^!-~]/.test(quality)) refuse("its quality has a character that is no score");
  return fastqText(header, sequence, quality);
}
