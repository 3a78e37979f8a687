import type { KeyOptions } from "../../formats/shared/keys/key_options.ts";
import type { WritableLayout } from "../../entries/layout.ts";
import type { Arguments, Command } from "../command.ts";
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
        "FASTA headers: simple, idacc, idsv, gcgid, gcgidacc, dbid, ncbi, or header for the whole line (default: first word)",
    },
    fields: {
      value: "LIST",
      help: "From id, acc, sv, des, gene, taxon, keyword, protein (default: id,acc,sv)",
    },
    "upper-case-keys": {
      help: "obda: also file each key in upper case, which is all that EMBOSS finds",
    },
    overwrite: { help: "Also replace a store that another program wrote" },
    csi: { help: "BAM: write FILE.csi, not FILE.bai (default for references over 512 Mb)" },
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

function keyOptions(args: Arguments): Pick<KeyOptions, "idFormat" | "fields"> {
  const fields = args.all("fields").join().split(/[\s,]+/).filter((name) => name);
  return {
    idFormat: args.text("id-format"),
    fields: args.flag("fields") ? fields : undefined,
  } as KeyOptions;
}

async function indexOneFile(paths: string[], args: Arguments, terminal: Terminal): Promise<void> {
  if (paths.length > 1) args.fail("Several files make a database, which needs -o STORE");
  args.refuse(["add", "name", "overwrite"], "without -o STORE");
  const { buildIndex } = await import("../../sources/build_index.ts");
  const { indexFile, entries, format } = await buildIndex(paths[0], {
    ...formatOptions(args),
    ...keyOptions(args),
    ...terminal.task,
    indexDir: args.text("index-dir"),
    csi: args.flag("csi"),
  });
  terminal.note(`${indexFile} has ${plural(entries, "entry", "entries")} (${format})`);
}

async function buildDatabase(store: string, paths: string[], args: Arguments, terminal: Terminal) {
  args.refuse(["index-dir", "csi"], "with -o STORE");
  if (store === "-") args.fail("A store cannot go to standard output");
  const { IndexedSequenceDB } = await import("../../indexed/indexed_sequence_db.ts");
  await using db = await IndexedSequenceDB.create(store, paths, {
    ...formatOptions(args),
    ...keyOptions(args),
    ...terminal.task,
    layout: args.text("layout") as WritableLayout | undefined,
    upperCaseKeys: args.flag("upper-case-keys") || undefined,
    name: args.text("name"),
    overwrite: args.flag("overwrite"),
    add: args.flag("add"),
  });
  const { location, files } = db.getIndexStore(), entries = plural(db.size, "entry", "entries");
  terminal.note(`${location} has ${entries} from ${plural(files.length, "file")}`);
}
