import { FormatError, quote } from "../core/errors.ts";
import { statIfPresent } from "../core/files.ts";
import { isUrl, nameOf } from "../core/locations.ts";
import type { ReferenceLength } from "../formats/bam/header.ts";
import type { InputOptions } from "../io/input.ts";
import { readList } from "../io/lists.ts";

/** The references of a FASTA file, or of a table that begins with names and lengths, as a .fai does. */
export async function readReferences(
  location: string | URL,
  { signal, http, onWarning }: InputOptions,
): Promise<ReferenceLength[]> {
  const references: ReferenceLength[] = [], path = nameOf(location);
  for await (const lines of readList(location, { signal, http })) {
    if (references.length === 0 && lines[0]?.startsWith(">")) break;
    for (const line of lines) {
      const [, name, length] = /^(\S+)\s+(\d{1,15})(\s|$)/.exec(line) ?? [];
      if (name === undefined) {
        const message = `Cannot read references from ${path}: ${
          quote(line)
        } is not a name and a length`;
        throw new FormatError(message, { path });
      }
      references.push({ name, length: +length });
    }
  }
  if (references.length > 0) return references;
  const { FaFile } = await import("../faidx/fa_file.ts");
  await using fasta = new FaFile(location, { http, onWarning });
  if (!isUrl(fasta.index) && !statIfPresent(fasta.index)) await fasta.indexFa({ signal });
  await fasta.open({ signal });
  return await fasta.seqinfo();
}
