import type { Command } from "../command.ts";
import { dbxCommand } from "../dbx_command.ts";

export const command: Command = dbxCommand({
  name: "dbxflat",
  files: "UniProt, EMBL, GenBank or FASTQ files",
  idFormats: {
    SWISS: { format: "uniprot" },
    EMBL: { format: "embl" },
    GB: { format: "genbank" },
    REFSEQ: { format: "genbank" },
    FASTQ: { format: "fastq" },
  },
  filenames: "*.dat",
  fields: ["id", "acc", "sv", "des", "key", "org"],
});
