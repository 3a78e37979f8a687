// What each of the other layouts offers once it is opened: keys, and where their entries begin.
import type { ListedFile, Manifest } from "../../obda/config.ts";
import type { OtherLayout } from "../entries/layout.ts";
import type { EmbossField } from "./emboss/fields.ts";

export interface Location {
  fileId: number;
  offset: number;
  /** For a key that leads to an id: that id, as the index has it. */
  id?: string;
  /** One object for all the entries of a repeated id, for the reader to keep the last header in. */
  twins?: { header?: string };
}

/** The keys of one field, in the form that the layout gives them. */
export interface KeyIndex {
  /** Pairs of key and entry. */
  readonly count: number;
  /** Tokens are cut to this length. */
  readonly limit: number;
  /** What the layout does to text, short of cutting it. */
  fold(text: string): string;
  /** The keys that a token may have been filed under, the likeliest first. */
  keysFor(token: string): string[];
  /** Keys that take a search to find, and are tried when none of those is there. */
  otherKeysFor?(token: string): string[];
  find(key: string): Iterable<Location>;
  /** In one pass: each key's one place, `null` if it has none, or nothing if `find` must say. */
  findLone?(keys: readonly string[]): (Location | null | undefined)[];
  /** The distinct keys that begin with `prefix`, in byte order. */
  keys(prefix: string): Iterable<string>;
  /** Checks what a listing and the lookups of its keys would not notice. */
  check?(): void;
}

export interface LayoutIndex {
  layout: OtherLayout;
  name: string;
  /** The format, if the layout records it. */
  format?: string;
  /** The data files. One that cannot be found has size 0. */
  files: ListedFile[];
  /** The folder that an EMBOSS database's file names count from. */
  dataFolder?: string;
  /** Present exactly when flatdex wrote the index. */
  manifest?: Manifest;
  /** The first is the primary one. */
  fields: Map<EmbossField, KeyIndex>;
}
