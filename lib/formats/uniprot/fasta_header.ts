import { oneLine } from "../shared/flatfile/wrap.ts";
import { splitTags } from "../shared/record/key_fields.ts";
import type { SequenceRecord } from "../shared/record/types.ts";
import { isUniprot } from "./terms.ts";

/**
 * The header of UniProt's own FASTA files, without its ">":
 * `sp|P62258|1433E_HUMAN 14-3-3 protein epsilon OS=Homo sapiens OX=9606 GN=YWHAE PE=1 SV=1`.
 * What the record lacks is left out.
 */
export function uniprotHeader(record: SequenceRecord): string {
  const { name, description, organism, accessions: [accession], namespace = "lcl" } = record;
  // A record from FASTA has nothing but what its header says already.
  if (record.header !== undefined) return oneLine(`${name} ${description}`.trimEnd());
  const [gene = {}] = record.genes;
  const fragment = isUniprot(record) && /(?:Flags: .{0,200}?|\()(Fragments?)\b/.exec(description);
  const fields = Object.entries({
    OS: organism?.name && splitTags(organism.name)[0],
    OX: organism?.taxonId,
    GN: gene.name ?? gene.locusNames?.[0] ?? gene.orfNames?.[0],
    PE: record.proteinExistence,
    SV: record.version,
  }).map(([label, value]) => value ? `${label}=${value}` : "");
  return oneLine(
    [
      accession ? `${namespace}|${accession}|${name}` : name,
      record.proteinName ?? description,
      fragment && `(${fragment[1]})`,
      ...fields,
    ].filter(Boolean).join(" "),
  );
}
