import { ArgumentError, quote } from "../core/errors.ts";
import { suggestion } from "../core/suggest.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import { allFormats, knownName, resolveFormat } from "../formats/registry.ts";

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

/** What `write` needs of a format. */
export type Writer = Pick<
  Format,
  "name" | "write" | "opening" | "closing" | "loadWriter" | "writing" | "hasHeaderLine"
>;

export const JSON_LINES: Writer = {
  name: "json",
  write: (record) => `${JSON.stringify(record)}\n`,
};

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
  const writers = [...allFormats().filter(({ write }) => write), JSON_LINES];
  const name = knownName(format) ?? format.toLowerCase();
  const writer = writers.find((writer) => writer.name === name);
  if (writer) return writer;
  const names = writers.map(({ name }) => name).sort();
  throw new ArgumentError(
    `${refusal} one of ${names.join(", ")}, not ${quote(format)}${suggestion(format, names)}`,
  );
}
