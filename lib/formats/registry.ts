import type { Manifest } from "../../obda/config.ts";
import { ArgumentError, damagedIndex, FormatError, quote } from "../core/errors.ts";
import { checkValue, type Rule } from "../core/options.ts";
import { bed } from "./bed/format.ts";
import { blast } from "./blast/format.ts";
import { FORMAT_NAME } from "./define.ts";
import { embl } from "./embl/format.ts";
import { fasta } from "./fasta/format.ts";
import { fastq } from "./fastq/format.ts";
import { flat } from "./flat/format.ts";
import { gaf } from "./gaf/format.ts";
import { genbank } from "./genbank/format.ts";
import { gff3 } from "./gff3/format.ts";
import { gpi } from "./gpi/format.ts";
import { gtf } from "./gtf/format.ts";
import { guessFormat } from "./guess.ts";
import { insdseq } from "./insdseq/format.ts";
import type { Format, FormatInterpreter } from "./interpreter.ts";
import { json } from "./json/format.ts";
import { adopt } from "./plug_in.ts";
import { sam } from "./sam/format.ts";
import { mrtab, table } from "./table/format.ts";
import { isSdf, TEXT_DEFAULTS, TEXT_RULES } from "./text_options.ts";
import type { TextFormatOptions, TextSettings } from "./text_options.ts";
import { uniprot } from "./uniprot/format.ts";
import { uniprotXml } from "./uniprot_xml/format.ts";
import { vcf } from "./vcf/format.ts";

/**
 * In the order of detection: a SAM header also begins with "@", GTF may have kept the header of the
 * GFF3 that it was made from, and GFF3 may end in FASTA.
 */
const BUILT_IN: readonly Format[] = [
  uniprotXml,
  insdseq,
  sam,
  fastq,
  gtf,
  gff3,
  fasta,
  uniprot,
  embl,
  genbank,
  json,
  gaf,
  gpi,
  vcf,
  blast,
  bed,
  table,
  mrtab,
  flat,
];
/**
 * The names that no user's format may have. A user's format takes the place of any other built-in
 * one, so that adding a format here breaks no plug-in that already has its name.
 */
const RESERVED: readonly string[] =
  "embl fasta fastq flat genbank insdseq mrtab sam swiss table uniprot uniprot-xml".split(" ");
/** Those that were registered come first. */
const formats: Format[] = [...BUILT_IN];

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
  | "json"
  | "bed"
  | "blast"
  | "gaf"
  | "gff3"
  | "gpi"
  | "gtf"
  | "vcf"
  // deno-lint-ignore ban-types -- keeps the names above as suggestions
  | (string & {});

/** Says what a file holds. */
export interface FormatOptions extends TextFormatOptions {
  /** A format's name, or a format of your own. Default: by content. */
  format?: FormatName | FormatInterpreter;
}

/** A format with its settings, in the form that an index records. */
export interface FormatChoice {
  name: string;
  settings?: TextSettings;
  /** Set for a built-in format whose name a user's format may have too. */
  builtIn?: true;
}

const INTERPRETER: Rule = [
  "a format interpreter, with a lower-case name and a createScanner function",
  (value) => {
    const { name, createScanner } = Object(value);
    return typeof name === "string" && FORMAT_NAME.test(name) &&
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

/**
 * Makes a format known by name, by its extensions and, if it has `detect`, by content. It is tried
 * before the built-in ones. Stores of that format then open without the `format` option.
 *
 * @throws {ArgumentError} If it is no format, or another has its name.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readRecords, registerFormat } from "@flatdex/flatdex";
 *
 * registerFormat({
 *   name: "notes",
 *   detect: (head) => head.startsWith("NOTE "),
 *   createScanner: (entries) => ({
 *     scan(lines) {
 *       while (lines.next()) entries.begin();
 *     },
 *   }),
 *   parse: (text) => text.slice(5).trim(),
 * });
 * const bytes = new TextEncoder().encode("NOTE one\nNOTE two\n");
 * assert.deepEqual(await readRecords(bytes).toArray(), ["one", "two"]);
 * ```
 */
export function registerFormat(interpreter: FormatInterpreter): void {
  checkValue("The interpreter", interpreter, INTERPRETER);
  const format = adopt(interpreter);
  if (formats.includes(format)) return;
  const namesake = formatNamed(format.name);
  if (namesake && (RESERVED.includes(format.name) || !BUILT_IN.includes(namesake))) {
    throw new ArgumentError(`A format named ${quote(format.name)} exists already`);
  }
  if (namesake) formats.splice(formats.indexOf(namesake), 1);
  formats.unshift(format);
}

/** A built-in or registered format, by any of its names. One that takes settings has the defaults. */
export function formatNamed(name: string): Format | undefined {
  const lower = name.toLowerCase();
  return formats.find((format) => format.name === lower || format.obdaName === lower);
}

/** The name that flatdex has for a format, if it knows the format. */
export function knownName(name: string): string | undefined {
  return formatNamed(name)?.name;
}

/** The built-in and registered formats, in the order of detection. */
export function allFormats(): readonly Format[] {
  return formats;
}

/** The sorted names of the formats that pass a test, for a message. */
export function namesOfFormats(passes: (format: Format) => unknown = () => true): string {
  return formats.filter(passes).map(({ name }) => name).sort().join(", ");
}

function nameFrom(format: FormatName | FormatInterpreter): string {
  if (typeof format !== "string") {
    if (!RESERVED.includes(format.name)) return format.name;
    throw new ArgumentError(`An interpreter cannot take the built-in name ${quote(format.name)}`);
  }
  const name = knownName(format);
  if (name) return name;
  throw new ArgumentError(`Unknown format ${quote(format)}; the formats are ${namesOfFormats()}`);
}

/** The format that a `format` option stands for. */
export function resolveFormat(format: FormatName | FormatInterpreter): Format {
  return formatFor({ name: nameFrom(format) }, format);
}

/** The format of a file that begins with `head`, if it is one that can be told by content. */
export function detectFormat(head: string): Format | undefined {
  return formats.find((format) => format.detect?.(head));
}

export function detectName(head: string): string | undefined {
  return detectFormat(head)?.name;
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
  // Table options turn what would be taken for an annotation format into a table.
  const isOverruled = given.length > 0 && recorded?.builtIn;
  const mustGuess = options.format === undefined && (recorded === undefined || isOverruled);
  const guess = mustGuess && file
    ? guessFormat(file, Object.fromEntries(given), formats)
    : undefined;
  const name = options.format === undefined ? (guess ?? recorded)?.name : nameFrom(options.format);
  if (name === undefined) return undefined;
  if (!formatNamed(name)?.withSettings) {
    const isBuiltIn = typeof options.format !== "object" && BUILT_IN.includes(formatNamed(name)!);
    if (given.length === 0) {
      return isBuiltIn && !RESERVED.includes(name) ? { name, builtIn: true } : { name };
    }
    throw new ArgumentError(
      `${
        given[0][0]
      } is for table, mrtab and flat files, not for ${name}. If the file is one, name its format with --format (format)`,
    );
  }
  const deciding = Object.fromEntries(given.filter(([name]) => name !== "contiguousEntries"));
  const inherited = recorded?.name === name ? recorded.settings : guess?.settings;
  const settings: TextSettings = { ...TEXT_DEFAULTS, ...inherited, ...deciding };
  if (recorded?.name !== name && isSdf(settings)) settings.hasDataHeaders = true;
  return { name, settings };
}

/** The interpreter for a choice. `own` is the caller's `format` option. */
export function formatFor(choice: FormatChoice, own?: FormatOptions["format"]): Format {
  const { name } = choice, settings = { ...TEXT_DEFAULTS, ...choice.settings };
  if (typeof own === "object" && own.name === name) return adopt(own);
  const format = formats.find((format) => format.name === name);
  if (format) return format.withSettings?.(settings) ?? format;
  throw new ArgumentError(
    `The index is of the format ${quote(name)}, which is not built in. ` +
      "Pass it as the format option or to registerFormat, or its module as --plugin",
  );
}

export function sameChoice(a: FormatChoice, b: FormatChoice): boolean {
  const names = Object.keys(TEXT_RULES) as (keyof TextSettings)[];
  return a.name === b.name && a.builtIn === b.builtIn &&
    names.every((name) => a.settings?.[name] === b.settings?.[name]);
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
    if (formatNamed(choice.name)?.withSettings) {
      for (
        const name of Object.keys(TEXT_DEFAULTS) as (keyof TextSettings & keyof TextFormatOptions)[]
      ) {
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
  const isBuiltIn = BUILT_IN.some(({ detect }) => detect === format.detect);
  if (!isBuiltIn || format.detect?.(head) !== false) return undefined;
  const actual = detectFormat(head);
  return actual?.name === format.alsoReads ? undefined : actual;
}

/** Refuses a file that is in another format, or that the settings do not fit. */
export function checkContent(format: Format, path: string, head: string): Format {
  const actual = otherFormat(format, head);
  const cause = actual ? `it is ${actual.title ?? actual.name}` : format.objectTo?.(head);
  if (cause === undefined) return format;
  const message = `Cannot read ${path} as ${format.title ?? format.name}: ${cause}`;
  throw new FormatError(message, { path });
}
