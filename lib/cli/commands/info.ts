import { describeDataFile, describeStore } from "../../indexed/describe.ts";
import type { Command } from "../command.ts";
import { formatOptions, openIfStore, SOURCE_OPTIONS } from "../source.ts";
import { printRows, printText } from "../terminal.ts";

export const command: Command = {
  usage: ["info [OPTIONS] SOURCE"],
  about:
    `Describes a data file or a store: format, entries, namespaces, files, and whether the index
is current. It changes nothing; a file without a current index is read through.`,
  options: { json: { help: "Print one JSON object" }, ...SOURCE_OPTIONS },
  examples: ["flatdex info proteins.fa", "flatdex info uniprot --json"],
  async run(args, terminal) {
    const [path] = args.operands("SOURCE", 1);
    using store = await openIfStore(path, args);
    const options = { ...formatOptions(args), ...terminal.task };
    const info = store
      ? await describeStore(store, args.text("data-dir"), terminal.task.signal)
      : await describeDataFile(path, { ...options, indexDir: args.text("index-dir") });
    terminal.clearBar();
    if (args.flag("json")) return await printText(`${JSON.stringify(info, null, 2)}\n`);
    return await printRows([
      ["Name", info.name],
      ["Format", info.format ?? "not recorded"],
      ["Options", info.options && JSON.stringify(info.options)],
      ["Entries", info.entries],
      ["Index", `${info.index} (${info.status})`],
      ["Problem", info.problem],
      ["Namespaces", info.namespaces?.join(", ")],
      ...info.files.map((file) => ["File", `${file.path} (${file.size} bytes)`]),
    ]);
  },
};
