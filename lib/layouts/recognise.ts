// Tells the other layouts from OBDA stores and data files. It runs on every start, so it is small.
import { basename, dirname, join } from "node:path";
import { CONFIG_FILE } from "../../obda/file_names.ts";
import { workFolder } from "../../obda/store_folder.ts";
import { decodeText } from "../core/bytes.ts";
import { ifPresent, listFolder, LocalFile, realPath, statIfPresent } from "../core/files.ts";
import { isUrl } from "../core/locations.ts";
import type { OtherLayout } from "../entries/layout.ts";

export interface Recognised {
  layout: OtherLayout;
  /** `NAME.ent`, the folder of a CD-ROM index, or BioJava's store file. */
  path: string;
}

export const CD_ROM_FILES = { ids: "entrynam.idx", files: "division.lkp" } as const;
export const JAVA_MAGIC = [0xac, 0xed, 0, 5];

export function head(path: string, length: number): Uint8Array {
  using file = new LocalFile(path);
  const bytes = new Uint8Array(Math.min(length, file.size));
  file.readSync(bytes, 0);
  return bytes;
}

/** Structures from the Protein Data Bank have the same suffix. */
function isEntryList(path: string): boolean {
  if (!path.endsWith(".ent") || !statIfPresent(path)?.isFile) return false;
  return statIfPresent(path.replace(/ent$/, "pxid")) !== undefined ||
    /^(# Number of files|\w+( \d+)? filename database)/.test(decodeText(head(path, 64)));
}

/** Where the files of a finished build wait to be put in place. */
export function readyFolder(path: string): string {
  return join(workFolder(path), "ready");
}

export function isBeingInstalled(path: string): boolean {
  try {
    return statIfPresent(join(readyFolder(path), basename(realPath(path)))) !== undefined;
  } catch {
    return false; // Permission may be limited to the index itself.
  }
}

export function recognise(path: string): Recognised | undefined {
  if (isUrl(path)) return undefined;
  const info = statIfPresent(path), cdRomFiles: string[] = Object.values(CD_ROM_FILES);
  if (!info) {
    if (isBeingInstalled(path)) return { layout: path.endsWith(".ent") ? "emboss" : "tab", path };
    if (statIfPresent(path)) return recognise(path); // The installation has just ended.
    const list = `${path}.ent`;
    return isBeingInstalled(list) || isEntryList(list)
      ? { layout: "emboss", path: list }
      : undefined;
  }
  if (info.isFile) {
    if (isEntryList(path)) return { layout: "emboss", path };
    if (cdRomFiles.includes(basename(path))) return { layout: "cdrom", path: dirname(path) };
    return head(path, 4).join() === JAVA_MAGIC.join() ? { layout: "tab", path } : undefined;
  }
  if (!info.isDirectory || statIfPresent(join(path, CONFIG_FILE))) return undefined;
  if (cdRomFiles.some((name) => statIfPresent(join(path, name)))) return { layout: "cdrom", path };
  // An OBDA store is away for a moment while it is being replaced.
  const names = ifPresent("read", path, () => listFolder(path)) ?? [];
  const lists = names.map((name) => join(path, name)).filter(isEntryList);
  return lists.length === 1 ? { layout: "emboss", path: lists[0] } : undefined;
}
