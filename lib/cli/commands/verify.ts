import { nameOf } from "../../core/locations.ts";
import { verifySource } from "../../sources/inspect_source.ts";
import type { Command } from "../command.ts";
import { SOURCE_OPTIONS, sourceOptions } from "../source.ts";
import { plural, printText } from "../terminal.ts";

export const command: Command = {
  usage: ["verify [OPTIONS] SOURCE"],
  about:
    `Checks the index of a data file, or a store, against its data: checksums, every key and every
entry. It changes nothing. The exit status is 1 if the index is missing, stale or damaged.`,
  options: SOURCE_OPTIONS,
  examples: ["flatdex verify proteins.fa", "flatdex verify uniprot --data-dir /mnt/uniprot"],
  async run(args, terminal) {
    const [path] = args.operands("SOURCE", 1);
    const { files, entries } = await verifySource(path, sourceOptions(args, terminal));
    terminal.clearBar();
    const checked = `${plural(entries, "entry", "entries")} in ${plural(files, "file")}`;
    return terminal.quiet ? 0 : await printText(`${nameOf(path)}: OK, ${checked}\n`);
  },
};
