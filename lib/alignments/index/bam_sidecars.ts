// Where the files that index a SAM or BAM file are kept.
import { basename, join } from "node:path";
import { isUrl, locationOf, nameOf, withSuffix } from "../../core/locations.ts";
import type { TaskOptions } from "../../core/options.ts";
import type { RemoteOptions } from "../../io/locations.ts";

/** Where the index of a SAM or BAM file is kept. */
export interface AlignmentIndexOptions extends TaskOptions, RemoteOptions {
  /** The folder for index files. Default: the source's. */
  indexDir?: string | URL;
  /**
   * The index itself, instead of `indexDir`: a BAI or CSI, or the `.idx` folder of a SAM file. It
   * must exist. A signed URL needs this, since its index has a signature of its own.
   */
  index?: string | URL;
}

/** The location that index files add their suffixes to. */
export function stemOf(location: string, folder?: string | URL): string {
  const indexDir = locationOf(folder);
  if (indexDir === undefined) return location;
  const name = basename(nameOf(location));
  return isUrl(indexDir)
    ? withSuffix(indexDir.replace(/\/$/, ""), `/${name}`)
    : join(indexDir, name);
}
