import { describeSource, embossDefinition } from "../../sources/inspect_source.ts";
import type { Command } from "../command.ts";
import { SOURCE_OPTIONS, sourceOptions } from "../source.ts";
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
    const options = sourceOptions(args, terminal);
    if (args.flag("emboss")) {
      args.refuse(["json"], "with --emboss");
      return await printText(await embossDefinition(path, options));
    }
    const info = await describeSource(path, options);
    terminal.clearBar();
    if (args.flag("json")) return await printText(`${JSON.stringify(info, null, 2)}\n`);
    return await printRows([
      ["Name", info.name],
      ["Format", info.format ?? "not recorded"],
      ["Options", info.options && JSON.stringify(info.options)],
      ["Layout", info.layout],
      ["Id format", info.idFormat],
      ["Entries", info.entries],
      ["Part", info.part && `${info.part.number}/${info.part.count}`],
      ["Index", `${info.index} (${info.status})`],
      ["Problem", info.problem],
      ["Namespaces", info.namespaces?.join(", ")],
      ...info.files.map((file) => ["File", `${file.path} (${file.size} bytes)`]),
    ]);
  },
};
