import { damagedIndex, NotAStoreError, quote } from "../lib/core/errors.ts";
import { isNamespace, isStoreFile } from "./file_names.ts";

/** The version of what we add to a store. A reader refuses one that is newer than its own. */
const FORMAT_VERSION = 2;
const MANIFEST_KEY = "x_flatdex";

/** The keys of `config.dat` that BioJava names. */
export const CONFIG_KEYS = {
  name: "name",
  format: "format",
  primary: "primary_namespace",
  secondary: "secondary_namespaces",
} as const;

/** A data file that a store lists. */
export interface DataFile {
  /** The path as the store has it. */
  path: string;
  /** Length in bytes, uncompressed. */
  size: number;
}

/** What we record beyond path and size. Other projects' stores have none of it. */
export interface ListedFile extends DataFile {
  /** From the store's folder, so that the two can move together. */
  relativePath?: string;
  mtime?: number;
  ctime?: number;
  crc32?: number;
  /** How the layer above made the ids. Absent when the caller gave the entries. */
  ids?: string;
  /**
   * Set if the store has only the entries from byte `start` up to `end` of the data. `crc32` is then
   * that of the part's range of the stored bytes.
   */
  part?: PartNumber & { start: number; end: number };
  /**
   * For a compressed file: its length on disk, and the span of its table in `blocks.dat`. The table
   * is a `.gzi` or, for the kind `gzip`, one of checkpoints.
   */
  compressed?: { size: number; start: number; length: number; kind?: "gzip" };
}

/** Which of the equal ranges of a file's bytes is meant. `number` counts from 1. */
export interface PartNumber {
  number: number;
  count: number;
}

/** From one offset up to another. */
export interface ByteRange {
  from: number;
  to: number;
}

export function isPartNumber({ number, count }: PartNumber): boolean {
  return isCount(number) && isCount(count) && number >= 1 && number <= count;
}

export function partRange({ number, count }: PartNumber, size: number): ByteRange {
  const cut = (parts: number) => Number(BigInt(size) * BigInt(parts) / BigInt(count));
  return { from: cut(number - 1), to: cut(number) };
}

export function storedSize(file: ListedFile): number {
  return file.compressed?.size ?? file.size;
}

export interface Manifest {
  /** Every index file, by name. */
  parts: Record<string, { size: number; crc32: number }>;
  /** Declared namespaces, which `config.dat` lists only once they have records, and their limits. */
  keyLengths: Record<string, number | null>;
  /** Left to the layer above: how the entries were found. */
  notes: Record<string, unknown>;
}

export interface Config {
  name?: string;
  format?: string;
  alphabet?: string;
  primaryNamespace: string;
  secondaryNamespaces: string[];
  files: ListedFile[];
  /** Present exactly when flatdex wrote the store. */
  manifest?: Manifest;
}

/** Reads a plain format name, BioJava's `urn:lsid:open-bio.org:F:A` or BioPerl's `…:F/A`. */
export function parseFormat(value: string): { format: string; alphabet?: string } {
  const urn = /^urn:lsid:open-bio\.org:([^:/]+)(?:[:/](\w+))?/.exec(value.toLowerCase());
  return urn ? { format: urn[1], alphabet: urn[2] } : { format: value };
}

export function hasManifest(text: string): boolean {
  return text.includes(`\n${MANIFEST_KEY}\t`);
}

const isObject = (value: unknown) => typeof value === "object" && value !== null;
const isCount = (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0;

/** Whether what was read as JSON has the types of a listed file. */
export function isListedFile(file: ListedFile): boolean {
  const { path, size, relativePath = "", ids = "", mtime = 0, ctime = 0, crc32 = 0 } = file;
  const { compressed = { size: 0, start: 0, length: 0 } } = file;
  const { part = { number: 1, count: 1, start: 0, end: 0 } } = file;
  return isPartNumber(Object(part)) && [part.start, part.end].every(isCount) &&
    [path, relativePath, ids].every((text) => typeof text === "string") &&
    [mtime, ctime].every(Number.isFinite) &&
    [size, crc32, compressed?.size, compressed?.start, compressed?.length].every(isCount);
}

/** The same for a manifest. Its notes are for the layer above to check. */
export function isManifest(manifest: Partial<Manifest>): boolean {
  const { parts, keyLengths, notes } = manifest;
  return [parts, keyLengths, notes].every(isObject) &&
    Object.values(parts!).every((part) => isCount(part?.size) && isCount(part.crc32)) &&
    Object.values(keyLengths!).every((length) => length === null || isCount(length));
}

export function parseConfig(text: string, location: string): Config {
  const values = new Map<string, string>();
  for (const line of text.split(/\r?\n/)) {
    const tab = line.indexOf("\t");
    if (tab >= 0) values.set(line.slice(0, tab).trim(), line.slice(tab + 1));
  }
  const damaged = (reason: string) => damagedIndex(location, `config.dat ${reason}`);
  const json = (key: string): Record<string, unknown> => {
    try {
      return Object(JSON.parse(values.get(key)!));
    } catch {
      throw damaged(`has no readable ${key} line`);
    }
  };

  const kind = values.get("index")?.trim();
  if (kind === undefined) throw damaged("has no index line");
  if (kind !== "flat/1") {
    const reason = `its index is ${quote(kind)}, and only flat/1 can be read`;
    throw new NotAStoreError(`Cannot open ${location}: ${reason}`, { path: location });
  }
  const manifest = values.has(MANIFEST_KEY) ? json(MANIFEST_KEY) : undefined;
  if (manifest && Number(manifest.version) > FORMAT_VERSION) {
    const reason = `a newer flatdex wrote it (store format ${manifest.version}); upgrade flatdex`;
    throw new NotAStoreError(`Cannot open ${location}: ${reason}`, { path: location });
  }

  const primaryNamespace = values.get(CONFIG_KEYS.primary)?.trim();
  if (!primaryNamespace) throw damaged("names no primary namespace");
  const secondaryNamespaces = values.get(CONFIG_KEYS.secondary)?.match(/\S+/g) ?? [];
  const illegal = [primaryNamespace, ...secondaryNamespaces].find((name) => !isNamespace(name));
  if (illegal) throw damaged(`has the illegal namespace ${quote(illegal)}`);

  const files: ListedFile[] = [];
  const listed = [...values.keys()].filter((key) => /^fileid_\d+$/.test(key)).length;
  for (let id = 0; id < Math.max(listed, Number(manifest?.files ?? 0)); id++) {
    const fields = /^(.+)\t\s*(\d+)\s*$/s.exec(values.get(`fileid_${id}`) ?? "");
    if (!fields) throw damaged(`has no readable fileid_${id} line`);
    const file = { path: fields[1], ...(manifest && json(`x_file_${id}`)), size: +fields[2] };
    if (!isListedFile(file)) throw damaged(`has no readable x_file_${id} line`);
    files.push(file);
  }

  if (files.length > 1 && files.some((file) => file.part)) {
    throw damaged("has a part among other files");
  }
  if (manifest && !isManifest(manifest)) throw damaged(`has an incomplete ${MANIFEST_KEY} line`);
  const stray = Object.keys(manifest?.keyLengths ?? {}).find((name) => !isNamespace(name)) ??
    Object.keys(manifest?.parts ?? {}).find((name) => !isStoreFile(name));
  if (stray !== undefined) throw damaged(`has the illegal name ${quote(stray)}`);
  const format = values.get(CONFIG_KEYS.format)?.trim();
  return {
    name: values.get(CONFIG_KEYS.name)?.trim(),
    ...(format ? parseFormat(format) : {}),
    primaryNamespace,
    secondaryNamespaces,
    files,
    manifest: manifest as Manifest | undefined,
  };
}

/** Writes the one form that BioJava, BioPerl, BioRuby and EMBOSS all open. */
export function formatConfig(config: Config): string {
  const { name, format, alphabet, files } = config;
  // Only checkpoints need version 2, so earlier releases still open every other store.
  const version = files.some((file) => file.compressed?.kind === "gzip") ? 2 : 1;
  const manifest = { version, files: files.length, ...config.manifest };
  const lines = [["index", "flat/1"], [MANIFEST_KEY, toJson(manifest)]];
  if (name) lines.push([CONFIG_KEYS.name, toField(name)]);
  if (format) {
    // No one value suits both: BioPerl sees only the first key, BioJava trims and keeps the last.
    lines.push([CONFIG_KEYS.format, format]);
    lines.push([`${CONFIG_KEYS.format} `, `urn:lsid:open-bio.org:${format}:${alphabet ?? "dna"}`]);
  }
  lines.push([CONFIG_KEYS.primary, config.primaryNamespace]);
  lines.push([CONFIG_KEYS.secondary, config.secondaryNamespaces.join("\t")]);
  files.forEach(({ path, size, ...extras }, id) => {
    const shown = toField(path);
    lines.push([`fileid_${id}`, `${shown}\t${size}`]);
    lines.push([`x_file_${id}`, toJson(shown === path ? extras : { path, ...extras })]);
  });
  return lines.map((line) => `${line.join("\t")}\n`).join("");
}

/** A tab or line end in the user's text must not start a field or line of its own. */
function toField(text: string): string {
  return text.replace(/\p{Cc}/gu, "?");
}

function toJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
