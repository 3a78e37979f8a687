// SOURCE on a command line: a data file, the index of one, or a database.
import { basename, dirname } from "node:path";
import { parseConfig } from "../../obda/config.ts";
import { candidatePaths } from "../../obda/data_files.ts";
import { NotAStoreError } from "../core/errors.ts";
import { isUrl, realPath, statIfPresent } from "../core/files.ts";
import { isStoreFile } from "../../obda/file_names.ts";
import { Snapshot } from "../../obda/snapshot.ts";
import { findConfig } from "../../obda/store_folder.ts";
import type { FormatOptions } from "../formats/registry.ts";
import {
  BioIndexedFile,
  type BioIndexedFileOptions,
  indexedFileOver,
} from "../indexed/bio_indexed_file.ts";
import type { IndexStore } from "../entries/index_store.ts";
import type { IndexedSequenceDB } from "../indexed/indexed_sequence_db.ts";
import { readerOver } from "../entries/reader_over.ts";
import { openStore } from "../indexed/open_store.ts";
import { isDescriptor, type Output } from "../io/output.ts";
import { recognise } from "../layouts/recognise.ts";
import type { Arguments, Option } from "./command.ts";
import { openOutputOption } from "./output_option.ts";
import type { Terminal } from "./terminal.ts";

export const FORMAT_OPTIONS: Record<string, Option> = {
  format: {
    value: "NAME",
    help:
      "fasta, fastq, sam, uniprot, uniprot-xml, insdseq, genbank, embl, table, mrtab or flat (default: by content)",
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

/** Whether SOURCE is a local data file, whose index may be built or rebuilt unasked. */
export function isLocalData(path: string): boolean {
  if (isUrl(path) || recognise(path)) return false;
  const info = statIfPresent(path);
  return info ? !info.isDirectory : findConfig(path) === undefined;
}

/** Opens SOURCE if it is a store, and not a data file. */
export async function openIfStore(
  path: string,
  args: Arguments,
  terminal?: Terminal,
): Promise<IndexStore | undefined> {
  args.refuseStandardInput([path]);
  const options = {
    ...formatOptions(args),
    dataDir: args.text("data-dir"),
    onWarning: terminal?.task.onWarning,
  };
  const snapshot = isLocalData(path) ? undefined : await openStore(path, options).catch((error) => {
    if (isUrl(path) && error instanceof NotAStoreError && /has no config/.test(error.message)) {
      return undefined;
    }
    throw error;
  });
  if (snapshot) args.refuse(["index-dir"], "to a store, only to a data file");
  else args.refuse(["data-dir"], "to a data file, only to a store");
  return snapshot;
}

export type Source = BioIndexedFile | IndexedSequenceDB;

export async function openSource(
  path: string,
  args: Arguments,
  terminal: Terminal,
  build: BioIndexedFileOptions["build"] = "auto",
): Promise<Source> {
  const options = formatOptions(args), dataDir = args.text("data-dir");
  using snapshot = await openIfStore(path, args, terminal);
  if (!snapshot) {
    const indexDir = args.text("index-dir");
    const opening = BioIndexedFile.open(path, { ...options, ...terminal.task, indexDir, build });
    return await opening.finally(() => terminal.endTask());
  }
  if (snapshot instanceof Snapshot && snapshot.order && snapshot.config.files[0]?.ids === "name") {
    const file = indexedFileOver(await readerOver(snapshot, { ...options, dataDir }));
    snapshot.retain();
    return file;
  }
  const { handleOn, IndexedSequenceDB } = await import("../indexed/indexed_sequence_db.ts");
  return await IndexedSequenceDB.open(handleOn(snapshot.retain()), { ...options, dataDir });
}

/** Opens the `-o` output, which must not be a file of the source. */
export async function openOutputFor(
  source: Source,
  args: Arguments,
  terminal: Terminal,
): Promise<Output> {
  const isFile = source instanceof BioIndexedFile, path = args.text("output") ?? "-";
  const store = isFile ? source.indexFile : source.getIndexStore().location;
  const inputs = [...args.all("key-file"), ...(isFile ? [source.inputFile] : [])];
  if (!isDescriptor(path) && !isFile && source.layout !== "obda") {
    const { filesOf } = await import("../layouts/layout_store.ts");
    inputs.push(...filesOf(source.getIndexStore(), args.text("data-dir")));
  } else if (!isDescriptor(path) && !isUrl(store)) {
    for (const file of parseConfig(findConfig(store)!.text, store).files) {
      inputs.push(...candidatePaths(file, store, args.text("data-dir")));
    }
    if (realPath(dirname(path)) === realPath(store) && isStoreFile(basename(path))) {
      inputs.push(path);
    }
  }
  return await openOutputOption(args, terminal, inputs);
}
