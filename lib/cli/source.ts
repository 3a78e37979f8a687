// SOURCE on a command line: a data file, the index of one, or a database.
import { isDescriptor } from "../core/output_paths.ts";
import type { FormatOptions } from "../formats/registry.ts";
import type { OutputFile } from "../io/open_output.ts";
import type { EntrySource } from "../sources/entry_source.ts";
import type { SourceOptions } from "../sources/locate.ts";
import type { Arguments, Option } from "./command.ts";
import { openOutputOption } from "./output_option.ts";
import type { Terminal } from "./terminal.ts";

export const FORMAT_OPTIONS: Record<string, Option> = {
  format: {
    value: "NAME",
    help:
      "fasta, fastq, sam, uniprot, uniprot-xml, insdseq, genbank, embl, gaf, gpi, gff3, gtf, vcf, bed, blast, table, mrtab or flat (default: by content)",
  },
  "key-column": { value: "N", help: "table, mrtab: the key's column, from 1 (default: 1)" },
  "table-delimiter": { value: "CHAR", help: "table, mrtab: between columns (default: \\t)" },
  "key-token": {
    value: "TEXT",
    help: "flat: what precedes the key (default: the first word is it)",
  },
  "entry-delimiter": { value: "LINE", help: "flat: the line that ends an entry (default: //)" },
  "leading-blank-lines": { help: "flat: an entry may begin with a blank line, as in SDF" },
  "header-prefix": { value: "TEXT", help: "table, mrtab, flat: skip such lines at the top" },
  "comment-prefix": { value: "TEXT", help: "table, mrtab, flat: skip such lines anywhere" },
  "contiguous-entries": { help: "Accepted; changes nothing", hidden: true },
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
    leadingBlankLines: args.flag("leading-blank-lines") || undefined,
    headerPrefix: args.text("header-prefix"),
    commentPrefix: args.text("comment-prefix"),
    contiguousEntries: args.flag("contiguous-entries") || undefined,
  };
}

/** What the flags say of SOURCE, which is the first operand. */
export function sourceOptions(args: Arguments, terminal: Terminal): SourceOptions {
  args.refuseStandardInput(args.positionals.slice(0, 1));
  return {
    ...formatOptions(args),
    ...terminal.task,
    indexDir: args.text("index-dir"),
    dataDir: args.text("data-dir"),
  };
}

/** Opens the `-o` output, which must not be a file of the source or a list of keys. */
export function openOutputFor(
  source: EntrySource,
  args: Arguments,
  terminal: Terminal,
): Promise<OutputFile> {
  const inUse = isDescriptor(args.text("output") ?? "-") ? [] : source.localFiles();
  return openOutputOption(args, terminal, [...args.all("key-file"), ...inUse]);
}
