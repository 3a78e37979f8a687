import type { Manifest } from "../../obda/config.ts";
import { ArgumentError, damagedIndex, FormatError, quote } from "../core/errors.ts";
import { checkValue, type Rule } from "../core/options.ts";
import { embl, genbank, insdseq, uniprot, uniprotXml } from "./annotated.ts";
import { fasta } from "./fasta/format.ts";
import { fastq } from "./fastq/format.ts";
import { flatFormat } from "./flat/format.ts";
import type { Format, FormatInterpreter } from "./interpreter.ts";
import { sam } from "./sam/format.ts";
import { looksLikeTable, tableFormat } from "./table/format.ts";
import { TEXT_DEFAULTS, TEXT_RULES } from "./text_options.ts";
import type { TextFormatOptions, TextSettings } from "./text_options.ts";

/** The name of a built-in format, in any case, or of a registered one. */
export type FormatName =
  | "fasta"
  | "fastq"
  | "sam"
  | "table"
  | "mrtab"
  | "flat"
  | "uniprot"
  | "swiss"
  | "uniprot-xml"
  | "insdseq"
  | "genbank"
  | "embl"
  // deno-lint-ignore ban-types -- keeps the names above as suggestions
  | (string & {});

/** Says what a file holds. */
export interface FormatOptions extends TextFormatOptions {
  /** A format's name, or an interpreter of your own. Default: by content. */
  format?: FormatName | FormatInterpreter;
}

/** A format with its settings, in the form that an index records. */
export interface FormatChoice {
  name: string;
  settings?: TextSettings;
}

const INTERPRETER: Rule = [
  "a format interpreter, with a lower-case name and a createScanner function",
  (value) => {
    const { name, createScanner } = Object(value);
    return typeof name === "string" && /^[a-z\d_-]+$/.test(name) &&
      typeof createScanner === "function";
  },
];

export const FORMAT_RULES: Record<keyof FormatOptions, Rule> = {
  format: [
    `a format's name or ${INTERPRETER[0]}`,
    (value) => typeof value === "string" || (INTERPRETER[1] as (value: unknown) => boolean)(value),
  ],
  ...TEXT_RULES,
};

const TEXT_FORMATS = ["table", "mrtab", "flat"];
/** In the order of detection: a SAM header also begins with "@". */
const formats: Format[] = [uniprotXml, insdseq, sam, fastq, fasta, uniprot, embl, genbank];
const BUILT_IN = [...formats.map(({ name }) => name), ...TEXT_FORMATS];

/**
 * Makes a format known by name and, if it has `detect`, by content. It is tried before the built-in
 * ones. Stores of that format then open without the `format` option.
 */
export function registerFormat(interpreter: FormatInterpreter): void {
  checkValue("The interpreter", interpreter, INTERPRETER);
  if (formats.includes(interpreter)) return;
  if (knownName(interpreter.name)) {
    throw new ArgumentError(`A format named ${quote(interpreter.name)} exists already`);
  }
  formats.unshift(interpreter);
}

/** The name that flatdex has for a format, if it knows the format. */
export function knownName(name: string): string | undefined {
  const lower = name.toLowerCase();
  if (TEXT_FORMATS.includes(lower)) return lower;
  return formats.find((format) => format.name === lower || format.obdaName === lower)?.name;
}

function nameFrom(format: FormatName | FormatInterpreter): string {
  if (typeof format !== "string") {
    if (!BUILT_IN.includes(knownName(format.name) ?? "")) return format.name;
    throw new ArgumentError(`An interpreter cannot take the built-in name ${quote(format.name)}`);
  }
  const name = knownName(format);
  if (name) return name;
  const names = [...formats.map(({ name }) => name), ...TEXT_FORMATS].sort().join(", ");
  throw new ArgumentError(`Unknown format ${quote(format)}; the formats are ${names}`);
}

/** The format of a file that begins with `head`, if it is one that can be told by content. */
export function detectName(head: string): string | undefined {
  return formats.find((format) => format.detect?.(head))?.name;
}

/**
 * Settles format and settings. What the options leave out comes from `recorded`, which is what an
 * index has, and failing that from the file.
 */
export function chooseFormat(
  options: FormatOptions,
  recorded: FormatChoice | undefined,
  file?: { path: string; head: string },
): FormatChoice | undefined {
  const given = Object.entries(options).filter(([name, value]) =>
    name in TEXT_RULES && value !== undefined
  );
  const name = options.format === undefined
    ? recorded?.name ?? (file && guessName(file, given.map(([name]) => name)))
    : nameFrom(options.format);
  if (name === undefined) return undefined;
  if (!TEXT_FORMATS.includes(name)) {
    if (given.length === 0) return { name };
    throw new ArgumentError(
      `${
        given[0][0]
      } is for table, mrtab and flat files, not for ${name}. If the file is one, name its format with --format (format)`,
    );
  }
  const deciding = Object.fromEntries(given.filter(([name]) => name in TEXT_DEFAULTS));
  const inherited = recorded?.name === name ? recorded.settings : {};
  return { name, settings: { ...TEXT_DEFAULTS, ...inherited, ...deciding } };
}

function guessName({ path, head }: { path: string; head: string }, given: string[]): string {
  const name = detectName(head);
  if (name) return name;
  if (given.includes("keyToken") || given.includes("entryDelimiter")) return "flat";
  if (given.length > 0 || looksLikeTable(head)) return "table";
  const cause = head.trim() === "" ? "it is empty" : "its first lines fit none";
  throw new FormatError(
    `Cannot tell the format of ${path}: ${cause}. ` +
      `Name it with --format (format): ${[...BUILT_IN].sort().join(", ")}`,
    { path, line: 1 },
  );
}

/** The interpreter for a choice. `own` is the caller's `format` option. */
export function formatFor(choice: FormatChoice, own?: FormatOptions["format"]): Format {
  const { name } = choice, settings = { ...TEXT_DEFAULTS, ...choice.settings };
  if (typeof own === "object" && own.name === name) return own;
  if (name === "flat") return flatFormat(settings);
  if (name === "table" || name === "mrtab") return tableFormat(name, settings);
  const format = formats.find((format) => format.name === name);
  if (format) return format;
  throw new ArgumentError(
    `The index is of the format ${quote(name)}, which is not built in. ` +
      "Pass its interpreter as the format option, or to registerFormat",
  );
}

export function sameChoice(a: FormatChoice, b: FormatChoice): boolean {
  const names = Object.keys(TEXT_DEFAULTS) as (keyof TextSettings)[];
  return a.name === b.name && names.every((name) => a.settings?.[name] === b.settings?.[name]);
}

/** The format and settings that a store of ours was built with. */
export function choiceIn(
  manifest: Partial<Manifest> | undefined,
  store: string,
): FormatChoice | undefined {
  const choice = manifest?.notes?.format as FormatChoice | undefined;
  if (choice === undefined) return undefined;
  try {
    checkValue("format", choice?.name, "string");
    if (TEXT_FORMATS.includes(choice.name)) {
      for (const name of Object.keys(TEXT_DEFAULTS) as (keyof TextSettings)[]) {
        checkValue(name, choice.settings?.[name], TEXT_RULES[name]);
      }
    }
    return choice;
  } catch (error) {
    throw error instanceof ArgumentError
      ? damagedIndex(store, "the format that it records is unreadable")
      : error;
  }
}

/** The format that a file is plainly in, if that is not the given built-in one. */
export function otherFormat(format: Format, head: string): Format | undefined {
  if (!BUILT_IN.includes(format.name) || format.detect?.(head) !== false) return undefined;
  const actual = formats.find((other) => other.detect?.(head));
  // UniProt and EMBL share their line codes, so either scanner reads both.
  return [format, actual].every((one) => one === uniprot || one === embl) ? undefined : actual;
}

/** Refuses a file that is in another format, or that the settings do not fit. */
export function checkContent(format: Format, path: string, head: string): Format {
  const actual = otherFormat(format, head);
  const cause = actual ? `it is ${actual.title ?? actual.name}` : format.objectTo?.(head);
  if (cause === undefined) return format;
  const message = `Cannot read ${path} as ${format.title ?? format.name}: ${cause}`;
  throw new FormatError(message, { path });
}
