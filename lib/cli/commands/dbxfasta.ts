import type { IdFormat } from "../../formats/shared/keys/header_rules.ts";
import type { Command } from "../command.ts";
import { dbxCommand } from "../dbx_command.ts";

/** EMBOSS's menu, with its default first. */
const RULES: IdFormat[] = ["idacc", "simple", "idsv", "gcgid", "gcgidacc", "dbid", "ncbi"];

export const command: Command = dbxCommand({
  name: "dbxfasta",
  files: "FASTA files",
  idFormats: Object.fromEntries(
    RULES.map((idFormat) => [idFormat, { format: "fasta", idFormat }]),
  ),
  filenames: "*.fasta",
  fields: ["id", "acc", "sv", "des"],
});
