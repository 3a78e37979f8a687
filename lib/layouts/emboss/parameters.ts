// NAME.pxEE, which gives the sizes of a tree.
import { ArgumentError, damagedIndex } from "../../core/errors.ts";
import { MAX_KEY_LENGTH } from "../../../obda/file_names.ts";
import { readSmallText } from "../small_file.ts";

/** What a resource definition decides about one tree. */
export interface TreeSizes {
  /** Keys are cut to this many bytes. */
  keyLimit: number;
  pageSize: number;
  secondaryPageSize: number;
  cacheSize: number;
  secondaryCacheSize: number;
}

export interface TreeShape extends TreeSizes {
  isCompressed: boolean;
  /** Set exactly in a keyword tree: the `keyLimit` of the tree of ids. */
  idLimit?: number;
}

export interface TreeTotals {
  pages: number;
  secondaryPages: number;
  level: number;
  keys: number;
  pairs: number;
}

export const DEFAULT_SIZES: TreeSizes = {
  keyLimit: 15,
  pageSize: 2048,
  secondaryPageSize: 512,
  cacheSize: 20000,
  secondaryCacheSize: 20000,
};
const MAX_PAGE_SIZE = 16 << 20;
/** The most bytes that we put on a page, which must fit a writer's buffer. */
const MAX_WRITTEN_PAGE = 1 << 18;
const LEAST_CAPACITY = 4;

/** The most children of a node and entries of a bucket, on primary and secondary pages. */
export function capacities({ keyLimit, pageSize, secondaryPageSize, idLimit }: TreeShape) {
  const [child, entry] = idLimit === undefined ? [20, 12] : [idLimit + 13, idLimit + 5];
  return {
    order: Math.floor((pageSize - 60) / (keyLimit + 13)),
    fill: Math.floor((pageSize - 16) / (keyLimit + 21)),
    secondaryOrder: Math.floor((secondaryPageSize - 60) / child),
    secondaryFill: Math.floor((secondaryPageSize - 16) / entry),
  };
}

export function checkShape(field: string, shape: TreeShape): void {
  const { keyLimit, pageSize, secondaryPageSize } = shape;
  const cause = keyLimit > MAX_KEY_LENGTH
    ? `its keys can have at most ${MAX_KEY_LENGTH} bytes`
    : Math.max(pageSize, secondaryPageSize) > MAX_WRITTEN_PAGE
    ? `its pages can have at most ${MAX_WRITTEN_PAGE} bytes`
    : Math.min(...Object.values(capacities(shape))) < LEAST_CAPACITY &&
      `pages of ${pageSize} and ${secondaryPageSize} bytes are too small for keys of ${keyLimit}; ` +
        "raise pagesize or secpagesize";
  if (cause) throw new ArgumentError(`Cannot index the field ${field}: ${cause}`);
}

export function formatParameters(shape: TreeShape, totals: TreeTotals): string {
  const { order, fill, secondaryOrder, secondaryFill } = capacities(shape), { idLimit } = shape;
  return Object.entries({
    Type: idLimit === undefined ? "Identifier" : "Secondary",
    Compress: shape.isCompressed ? "Yes" : "No",
    Pages: totals.pages,
    Secpages: totals.secondaryPages,
    Order: order,
    Fill: fill,
    Level: totals.level,
    Pagesize: shape.pageSize,
    Cachesize: shape.cacheSize,
    Order2: secondaryOrder,
    Fill2: secondaryFill,
    Secpagesize: shape.secondaryPageSize,
    Seccachesize: shape.secondaryCacheSize,
    Count: totals.keys,
    Fullcount: totals.pairs,
    Kwlimit: shape.keyLimit,
    ...(idLimit === undefined ? { Reffiles: 0 } : { Idlimit: idLimit }),
  }).map(([name, value]) => `${name.padEnd(13)}${value}\n`).join("");
}

export interface TreeParameters extends TreeShape, TreeTotals {
  /** How many further offsets follow that of each entry. */
  referenceFiles: number;
}

export function readParameters(path: string): TreeParameters {
  const text = readSmallText(path, 1 << 16);
  const word = (name: string) => new RegExp(`^${name} +(\\S+)\\s*\n`, "m").exec(text)?.[1];
  const number = (name: string, least = 0, most = Number.MAX_SAFE_INTEGER) => {
    const value = Number(word(name));
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const hint = /^Order\b/.test(text) ? ", as in the indexes of early EMBOSS releases" : "";
    throw damagedIndex(path, `it has no usable ${name} line${hint}`);
  };
  return {
    isCompressed: word("Compress") !== "No",
    keyLimit: number("Kwlimit", 1, MAX_KEY_LENGTH),
    pageSize: number("Pagesize", 64, MAX_PAGE_SIZE),
    secondaryPageSize: number("Secpagesize", 64, MAX_PAGE_SIZE),
    cacheSize: number("Cachesize"),
    secondaryCacheSize: number("Seccachesize"),
    pages: number("Pages"),
    secondaryPages: number("Secpages"),
    level: number("Level"),
    keys: number("Count"),
    pairs: number("Fullcount"),
    ...(word("Type") === "Secondary"
      ? { idLimit: number("Idlimit", 1, MAX_KEY_LENGTH), referenceFiles: 0 }
      : { referenceFiles: number("Reffiles", 0, 100) }),
  };
}
