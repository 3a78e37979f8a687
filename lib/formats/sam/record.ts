import { quote } from "../../core/errors.ts";
import { describeByte, refuse } from "../parse_entry.ts";
import { queryLengthOf, restoreLongCigar } from "./cigar.ts";

/** A tag's value: a number for types `i` and `f`, an array for `B`, else a string. */
export type SamTagValue = number | string | number[];

/** One alignment line. A field that is `*` in the file stays `"*"`. */
export interface SamRecord {
  /** QNAME. */
  queryName: string;
  /** FLAG. */
  flag: number;
  /** RNAME. */
  referenceName: string;
  /** POS: 1-based, or 0 for none. */
  position: number;
  /** MAPQ. */
  mappingQuality: number;
  /** CIGAR. */
  cigarString: string;
  /** RNEXT, as written: it may be `=`. */
  mateReferenceName: string;
  /** PNEXT: 1-based, or 0 for none. */
  matePosition: number;
  /** TLEN. */
  insertSize: number;
  /** SEQ, along the forward strand of the reference. */
  sequence: string;
  /** QUAL, in the same direction. */
  quality: string;
  /** The optional fields by tag, unless they were declined. */
  tags?: Record<string, SamTagValue>;
}

const MAX = Number.MAX_SAFE_INTEGER;
export const ARRAY_RANGES: Record<string, [number, number]> = {
  c: [-128, 127],
  C: [0, 255],
  s: [-32768, 32767],
  S: [0, 65535],
  i: [-(2 ** 31), 2 ** 31 - 1],
  I: [0, 2 ** 32 - 1],
};

export function tooFewFields(count: number): string {
  return `an alignment needs 11 tab-separated fields, and this line has ${count}`;
}

export function parseSamRecord(line: string, withTags = true): SamRecord {
  const fields = (line.endsWith("\n") ? line.slice(0, -1) : line).split("\t");
  if (fields.length < 11) refuse(tooFewFields(fields.length));
  restoreLongCigar(fields);
  const record: SamRecord = {
    queryName: fields[0],
    flag: integer("FLAG", fields[1], 0, 65535),
    referenceName: reference("RNAME", fields[2]),
    position: integer("POS", fields[3], 0, MAX),
    mappingQuality: integer("MAPQ", fields[4], 0, 255),
    cigarString: fields[5],
    mateReferenceName: reference("RNEXT", fields[6]),
    matePosition: integer("PNEXT", fields[7], 0, MAX),
    insertSize: integer("TLEN", fields[8], -MAX, MAX),
    sequence: fields[9],
    quality: fields.length === 11 ? fields[10].trimEnd() : fields[10],
  };
  if (record.queryName.length > 254) refuse("QNAME is longer than 254 characters");
  checkBases(record);
  if (withTags) record.tags = parseTags(fields);
  return record;
}

function integer(name: string, text: string, least: number, most: number): number {
  const value = /^[-+]?\d+$/.test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value + 0;
  const range = most < MAX ? ` from ${least} to ${most}` : least === 0 ? " of 0 or more" : "";
  refuse(`${name} must be a whole number${range}, not ${quote(text)}`);
}

export function float(name: string, text: string): number {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  if (/^[-+]?nan$/i.test(text)) return NaN;
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  refuse(`${name} must be a number, not ${quote(text)}`);
}

/** The specification also bans commas, quotes and brackets, but real references have them. */
export function reference(name: string, text: string): string {
  if (text === "") refuse(`${name} ${quote(text)} is not a legal name`);
  return text;
}

function checkBases({ cigarString, sequence, quality }: SamRecord): void {
  const spanned = cigarString === "*" ? undefined : queryLengthOf(cigarString);
  if (sequence === "" || quality === "") refuse(`${sequence ? "QUAL" : "SEQ"} is empty, not "*"`);
  if (sequence !== "*") {
    checkCharacters("SEQ", sequence, /[^A-Za-z=.]/);
    if (spanned !== undefined && spanned !== sequence.length) {
      refuse(`CIGAR covers ${spanned} bases, but SEQ has ${sequence.length}`);
    }
  }
  if (quality === "*") return;
  checkCharacters("QUAL", quality, /[^!-~]/);
  const bases = sequence === "*" ? 0 : sequence.length;
  if (quality.length !== bases) refuse(`${quality.length} quality scores for ${bases} bases`);
}

function checkCharacters(name: string, text: string, illegal: RegExp): void {
  const at = text.search(illegal);
  if (at >= 0) refuse(`${describeByte(text.charCodeAt(at))} in ${name}`);
}

/** The fields that a record's tags came from, where a value alone would not show its type. */
export const typedFields: WeakMap<object, string[]> = new WeakMap();

export function parseTags(fields: string[]): Record<string, SamTagValue> {
  const tags: Record<string, SamTagValue> = {};
  let typed: string[] | undefined;
  for (let i = 11; i < fields.length; i++) {
    const field = fields[i];
    if (i === fields.length - 1 && field.trim() === "") break;
    if (field[2] !== ":" || field[4] !== ":") {
      refuse(`the optional field ${quote(field)} is not TAG:TYPE:VALUE with a two-character tag`);
    }
    const tag = field.slice(0, 2), type = field[3];
    tags[tag] = tagValue(`tag ${tag}`, type, field.slice(5));
    if (type !== "i" && type !== "Z") (typed ??= []).push(field);
  }
  if (typed) typedFields.set(tags, typed);
  return tags;
}

export function tagValue(name: string, type: string, text: string): SamTagValue {
  if (type !== "Z") text = text.trimEnd();
  switch (type) {
    case "i":
      return integer(name, text, -(2 ** 31), 2 ** 32 - 1);
    case "f":
      return float(name, text);
    case "Z":
      return text;
    case "A":
      return text.length === 1 ? text : refuse(`${name} must be one character, not ${quote(text)}`);
    case "H":
      if (text.length % 2 === 0 && !/[^0-9A-Fa-f]/.test(text)) return text;
      return refuse(`${name} must be pairs of hexadecimal digits, not ${quote(text)}`);
    case "B": {
      const [kind, ...items] = text.split(",");
      if (kind === "f") return items.map((item) => float(name, item));
      if (!Object.hasOwn(ARRAY_RANGES, kind)) refuse(`${name} has no array type ${quote(kind)}`);
      return items.map((item) => integer(name, item, ...ARRAY_RANGES[kind]));
    }
  }
  refuse(`${name} has the unknown type ${quote(type)}`);
}
