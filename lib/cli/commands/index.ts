import { occupant } from "../../../obda/store_folder.ts";
import type { Arguments, Command } from "../command.ts";
import { indexOneFile, ONE_FILE_OPTIONS } from "../index_one_file.ts";
import { FORMAT_OPTIONS, formatOptions } from "../source.ts";
import { plural, type Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["index [OPTIONS] FILE", "index [OPTIONS] FILE... -o STORE"],
  about: `Builds FILE.idx, in which keys may repeat, or with -o a database over all the files, in
which ids are unique. Both are OBDA stores. An old index stays whole until the new one is.
Later commands reuse the options that the index records.`,
  options: {
    output: { short: "o", value: "STORE", help: "Build a database in this folder" },
    add: { help: "Add the files to STORE, or index them again if they changed" },
    name: { value: "NAME", help: "The database's name (default: the folder's)" },
    layout: { value: "obda", help: "The database's layout" },
    overwrite: { help: "Also replace a store that another program wrote" },
    ...ONE_FILE_OPTIONS,
    ...FORMAT_OPTIONS,
  },
  examples: [
    "flatdex index proteins.fa",
    "flatdex index sprot.dat trembl.dat -o uniprot",
    "flatdex index goa_yeast.gaf --format mrtab --key-column 3 --header-prefix '!'",
  ],
  async run(args, terminal) {
    const paths = args.operands("FILE"), store = args.text("output");
    args.refuseStandardInput(paths);
    if ((args.text("layout") ?? "obda").toLowerCase() !== "obda") {
      args.fail("--layout must be obda");
    }
    terminal.cleanUpOnSignal();
    if (store === undefined) await indexOneFile(paths, args, terminal);
    else await buildDatabase(store, paths, args, terminal);
    return 0;
  },
};

async function buildDatabase(store: string, paths: string[], args: Arguments, terminal: Terminal) {
  args.refuse(["index-dir"], "with -o STORE");
  if (store === "-") args.fail("A store is a folder, and cannot go to standard output");
  const extend = args.flag("add") && occupant(store) !== "nothing";
  if (extend) args.refuse(["name", "overwrite"], "when adding to a store");
  const { IndexedSequenceDB } = await import("../../indexed/indexed_sequence_db.ts");
  await using db = extend
    ? await IndexedSequenceDB.open(store, formatOptions(args))
    : await IndexedSequenceDB.create(store, paths, {
      ...formatOptions(args),
      ...terminal.task,
      name: args.text("name"),
      overwrite: args.flag("overwrite"),
    });
  if (extend) await db.addFile(paths, terminal.task);
  const files = plural(db.getIndexStore().files.length, "file");
  terminal.note(`${store} has ${plural(db.size, "entry", "entries")} from ${files}`);
}
