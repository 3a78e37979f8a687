// The flags that `convert` and `get --to` share.
import { quote } from "../core/errors.ts";
import type { WriteSequencesOptions } from "../convert/write_sequences.ts";
import type { Input } from "../io/input.ts";
import type { Output } from "../io/output.ts";
import type { Arguments, Option } from "./command.ts";
import type { Terminal } from "./terminal.ts";

export const CONVERT_OPTIONS: Record<string, Option> = {
  to: {
    value: "FORMAT",
    help: "fasta, fastq, uniprot, uniprot-xml, insdseq, genbank, embl, or json (an object a line)",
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
};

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
  output: Output,
) => Promise<void>;

/** Checks the flags before anything is opened. */
export async function converterFor(args: Arguments, terminal: Terminal): Promise<Converter> {
  const [{ convert }, { checkWriteOptions, writeTexts }, { formatNameOfPath }, { HEADER_PARTS }] =
    await Promise.all([
      import("../convert/convert.ts"),
      import("../convert/write_sequences.ts"),
      import("../formats/extensions.ts"),
      import("../formats/fasta/writer.ts"),
    ]);
  const to = args.text("to") ?? formatNameOfPath(args.text("output") ?? "") ??
    args.fail("--to FORMAT is missing");
  const format = to.toLowerCase();
  if (!format.startsWith("fast")) args.refuse(["show", "hide"], `to ${format}`);
  if (args.flag("show")) args.refuse(["hide"], "with --show");
  const shown = listIn(args, "show", HEADER_PARTS), hidden = listIn(args, "hide", HEADER_PARTS);
  const parts = shown.length > 0
    ? HEADER_PARTS.map((part) => [part, shown.includes(part)])
    : hidden.map((part) => [part, false]);
  const writing: WriteSequencesOptions = {
    format,
    lineWidth: args.integer("line-width", 0),
    namespace: args.text("set-namespace"),
    header: parts.length > 0 ? Object.fromEntries(parts) : undefined,
    signal: terminal.task.signal,
    onWarning: terminal.task.onWarning,
  };
  checkWriteOptions(writing);
  const omitted = listIn(args, "omit", ["sequence", "features", "references", "comments"]);
  if (format.startsWith("fast")) {
    if (omitted.includes("sequence")) args.fail(`--omit sequence does not apply to ${format}`);
    omitted.push("features", "references", "comments");
  }
  const reading = { ...terminal.task, ...Object.fromEntries(omitted.map((part) => [part, false])) };
  return (input, path, from, output) =>
    writeTexts(convert(input, path, { ...reading, format: from }, writing), output);
}
