// NAME.ent, which lists the data files.
import { damagedIndex, NotAStoreError } from "../../core/errors.ts";
import { MAX_CONFIG_SIZE } from "../../../obda/store_folder.ts";
import { formatRecord, type OwnRecord, parseRecord, RECORD_MARK } from "../own_record.ts";
import { readSmallText } from "../small_file.ts";

export interface EntryList {
  /** From the database's folder. The first is file 0. */
  names: string[];
  release: string;
  date: string;
  record?: OwnRecord;
}

export const DEFAULT_RELEASE = "0.0";
export const DEFAULT_DATE = "00/00/00";

export function formatEntryList(path: string, { names, release, date, record }: EntryList): string {
  return [
    `# Number of files: ${names.length}`,
    `# Release: ${release}`,
    `# Date:    ${date}`,
    ...record ? [`# ${formatRecord(path, record)}`] : [],
    "Single filename database",
    ...names,
  ].map((line) => `${line}\n`).join("");
}

export function readEntryList(path: string): EntryList {
  const lines = readSmallText(path, MAX_CONFIG_SIZE).split(/\r?\n/).filter((line) => line !== "");
  const comment = (label: string) =>
    lines.find((line) => line.startsWith(`# ${label}`))?.slice(label.length + 2).trim();
  const [kind = "", ...names] = lines.filter((line) => !line.startsWith("#"));
  if (/^(Dual|Reference)/.test(kind)) {
    const reason = "its entries are spread over several files, as in a GCG database";
    throw new NotAStoreError(`Cannot open ${path}: ${reason}`, { path });
  }
  if (!kind.startsWith("Single")) throw damagedIndex(path, 'it has no "Single filename" line');
  const own = comment(RECORD_MARK), declared = comment("Number of files:");
  const record = own === undefined ? undefined : parseRecord(path, RECORD_MARK + own);
  if ([declared, record?.files.length].some((count) => +(count ?? names.length) !== names.length)) {
    throw damagedIndex(path, "it does not list as many files as it says");
  }
  return {
    names: names.map((name) => name.trim()),
    release: comment("Release:") ?? DEFAULT_RELEASE,
    date: comment("Date:") ?? DEFAULT_DATE,
    record,
  };
}

/** The tree of a field, and its parameters. */
export function treePaths(
  entryList: string,
  extension: string,
): [tree: string, parameters: string] {
  const base = entryList.slice(0, -".ent".length);
  return [`${base}.x${extension}`, `${base}.px${extension}`];
}
