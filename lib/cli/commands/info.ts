import { describeDataFile, describeStore } from "../../indexed/describe.ts";
import { openFileIndex } from "../../indexed/file_index.ts";
import { holdsBam } from "../../io/holds_bam.ts";
import type { Command } from "../command.ts";
import { formatOptions, openIfStore, SOURCE_OPTIONS } from "../source.ts";
import { printRows, printText } from "../terminal.ts";

export const command: Command = {
  usage: ["info [OPTIONS] SOURCE"],
  about:
    `Describes a data file or a store: format, entries, namespaces, files, and whether the index
is current. It changes nothing; a file without a current index is read through. With --emboss it
prints the DB definition that EMBOSS needs in .embossrc.`,
  options: {
    json: { help: "Print one JSON object" },
    emboss: { help: "Print the DB definition for EMBOSS" },
    ...SOURCE_OPTIONS,
  },
  examples: [
    "flatdex info proteins.fa",
    "flatdex info uniprot --json",
    "flatdex info uniprot --emboss >> ~/.embossrc",
  ],
  async run(args, terminal) {
    const [path] = args.operands("SOURCE", 1);
    using store = await openIfStore(path, args, terminal);
    const options = { ...formatOptions(args), ...terminal.task, indexDir: args.text("index-dir") };
    if (args.flag("emboss")) {
      args.refuse(["json"], "with --emboss");
      const { dbDefinition } = await import("../../layouts/emboss/db_definition.ts");
      using own = store
        ? undefined
        : (await openFileIndex(path, { ...options, build: "never" })).snapshot;
      return await printText(await dbDefinition(store ?? own!, args.text("data-dir")));
    }
    const info = store
      ? await describeStore(store, args.text("data-dir"), terminal.task.signal)
      : await holdsBam(path)
      ? await (await import("../../alignments/describe_bam.ts")).describeBam(path, {
        ...terminal.task,
        indexDir: options.indexDir,
      })
      : await describeDataFile(path, options);
    terminal.clearBar();
    if (args.flag("json")) return await printText(`${JSON.stringify(info, null, 2)}\n`);
    return await printRows([
      ["Name", info.name],
      ["Format", info.format ?? "not recorded"],
      ["Options", info.options && JSON.stringify(info.options)],
      ["Layout", info.layout],
      ["Id format", info.idFormat],
      ["Entries", info.entries],
      ["Index", `${info.index} (${info.status})`],
      ["Problem", info.problem],
      ["Namespaces", info.namespaces?.join(", ")],
      ...info.files.map((file) => ["File", `${file.path} (${file.size} bytes)`]),
    ]);
  },
};
