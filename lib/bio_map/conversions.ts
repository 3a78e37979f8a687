// A read of a BioMap from and to a SAM line, and from a reader's record.
import { ArgumentError, FormatError, quote } from "../core/errors.ts";
import { type BamRecord, zeroBasedRecords } from "../alignments/bam_record.ts";
import { exactFloat } from "../formats/bam/floats.ts";
import { restoreLongCigar } from "../formats/sam/cigar.ts";
import {
  parseSamRecord,
  type SamRecord,
  type SamTagValue,
  tagValue,
  typedFields,
} from "../formats/sam/record.ts";
import type { Alignment } from "./alignment.ts";

/** What is no property, and still survives from the source to `write`. */
const REST = Symbol("rest");
type Whole = Alignment & { [REST]?: { mateReference: string; insertSize: string; tags: string } };

/** The line must have been checked. */
export function fromLine(line: string): Alignment {
  const fields = line.split("\t");
  restoreLongCigar(fields);
  const quality = fields[10].trimEnd();
  const read: Whole = {
    header: fields[0],
    sequence: fields[9] === "*" ? "" : fields[9],
    quality: quality === "*" ? "" : quality,
    reference: fields[2],
    signature: fields[5],
    start: +fields[3],
    mappingQuality: +fields[4],
    flag: +fields[1],
    matePosition: knownPosition(+fields[7]),
    [REST]: {
      mateReference: fields[6] === fields[2] ? "=" : fields[6],
      insertSize: fields[8],
      tags: fields.slice(11).join("\t"),
    },
  };
  return read;
}

/** A BAM file that was cut from a larger one may have a mate before the reference's start. */
function knownPosition(position: number): number {
  return Math.max(0, position);
}

export function mateReferenceOf(read: Whole): string {
  return read[REST]?.mateReference ?? (read.matePosition ? "=" : "*");
}

/** A read without a header is named by its index. Throws if the result would not be SAM. */
export function toLine(read: Whole, index: number): string {
  const { header = String(index), flag = 0, mappingQuality = 255, [REST]: rest } = read;
  const fields = [header, flag, read.reference ?? "*", read.start ?? 0, mappingQuality];
  fields.push(read.signature || "*", mateReferenceOf(read), read.matePosition ?? 0);
  fields.push(rest?.insertSize ?? 0, read.sequence || "*", read.quality || "*");
  const line = fields.join("\t") + (rest?.tags ? `\t${rest.tags}` : "");
  try {
    if (/^@|^$/.test(header) || /[\t\r\n\0]/.test(fields.join(""))) {
      throw new FormatError(
        'its header is empty or begins with "@", or a field has a tab or line end',
      );
    }
    parseSamRecord(line);
    return line;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new FormatError(`Cannot write read ${index} (${quote(header)}): ${error.message}`, {
      record: header,
    });
  }
}

/** `names` are the references that a BAM record's indices stand for. */
export function fromRecord(record: SamRecord | BamRecord, names?: readonly string[]): Alignment {
  const nameOf = (index: number) => {
    const name = index === -1 ? "*" : names?.[index];
    if (name !== undefined) return name;
    throw new ArgumentError(
      "Records must be those of samread or bamread, and the latter need their header, as the header option",
    );
  };
  const isSam = "referenceName" in record;
  const reference = isSam ? record.referenceName : nameOf(record.referenceIndex);
  const mate = isSam ? record.mateReferenceName : nameOf(record.mateReferenceIndex);
  if (
    zeroBasedRecords.has(record) || record.matePosition === -1 ||
    (reference !== "*" && record.position < (isSam ? 0 : 1))
  ) {
    throw new ArgumentError(
      `Positions must count from 1, unlike those of ${quote(record.queryName)}`,
    );
  }
  const read: Whole = {
    header: record.queryName,
    sequence: record.sequence === "*" ? "" : record.sequence,
    quality: record.quality === "*" ? "" : record.quality,
    reference,
    signature: record.cigarString,
    start: record.position,
    mappingQuality: record.mappingQuality,
    flag: record.flag,
    matePosition: knownPosition(record.matePosition),
    [REST]: {
      mateReference: mate === reference ? "=" : mate,
      insertSize: String(record.insertSize),
      tags: formatTags(record.tags ?? {}),
    },
  };
  return read;
}

/** A tag that is as its reader gave it keeps its type. */
function formatTags(tags: Record<string, SamTagValue>): string {
  return Object.entries(tags).map(([tag, value]) => {
    const field = typedFields.get(tags)?.findLast((field) => field.startsWith(tag));
    const isAsRead = field && `${tagValue(tag, field[3], field.slice(5))}` === `${value}`;
    return isAsRead ? field : `${tag}:${typed(value)}`;
  }).join("\t");
}

/** Any other value takes the type that fits it. */
function typed(value: SamTagValue): string {
  if (typeof value === "string") return `Z:${value}`;
  const numbers = [value].flat();
  const fits = (least: number) =>
    numbers.every((n) => Number.isInteger(n) && n >= least && n < least + 2 ** 32);
  const type = fits(-(2 ** 31)) ? "i" : fits(0) ? "I" : "f";
  const texts = numbers.map((n) => type === "f" ? exactFloat(Math.fround(n)) : n);
  return Array.isArray(value)
    ? `B:${[type, ...texts].join()}`
    : `${type.toLowerCase()}:${texts[0]}`;
}
