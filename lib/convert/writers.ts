import { ArgumentError, quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { brokenPromise, checkCompressionName, checkTextName } from "../core/output_names.ts";
import { suggestion } from "../core/suggest.ts";
import { extensionOf, formatNameOfPath } from "../formats/extensions.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import { allFormats, formatNamed, knownName, resolveFormat } from "../formats/registry.ts";

/** A built-in or registered format that records can be written in. `json` is JSON Lines, and `swiss` is `uniprot`. */
export type OutputFormat =
  | "fasta"
  | "fastq"
  | "uniprot"
  | "swiss"
  | "uniprot-xml"
  | "insdseq"
  | "genbank"
  | "embl"
  | "json"
  // deno-lint-ignore ban-types -- keeps the names above as suggestions
  | (string & {});

/** What writing needs of a format. */
export type Writer = Omit<Format, "createScanner">;

/** The writer that a `format` option stands for. `refusal` begins the message for an unknown one. */
export function writerFor(
  format: OutputFormat | FormatInterpreter,
  refusal = "format must be",
): Writer {
  if (typeof format !== "string") {
    const own = resolveFormat(format);
    if (own.write) return own;
    throw new ArgumentError(
      `The format ${own.name} cannot be written: defineFormat was given no write function for it`,
    );
  }
  const writers = allFormats().filter(({ write }) => write);
  const name = knownName(format) ?? format.toLowerCase();
  const writer = writers.find((writer) => writer.name === name);
  if (writer) return writer;
  const names = writers.map(({ name }) => name).sort();
  throw new ArgumentError(
    `${refusal} one of ${names.join(", ")}, not ${quote(format)}${suggestion(format, names)}`,
  );
}

/**
 * The writer for an output: the one that was asked for, or else the one that its name promises.
 * None if neither tells.
 */
export function writerForPath(
  path: string,
  asked: OutputFormat | FormatInterpreter | undefined,
  { onWarning }: TaskOptions,
  refusal?: string,
): Writer | undefined {
  checkCompressionName(path);
  checkTextName(path);
  const writer = asked === undefined ? undefined : writerFor(asked, refusal);
  const promised = writer?.extensions?.includes(extensionOf(path) ?? "")
    ? writer.name
    : formatNameOfPath(path);
  if (promised === undefined || promised === writer?.name) return writer;
  const format = formatNamed(promised), title = format?.title ?? promised;
  if (format && !format.write) {
    throw brokenPromise(path, title, "which sequences cannot be written as");
  }
  if (!writer) return writerFor(promised);
  const message = `${path} gets ${
    writer.title ?? writer.name
  }, as asked, although its name says ${title}`;
  onWarning?.({ code: "output-name", message, path });
  return writer;
}
