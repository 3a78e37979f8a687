// The flags that `convert` and `get --to` share.
import { quote } from "../core/errors.ts";
import type { ConvertOptions } from "../convert/convert.ts";
import type { HeaderParts } from "../formats/fasta/writer.ts";
import type { Input } from "../io/input.ts";
import type { OutputFile } from "../io/open_output.ts";
import type { Arguments, Option } from "./command.ts";
import type { Terminal } from "./terminal.ts";

export const CONVERT_OPTIONS: Record<string, Option> = {
  to: {
    value: "FORMAT",
    choices: ["fasta", "fastq", "uniprot", "uniprot-xml", "insdseq", "genbank", "embl", "json"],
    help:
      "fasta, fastq, uniprot, uniprot-xml, insdseq, genbank, embl, json (an object a line), or a plug-in",
  },
  omit: { value: "LIST", help: "Leave out any of sequence, features, references, comments" },
  "line-width": {
    short: "w",
    value: "N",
    help: "Of FASTA (0: no wrapping) and the text formats (default: 80)",
  },
  "set-namespace": {
    value: "TAG",
    help: "Write this database tag, such as sp or gb, for the records' own",
  },
  show: {
    value: "LIST",
    help:
      "Build FASTA headers of these: identifier, namespace, accession, version, name, description",
  },
  hide: { value: "LIST", help: "Build them of all parts but these" },
  "header-style": {
    value: "STYLE",
    choices: ["uniprot"],
    help: "uniprot: the FASTA headers of UniProt's own files",
  },
  "feature-style": {
    value: "STYLE",
    choices: ["current", "old"],
    help: "Of UniProt's FT lines: current, or old (before 2019_11), which BioJava 1.9 needs",
  },
};

const HEADER_PARTS: (keyof HeaderParts)[] = [
  "identifier",
  "namespace",
  "accession",
  "version",
  "name",
  "description",
];

function listIn(args: Arguments, option: string, known: readonly string[]): string[] {
  const words = args.all(option).flatMap((list) => list.split(",")).map((word) => word.trim());
  const wrong = words.find((word) => !known.includes(word));
  if (wrong !== undefined) {
    args.fail(`--${option} takes any of ${known.join(", ")}, not ${quote(wrong)}`);
  }
  return words;
}

/** Converts an input, which messages call `path` and which is in the format `from` if that is known. */
export type Converter = (
  input: Input,
  path: string,
  from: string | undefined,
  output: Pick<OutputFile, "write">,
) => Promise<void>;

export function convertOptionsOf(args: Arguments, terminal: Terminal): ConvertOptions {
  if (args.flag("show")) args.refuse(["hide"], "with --show");
  const shown = listIn(args, "show", HEADER_PARTS), hidden = listIn(args, "hide", HEADER_PARTS);
  const parts = shown.length > 0
    ? HEADER_PARTS.map((part) => [part, shown.includes(part)])
    : hidden.map((part) => [part, false]);
  const omitted = listIn(args, "omit", ["sequence", "features", "references", "comments"]);
  return {
    ...terminal.task,
    ...Object.fromEntries(omitted.map((part) => [part, false])),
    to: args.text("to"),
    headerStyle: args.text("header-style") as ConvertOptions["headerStyle"],
    featureStyle: args.text("feature-style") as ConvertOptions["featureStyle"],
    lineWidth: args.integer("line-width", 0),
    namespace: args.text("set-namespace"),
    header: parts.length > 0 ? Object.fromEntries(parts) : undefined,
  };
}

/** Checks the flags before anything is opened. */
export async function converterFor(args: Arguments, terminal: Terminal): Promise<Converter> {
  const { convert } = await import("../convert/convert.ts");
  const options = convertOptionsOf(args, terminal);
  // Converting nothing has the library refuse what is wrong with them.
  const nowhere = { write: () => Promise.resolve() };
  await convert(new Uint8Array(0), nowhere, { ...options, onProgress: undefined });
  return (input, inputName, from, output) =>
    convert(input, output, { ...options, from, inputName });
}
