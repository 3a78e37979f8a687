import type { Manifest } from "../../../../obda/config.ts";
import { ArgumentError } from "../../../core/errors.ts";
import { oneOf, type Rule } from "../../../core/options.ts";
import { FIELD_NAME } from "../../define.ts";
import type { Format } from "../../interpreter.ts";
import { ALL_ID_FORMATS, type IdFormat } from "./header_rules.ts";

/**
 * A kind of key: id, accession, version, description word, gene name, taxon, keyword, or a protein's
 * id or locus tag. `org` and `key` are EMBOSS's names for taxon and keyword.
 * A format may have further fields of its own.
 */
export type Field =
  | "id"
  | "acc"
  | "sv"
  | "des"
  | "gene"
  | "taxon"
  | "keyword"
  | "protein"
  | "org"
  | "key"
  // deno-lint-ignore ban-types -- keeps the names above as suggestions
  | (string & {});

/** Says which keys a database has. It records them for later additions. */
export interface KeyOptions {
  /** For FASTA, the header rule. Default: the id is the first word. */
  idFormat?: IdFormat;
  /** Default: `id`, `acc` and `sv`, which a list that has none of them, nor `des`, adds to. */
  fields?: readonly Field[];
  /** For OBDA: also files an upper-cased copy of each key, for EMBOSS to find. Default: false. */
  upperCaseKeys?: boolean;
}

const USUAL: Field[] = ["id", "acc", "sv"];
/** A list with any of these names all the fields that are wanted; any other list adds to the usual. */
const EMBOSS_FIELDS: Field[] = [...USUAL, "des"];
const FIELDS: Field[] = [...EMBOSS_FIELDS, "gene", "taxon", "keyword", "protein"];
const ALIASES = new Map([["org", "taxon"], ["key", "keyword"]]);

function fieldNamed(name: unknown): Field | undefined {
  const lower = typeof name === "string" ? name.toLowerCase() : "";
  return FIELD_NAME.test(lower) ? ALIASES.get(lower) ?? lower : undefined;
}

export const KEY_RULES: Record<keyof KeyOptions, Rule> = {
  idFormat: oneOf(...ALL_ID_FORMATS),
  fields: [
    `a list from ${FIELDS.join(", ")} and the format's own fields`,
    (value) => Array.isArray(value) && value.length > 0 && value.every(fieldNamed),
  ],
  upperCaseKeys: "boolean",
};

/** The options in the one spelling that a store records, or nothing if they are the defaults. */
export function settleKeys(
  { idFormat, fields, upperCaseKeys }: KeyOptions,
): KeyOptions | undefined {
  const asked = fields?.map((name) => fieldNamed(name)!) ?? [];
  if (!asked.some((field) => EMBOSS_FIELDS.includes(field))) asked.push(...USUAL);
  const listed = [
    ...FIELDS.filter((field) => field === "id" || asked.includes(field)),
    ...new Set(asked.filter((field) => !FIELDS.includes(field)).sort()),
  ];
  const settled = {
    ...(idFormat && { idFormat: idFormat.toLowerCase() as IdFormat }),
    ...(listed.join() !== USUAL.join() && { fields: listed }),
    ...(upperCaseKeys && { upperCaseKeys }),
  };
  return Object.keys(settled).length > 0 ? settled : undefined;
}

export function fieldsOf(keys: KeyOptions | undefined): readonly Field[] {
  return keys?.fields ?? USUAL;
}

/** What a store of ours was built with. A rule that this version does not know is left out. */
export function keysIn(notes: Manifest["notes"] | undefined): KeyOptions | undefined {
  const { idFormat, fields, upperCaseKeys } = Object(notes?.keys);
  return settleKeys({
    idFormat: ALL_ID_FORMATS.find((name) => name === idFormat),
    fields: Array.isArray(fields) ? fields.filter(fieldNamed) : undefined,
    upperCaseKeys: upperCaseKeys === true,
  });
}

/** Refuses what would give a store without the keys that were asked for. */
export function checkKeysFit(format: Format, keys: KeyOptions | undefined): void {
  const { name, title = name, fields = [] } = format;
  if (keys?.idFormat && !format.takesIdFormat) {
    throw new ArgumentError(`--id-format (idFormat) is for FASTA headers, not for ${title}`);
  }
  const offered = [...USUAL, ...fields.map(fieldNamed)];
  const lacked = fieldsOf(keys).find((field) => !offered.includes(field));
  if (lacked === undefined) return;
  throw new ArgumentError(
    `The field ${lacked} cannot be indexed in ${title} files; fields must be a list from ` +
      offered.join(", "),
  );
}
