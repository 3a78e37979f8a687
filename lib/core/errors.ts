import { displayUrl, hasScheme, withoutSecrets } from "./secrets.ts";
import type { WarningCode } from "./warning_codes.ts";

export type { WarningCode };

/** What kind of thing went wrong. Each code has an error class. */
export type ErrorCode =
  | "invalid-argument"
  | "bad-format"
  | "io"
  | "not-a-store"
  | "stale-index"
  | "damaged-index"
  | "duplicate-key"
  | "not-found";

/** Where something went wrong, as far as it is known. */
export interface Place {
  /** The file or store. */
  path?: string;
  /** Line number, counted from 1. */
  line?: number;
  /** Byte offset, counted from 0. */
  offset?: number;
  /** Key of the record. */
  record?: string;
}

/** Something worth knowing that did not stop the work. */
export interface Warning extends Place {
  /** A stable name to filter on: one of ours, or one that a plug-in has chosen. */
  code: WarningCode | (string & Record<never, never>);
  /** A sentence for the user, with the place in it. */
  message: string;
}

/**
 * The base of every error that flatdex throws.
 *
 * @example
 * ```ts
 * import { fastaread, FlatdexError } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const error = await fastaread("no-such.fa").toArray().catch((error) => error);
 * assert.ok(error instanceof FlatdexError);
 * assert.deepEqual([error.code, error.path], ["io", "no-such.fa"]);
 * ```
 */
export abstract class FlatdexError extends Error {
  /** What kind of thing went wrong. */
  abstract readonly code: ErrorCode;
  /** The file or store. */
  readonly path?: string;
  /** Line number, counted from 1. */
  readonly line?: number;
  /** Byte offset, counted from 0. */
  readonly offset?: number;
  /** Key of the record. */
  readonly record?: string;

  /** Makes an error whose `message` already names the place. */
  constructor(message: string, place: Place = {}, options?: ErrorOptions) {
    const { path } = place;
    super(withoutSecrets(message, path === undefined ? [] : [path]), options);
    this.name = new.target.name;
    this.path = path !== undefined && hasScheme(path) ? displayUrl(path) : path;
    this.line = place.line;
    this.offset = place.offset;
    this.record = place.record;
  }
}

/**
 * An unknown option, a value of the wrong kind, or an index out of range.
 *
 * @example
 * ```ts
 * import { ArgumentError, bgzip } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * await assert.rejects(bgzip("testdata/proteins.fa", "-", { level: 10 }), ArgumentError);
 * ```
 */
export class ArgumentError extends FlatdexError {
  /** Always `"invalid-argument"`. */
  readonly code = "invalid-argument";
}

/**
 * Data that breaks its format.
 *
 * @example
 * ```ts
 * import { fastqread, FormatError } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const cut = new TextEncoder().encode("@a\nACGT\n+\nII\n");
 * await assert.rejects(fastqread(cut).toArray(), FormatError);
 * ```
 */
export class FormatError extends FlatdexError {
  /** Always `"bad-format"`. */
  readonly code = "bad-format";
}

/**
 * A file that could not be read or written; `cause` holds the system's error.
 *
 * @example
 * ```ts
 * import { fastaread, IoError } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * await assert.rejects(fastaread("no-such.fa").toArray(), IoError);
 * ```
 */
export class IoError extends FlatdexError {
  /** Always `"io"`. */
  readonly code = "io";
}

/**
 * A location that holds something other than the store the call needs. It is left alone.
 *
 * @example
 * ```ts
 * import { IndexedSequenceDB, NotAStoreError } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * await assert.rejects(IndexedSequenceDB.open("testdata"), NotAStoreError);
 * ```
 */
export class NotAStoreError extends FlatdexError {
  /** Always `"not-a-store"`. */
  readonly code = "not-a-store";
}

/**
 * Data that no longer matches its index.
 *
 * @example
 * ```ts
 * import { IndexedSequenceDB, StaleIndexError } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${folder}/a.fa`, ">a\nAC\n");
 * await using db = await IndexedSequenceDB.create(`${folder}/db`, `${folder}/a.fa`);
 * await Deno.writeTextFile(`${folder}/a.fa`, ">other\nACGT\n");
 * await assert.rejects(db.getSequence("a"), StaleIndexError);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class StaleIndexError extends FlatdexError {
  /** Always `"stale-index"`. */
  readonly code = "stale-index";
}

/**
 * An index whose own files are cut or corrupt.
 *
 * @example
 * ```ts
 * import { DamagedIndexError, IndexedSequenceDB } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await (await IndexedSequenceDB.create(folder, "testdata/proteins.fa")).close();
 * await Deno.truncate(`${folder}/key_ID.key`, 5);
 * await assert.rejects(IndexedSequenceDB.open(folder), DamagedIndexError);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class DamagedIndexError extends FlatdexError {
  /** Always `"damaged-index"`. */
  readonly code = "damaged-index";
}

/**
 * Two entries with one id, where ids must be unique.
 *
 * @example
 * ```ts
 * import { DuplicateKeyError, IndexedSequenceDB } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${folder}/a.fa`, ">a\nAC\n>a\nGT\n");
 * const building = IndexedSequenceDB.create(`${folder}/db`, `${folder}/a.fa`);
 * await assert.rejects(building, DuplicateKeyError);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class DuplicateKeyError extends FlatdexError {
  /** Always `"duplicate-key"`. */
  readonly code = "duplicate-key";
  /** Both entries, the earlier first. */
  readonly places: readonly [Place, Place];

  /** Makes the error for `id` at two places. */
  constructor(id: string, first: Place, second: Place) {
    super(
      `Cannot index ${quote(id)} at ${describePlace(second)}: the same id is at ` +
        `${describePlace(first)}, and ids in a database must be unique. ` +
        "The index of a single file allows repeated keys",
      { ...second, record: id },
    );
    this.places = [first, second];
  }
}

/**
 * An id that the database does not hold.
 *
 * @example
 * ```ts
 * import { IndexedSequenceDB, NotFoundError } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await using db = await IndexedSequenceDB.create(folder, "testdata/proteins.fa");
 * await assert.rejects(db.getSequence("no-such-id"), NotFoundError);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class NotFoundError extends FlatdexError {
  /** Always `"not-found"`. */
  readonly code = "not-found";
}

/** Quotes user text for a message, with control characters escaped and long text cut. */
export function quote(text: string): string {
  if (hasScheme(text)) text = displayUrl(text);
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}

export function describePlace({ path, line, offset }: Place): string {
  if (line !== undefined) return `${path}:${line}`;
  return offset === undefined ? `${path}` : `${path}, byte ${offset}`;
}

export function damagedIndex(path: string, reason: string, command = "index"): DamagedIndexError {
  return new DamagedIndexError(
    `Cannot use the index ${path}: it is damaged (${reason}). Build it again with "flatdex ${command}"`,
    { path },
  );
}

export function staleIndex(
  path: string,
  reason: string,
  place?: Place,
  command = "index",
): StaleIndexError {
  return new StaleIndexError(
    `Cannot use the index of ${path}: it is stale (${reason}). Build it again with "flatdex ${command}"`,
    { ...place, path },
  );
}
