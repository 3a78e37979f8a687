import { checkOptions } from "../../core/options.ts";
import { occupant } from "../../../obda/store_folder.ts";
import type { CreateDatabaseOptions } from "../../indexed/indexed_sequence_db.ts";
import { openStore } from "../../indexed/open_store.ts";
import { recognise } from "../../layouts/recognise.ts";
import type { Arguments, Command } from "../command.ts";
import { indexOneFile, keyOptions, ONE_FILE_OPTIONS } from "../index_one_file.ts";
import { FORMAT_OPTIONS, formatOptions } from "../source.ts";
import { plural, type Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["index [OPTIONS] FILE", "index [OPTIONS] FILE... -o STORE"],
  about: `Builds FILE.idx, in which keys may repeat, or with -o a database over all the files, in
which ids are unique. Both are OBDA stores unless --layout says otherwise. An old index stays
whole until the new one is. Later commands reuse the options that the index records.`,
  options: {
    output: {
      short: "o",
      value: "STORE",
      help: "Build a database here: a folder, NAME.ent for emboss, a file for tab",
    },
    add: { help: "Add the files to STORE, or index them again if they changed" },
    name: { value: "NAME", help: "The database's name (default: the folder's)" },
    layout: {
      value: "NAME",
      help: "obda (default), emboss (B+trees) or tab (BioJava's TabIndexStore)",
    },
    "id-format": {
      value: "RULE",
      help:
        "FASTA headers: simple, idacc, idsv, gcgid, gcgidacc, dbid or ncbi (default: first word)",
    },
    fields: {
      value: "LIST",
      help: "From id, acc, sv, des, gene, taxon, keyword (default: id,acc,sv)",
    },
    "upper-case-keys": {
      help: "obda: also file each key in upper case, which is all that EMBOSS finds",
    },
    overwrite: { help: "Also replace a store that another program wrote" },
    ...ONE_FILE_OPTIONS,
    ...FORMAT_OPTIONS,
  },
  examples: [
    "flatdex index proteins.fa",
    "flatdex index sprot.dat trembl.dat -o uniprot",
    "flatdex index nr.fa -o index/nr.ent --layout emboss --id-format ncbi --fields id,acc,des",
    "flatdex index goa_yeast.gaf --format mrtab --key-column 3 --header-prefix '!'",
  ],
  async run(args, terminal) {
    const paths = args.operands("FILE"), store = args.text("output");
    args.refuseStandardInput(paths);
    const layout = args.text("layout")?.toLowerCase();
    if (layout && !["obda", "emboss", "tab"].includes(layout)) {
      args.fail("--layout must be obda, emboss or tab");
    }
    if (store === undefined) {
      args.refuse(["upper-case-keys", ...layout === "obda" ? [] : ["layout"]], "without -o STORE");
    }
    terminal.cleanUpOnSignal();
    if (store === undefined) await indexOneFile(paths, args, terminal);
    else await buildDatabase(store, paths, args, terminal);
    return 0;
  },
};

async function buildDatabase(store: string, paths: string[], args: Arguments, terminal: Terminal) {
  args.refuse(["index-dir", "csi"], "with -o STORE");
  if (store === "-") args.fail("A store cannot go to standard output");
  const extend = args.flag("add") && (recognise(store) || occupant(store) !== "nothing");
  if (extend) args.refuse(["name", "overwrite"], "when adding to a store");
  const { IndexedSequenceDB } = await import("../../indexed/indexed_sequence_db.ts");
  const keys = {
    layout: args.text("layout"),
    ...keyOptions(args),
    upperCaseKeys: args.flag("upper-case-keys") || undefined,
  } as CreateDatabaseOptions;
  if (extend) await checkUnchanged(store, keys, args);
  await using db = extend
    ? await IndexedSequenceDB.open(store, formatOptions(args))
    : await IndexedSequenceDB.create(store, paths, {
      ...formatOptions(args),
      ...keys,
      ...terminal.task,
      name: args.text("name"),
      overwrite: args.flag("overwrite"),
    });
  if (extend) await db.addFile(paths, terminal.task);
  const files = plural(db.getIndexStore().files.length, "file");
  terminal.note(
    `${db.getIndexStore().location} has ${plural(db.size, "entry", "entries")} from ${files}`,
  );
}

/** A script may repeat the options that a store was built with, but cannot change them. */
async function checkUnchanged(
  store: string,
  { layout, ...asked }: CreateDatabaseOptions,
  args: Arguments,
) {
  const { KEY_RULES, keysIn, settleKeys } = await import(
    "../../formats/shared/keys/key_options.ts"
  );
  checkOptions(asked, KEY_RULES);
  using opened = await openStore(store, formatOptions(args));
  const recorded = keysIn(opened.config.manifest?.notes),
    found = opened.layout ?? "obda";
  const given = Object.fromEntries(
    Object.entries(asked).filter(([, value]) => value !== undefined),
  );
  const isSame = JSON.stringify(settleKeys({ ...recorded, ...given })) === JSON.stringify(recorded);
  if (isSame && (layout?.toLowerCase() ?? found) === found) return;
  args.fail(
    `--add cannot change how ${store} was built: ${JSON.stringify({ layout: found, ...recorded })}`,
  );
}
