import { ID_FORMATS } from "../../formats/shared/keys/header_rules.ts";
import type { Command } from "../command.ts";
import { dbxCommand } from "../dbx_command.ts";

export const command: Command = dbxCommand({
  name: "dbxfasta",
  files: "FASTA files",
  idFormats: Object.fromEntries(
    (["idacc", ...ID_FORMATS] as const).map((
      idFormat,
    ) => [idFormat, { format: "fasta", idFormat }]),
  ),
  filenames: "*.fasta",
  fields: ["id", "acc", "sv", "des"],
});
