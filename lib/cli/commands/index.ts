import { quote } from "../../core/errors.ts";
import type { KeyOptions } from "../../formats/shared/keys/key_options.ts";
import type { WritableLayout } from "../../entries/layout.ts";
import type { Arguments, Command } from "../command.ts";
import { FORMAT_OPTIONS, formatOptions } from "../source.ts";
import { plural, type Terminal } from "../terminal.ts";

export const command: Command = {
  usage: [
    "index [OPTIONS] FILE",
    "index [OPTIONS] FILE... -o STORE",
    "index [-b|-c] FILE.bam [INDEX]",
    "index -M [OPTIONS] FILE...",
  ],
  about: `Builds FILE.idx, in which keys may repeat, or with -o a database over all the files, in
which ids are unique. Both are OBDA stores unless --layout says otherwise. An old index stays
whole until the new one is. Later commands reuse the options that the index records.
A BAM file gets a BAI or CSI, with the operands and flags of samtools index.`,
  options: {
    output: {
      short: "o",
      value: "STORE",
      help:
        "Build a database here: a folder, NAME.ent for emboss, a file for tab. For BAM, the index",
    },
    add: { help: "Add the files to STORE, or index them again if they changed" },
    part: {
      value: "K/N",
      help:
        "Index only the entries that begin in the Kth of N equal ranges of FILE; merge joins the parts",
    },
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
    "checkpoint-spacing": {
      value: "BYTES",
      help: "In ordinary gzip, the data between checkpoints (default: 1048576 or more)",
    },
    multiple: { short: "M", help: "Give each FILE an index of its own" },
    bai: { short: "b", help: "BAM: write a BAI (the default, unless a reference is over 512 Mb)" },
    csi: { short: "c", help: "BAM: write a CSI" },
    "min-shift": {
      short: "m",
      value: "14",
      help: "BAM: a CSI with windows of 2^14 bases, the only size",
    },
    ...FORMAT_OPTIONS,
  },
  examples: [
    "flatdex index proteins.fa",
    "flatdex index sprot.dat trembl.dat -o uniprot",
    "flatdex index nr.fa --part 2/8 -o parts/2",
    "flatdex index nr.fa -o index/nr.ent --layout emboss --id-format ncbi --fields id,acc,des",
    "flatdex index goa_yeast.gaf --format mrtab --key-column 3 --header-prefix '!'",
  ],
  async run(args, terminal) {
    const paths = args.operands("FILE"), output = args.text("output");
    const namesBamIndex = /\.(bai|csi)$/i.test(output ?? "") ||
      (paths.length === 1 && /\.bam$/i.test(paths[0]));
    const store = namesBamIndex ? undefined : output;
    args.refuseStandardInput(paths);
    const layout = args.text("layout")?.toLowerCase();
    if (layout && !["obda", "emboss", "tab"].includes(layout)) {
      args.fail("--layout must be obda, emboss or tab");
    }
    if (store === undefined) {
      args.refuse(["upper-case-keys", ...layout === "obda" ? [] : ["layout"]], "without -o STORE");
    }
    terminal.cleanUpOnSignal();
    if (store === undefined) await indexEach(paths, args, terminal);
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

function partIn(args: Arguments): { number: number; count: number } | undefined {
  const text = args.text("part");
  if (text === undefined) return undefined;
  const [number, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= count) return { number, count };
  args.fail(`--part takes K/N with K from 1 to N, as in 2/8, not ${quote(text)}`);
}

/** As in samtools, the last of -b, -c and -m decides. */
function wantsCsi(args: Arguments): boolean | undefined {
  if ((args.integer("min-shift") ?? 14) !== 14) args.fail("--min-shift can only be 14");
  const last = args.given.findLast(([name]) => ["bai", "csi", "min-shift"].includes(name));
  return last && last[0] !== "bai";
}

async function indexEach(operands: string[], args: Arguments, terminal: Terminal): Promise<void> {
  args.refuse(["add", "name", "overwrite", "part"], "without -o STORE");
  const isMultiple = args.flag("multiple");
  if (operands.length > 1) {
    args.refuse(["output"], "to several BAM files, nor with an INDEX operand");
  }
  if (!isMultiple && operands.length > 2) {
    args.fail("Several files make a database, which needs -o STORE; -M indexes each by itself");
  }
  const { buildIndex } = await import("../../sources/build_index.ts");
  for (const path of isMultiple ? operands : operands.slice(0, 1)) {
    const { indexFile, entries, format } = await buildIndex(path, {
      ...formatOptions(args),
      ...keyOptions(args),
      ...terminal.task,
      checkpointSpacing: args.integer("checkpoint-spacing"),
      indexDir: args.text("index-dir"),
      csi: wantsCsi(args),
      output: args.text("output") ?? (isMultiple ? undefined : operands[1]),
    });
    terminal.note(`${indexFile} has ${plural(entries, "entry", "entries")} (${format})`);
  }
}

async function buildDatabase(store: string, paths: string[], args: Arguments, terminal: Terminal) {
  args.refuse(["index-dir", "bai", "csi", "min-shift", "multiple"], "with -o STORE");
  if (store === "-") args.fail("A store cannot go to standard output");
  const { IndexedSequenceDB } = await import("../../indexed/indexed_sequence_db.ts");
  await using db = await IndexedSequenceDB.create(store, paths, {
    ...formatOptions(args),
    ...keyOptions(args),
    ...terminal.task,
    checkpointSpacing: args.integer("checkpoint-spacing"),
    layout: args.text("layout") as WritableLayout | undefined,
    upperCaseKeys: args.flag("upper-case-keys") || undefined,
    name: args.text("name"),
    overwrite: args.flag("overwrite"),
    add: args.flag("add"),
    part: partIn(args),
  });
  const { location, files } = db.getIndexStore(), entries = plural(db.size, "entry", "entries");
  terminal.note(`${location} has ${entries} from ${plural(files.length, "file")}`);
}
