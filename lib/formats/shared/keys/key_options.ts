import type { Manifest } from "../../../../obda/config.ts";
import { ArgumentError } from "../../../core/errors.ts";
import { oneOf, type Rule } from "../../../core/options.ts";
import type { Format } from "../../interpreter.ts";
import { hasHeaderLine, isAnnotated } from "./entry_tokens.ts";
import { ID_FORMATS, type IdFormat } from "./header_rules.ts";

/**
 * A kind of key: id, accession, version, description word, gene name, taxon or keyword. `org` and
 * `key` are EMBOSS's names for the last two.
 */
export type Field = "id" | "acc" | "sv" | "des" | "gene" | "taxon" | "keyword" | "org" | "key";

/** Says which keys a database has. It records them for later additions. */
export interface KeyOptions {
  /** For FASTA, the header rule. Default: the id is the first word. */
  idFormat?: IdFormat;
  /** Default: `id`, `acc` and `sv`, which a list of only `gene`, `taxon` and `keyword` adds to. */
  fields?: readonly Field[];
  /** For OBDA: also files an upper-cased copy of each key, for EMBOSS to find. Default: false. */
  upperCaseKeys?: boolean;
}

const USUAL: Field[] = ["id", "acc", "sv"];
const OPTIONAL: Field[] = ["gene", "taxon", "keyword"];
const FIELDS: Field[] = [...USUAL, "des", ...OPTIONAL];
const ALIASES = new Map([["org", "taxon"], ["key", "keyword"]]);

function fieldNamed(name: unknown): Field | undefined {
  const lower = String(name).toLowerCase();
  return FIELDS.find((field) => field === (ALIASES.get(lower) ?? lower));
}

export const KEY_RULES: Record<keyof KeyOptions, Rule> = {
  idFormat: oneOf(...ID_FORMATS),
  fields: [
    `a list from ${FIELDS.join(", ")}`,
    (value) => Array.isArray(value) && value.length > 0 && value.every(fieldNamed),
  ],
  upperCaseKeys: "boolean",
};

/** The options in the one spelling that a store records, or nothing if they are the defaults. */
export function settleKeys(
  { idFormat, fields, upperCaseKeys }: KeyOptions,
): KeyOptions | undefined {
  const asked = fields?.map(fieldNamed) ?? [];
  if (asked.every((field) => OPTIONAL.includes(field!))) asked.push(...USUAL);
  const listed = FIELDS.filter((field) => field === "id" || asked.includes(field));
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
    idFormat: ID_FORMATS.find((name) => name === idFormat),
    fields: Array.isArray(fields) ? fields.filter(fieldNamed) : undefined,
    upperCaseKeys: upperCaseKeys === true,
  });
}

/** Refuses what would give a store without the keys that were asked for. */
export function checkKeysFit({ name, title = name }: Format, keys: KeyOptions | undefined): void {
  if (keys?.idFormat && name !== "fasta") {
    throw new ArgumentError(`--id-format (idFormat) is for FASTA headers, not for ${title}`);
  }
  const lacked = fieldsOf(keys).find((field) =>
    field === "des"
      ? !hasHeaderLine(name) && !isAnnotated(name)
      : OPTIONAL.includes(field) && (hasHeaderLine(name) || name === "sam")
  );
  if (lacked) throw new ArgumentError(`The field ${lacked} cannot be indexed in ${title} files`);
}
