import { mergeStores } from "../../../obda/merge/merge_stores.ts";
import type { Command } from "../command.ts";
import { plural } from "../terminal.ts";

export const command: Command = {
  usage: ["merge [OPTIONS] STORE... -o STORE"],
  about: `Joins databases, and indexes of single files, into one database without reading their data
files. The result is what "flatdex index -o" gives for all their files in this order. The stores
must share a format and its options, and no id may be in two of them. Parts of a file, from
"flatdex index --part", may come in any order, but each must be there once.`,
  options: {
    output: {
      short: "o",
      value: "STORE",
      help: "The new database, which may be one of the stores",
    },
    name: { value: "NAME", help: "The database's name (default: the folder's)" },
    overwrite: { help: "Also replace a store that another program wrote" },
    "data-dir": { value: "DIR", help: "Where the stores' data files are, if they have moved" },
  },
  examples: [
    "flatdex merge shards/* -o uniprot",
    "flatdex merge uniprot update.dat.idx -o uniprot",
  ],
  async run(args, terminal) {
    const stores = args.operands("STORE");
    const target = args.text("output") ?? args.fail("-o STORE is missing");
    if ([...stores, target].includes("-")) args.fail('A store is a folder, and cannot be "-"');
    terminal.cleanUpOnSignal();
    const { entries, files } = await mergeStores(stores, target, {
      ...terminal.task,
      name: args.text("name"),
      overwrite: args.flag("overwrite"),
      dataDir: args.text("data-dir"),
    });
    terminal.note(
      `${target} has ${plural(entries, "entry", "entries")} from ${plural(files, "file")}`,
    );
    return 0;
  },
};
