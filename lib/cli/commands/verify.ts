import { holdsBam } from "../../io/holds_bam.ts";
import type { Arguments, Command } from "../command.ts";
import { isLocalData, openSource, SOURCE_OPTIONS } from "../source.ts";
import { plural, printText, type Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["verify [OPTIONS] SOURCE"],
  about:
    `Checks the index of a data file, or a store, against its data: checksums, every key and every
entry. It changes nothing. The exit status is 1 if the index is missing, stale or damaged.`,
  options: SOURCE_OPTIONS,
  examples: ["flatdex verify proteins.fa", "flatdex verify uniprot --data-dir /mnt/uniprot"],
  async run(args, terminal) {
    const [path] = args.operands("SOURCE", 1);
    const { files, entries } = await verify(path, args, terminal);
    terminal.clearBar();
    const checked = `${plural(entries, "entry", "entries")} in ${plural(files, "file")}`;
    return terminal.quiet ? 0 : await printText(`${path}: OK, ${checked}\n`);
  },
};

async function verify(path: string, args: Arguments, terminal: Terminal) {
  if (path !== "-" && isLocalData(path) && await holdsBam(path)) {
    const { verifyBam } = await import("../../alignments/describe_bam.ts");
    const options = { ...terminal.task, indexDir: args.text("index-dir") };
    return { files: 1, entries: await verifyBam(path, options) };
  }
  await using source = await openSource(path, args, terminal, "never");
  return await source.verify(terminal.task);
}
