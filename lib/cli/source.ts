// SOURCE on a command line: a data file, the index of one, or a database.
import { basename, dirname } from "node:path";
import { parseConfig } from "../../obda/config.ts";
import { candidatePaths, requireDataFile } from "../../obda/data_files.ts";
import { realPath, statIfPresent } from "../../obda/files.ts";
import { isStoreFile, ORDER_FILE } from "../../obda/layout.ts";
import { findConfig } from "../../obda/store_folder.ts";
import type { FormatOptions } from "../formats/registry.ts";
import { BioIndexedFile, type BioIndexedFileOptions } from "../indexed/bio_indexed_file.ts";
import { IndexedSequenceDB } from "../indexed/indexed_sequence_db.ts";
import type { Arguments, Option } from "./command.ts";
import type { Terminal } from "./terminal.ts";

export const FORMAT_OPTIONS: Record<string, Option> = {
  format: {
    value: "NAME",
    help: "fasta, fastq, sam, uniprot, genbank, embl, table, mrtab or flat (default: by content)",
  },
  "key-column": { value: "N", help: "table, mrtab: the key's column, from 1 (default: 1)" },
  "table-delimiter": { value: "CHAR", help: "table, mrtab: between columns (default: \\t)" },
  "key-token": {
    value: "TEXT",
    help: "flat: what precedes the key (default: the first word is it)",
  },
  "entry-delimiter": { value: "LINE", help: "flat: the line that ends an entry (default: //)" },
  "header-prefix": { value: "TEXT", help: "table, mrtab, flat: skip such lines at the top" },
  "comment-prefix": { value: "TEXT", help: "table, mrtab, flat: skip such lines anywhere" },
  "contiguous-entries": { help: "table, mrtab, flat: accepted; changes nothing" },
  "index-dir": { value: "DIR", help: "Keep FILE.idx in this folder, not beside FILE" },
};

export const SOURCE_OPTIONS: Record<string, Option> = {
  "data-dir": { value: "DIR", help: "Where a store's data files are, if they have moved" },
  ...FORMAT_OPTIONS,
};

export const NAMESPACE_OPTION: Option = {
  short: "n",
  value: "NAME",
  help: "Use a secondary namespace, such as ACC or VERSION",
};

export const OUTPUT_OPTION: Option = {
  short: "o",
  value: "FILE",
  help: "Write here, not to standard output",
};

export function formatOptions(args: Arguments): FormatOptions {
  const delimiter = args.text("table-delimiter");
  return {
    format: args.text("format"),
    keyColumn: args.integer("key-column"),
    tableDelimiter: delimiter === "\\t" || delimiter === "tab" ? "\t" : delimiter,
    keyToken: args.text("key-token"),
    entryDelimiter: args.text("entry-delimiter"),
    headerPrefix: args.text("header-prefix"),
    commentPrefix: args.text("comment-prefix"),
    contiguousEntries: args.flag("contiguous-entries") || undefined,
  };
}

export function refuseStandardInput(args: Arguments, paths: string[]): void {
  if (paths.includes("-")) args.fail("Standard input cannot be indexed; save it to a file");
}

export function isStore(path: string): boolean {
  const info = statIfPresent(path);
  return info ? info.isDirectory : findConfig(path) !== undefined;
}

export type Source = BioIndexedFile | IndexedSequenceDB;

export async function openSource(
  path: string,
  args: Arguments,
  terminal: Terminal,
  build: BioIndexedFileOptions["build"] = "auto",
): Promise<Source> {
  refuseStandardInput(args, [path]);
  const options = { ...formatOptions(args), ...terminal.task }, dataDir = args.text("data-dir");
  try {
    if (!isStore(path)) {
      args.refuse(["data-dir"], "to a data file, only to a store");
      const indexDir = args.text("index-dir");
      return await BioIndexedFile.open(path, { ...options, indexDir, build });
    }
    args.refuse(["index-dir"], "to a store, only to a data file");
    const found = findConfig(path), config = found && parseConfig(found.text, path);
    if (config?.manifest?.parts[ORDER_FILE] && config.files[0]?.ids === "name") {
      // Named as a store, it is treated as one: it is never rebuilt unasked.
      const file = requireDataFile(config.files[0], path, dataDir);
      return await BioIndexedFile.open(file, { ...options, indexFile: path, build: "never" });
    }
    return await IndexedSequenceDB.open(path, { ...formatOptions(args), dataDir });
  } finally {
    terminal.clearBar();
  }
}

/** The `-o` path, which must not be a file that the command reads. */
export function outputPath(args: Arguments, source: Source): string {
  const path = args.text("output") ?? "-";
  if (path === "-") return path;
  const location = source instanceof BioIndexedFile
    ? source.indexFile
    : source.getIndexStore().location;
  const listed = parseConfig(findConfig(location)!.text, location).files;
  const inputs = [
    ...listed.flatMap((file) => candidatePaths(file, location, args.text("data-dir"))),
    ...(source instanceof BioIndexedFile ? [source.inputFile] : []),
    ...args.all("key-file"),
  ].filter((input) => statIfPresent(input));
  const target = realPath(path);
  const inStore = dirname(target) === realPath(location) && isStoreFile(basename(target));
  if (inStore || inputs.some((input) => realPath(input) === target)) {
    args.fail(`The output ${path} is also an input`);
  }
  return path;
}
