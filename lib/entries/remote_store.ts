// An OBDA store on a web server. Whatever its config.dat says, only that server is asked for files.
import { decodeText } from "../core/bytes.ts";
import type { ListedFile } from "../../obda/config.ts";
import { damagedIndex } from "../core/errors.ts";
import { readBytes } from "../core/files.ts";
import { CONFIG_FILE } from "../../obda/file_names.ts";
import { MAX_CONFIG_SIZE, type StoreAccess } from "../../obda/store_folder.ts";
import { relativePathOf } from "../../obda/data_files.ts";
import type { HttpOptions } from "../core/http_options.ts";
import { stepsOf, withSlashes } from "../core/listed_paths.ts";
import { displayUrl, parseUrl } from "../core/locations.ts";

/** A path within a folder's URL. Each step is escaped, so none can name a scheme or host. */
function within(folder: string, path: string): string {
  const url = parseUrl(folder);
  const steps = path.toWellFormed().split("/").filter((step) => step).map(encodeURIComponent);
  url.pathname = [url.pathname.replace(/\/$/, ""), ...steps].join("/");
  return url.href;
}

export function remoteAccess(store: string, http?: HttpOptions): StoreAccess {
  const open = async (folder: string, name: string, required = false) => {
    const { HttpSource } = await import("../io/http_source.ts");
    return await HttpSource.open(within(folder, name), http, required);
  };
  return {
    address: store,
    location: displayUrl(store),
    async findConfig() {
      const source = await open(store, CONFIG_FILE);
      if (!source) return undefined;
      if (source.size > MAX_CONFIG_SIZE) throw damagedIndex(source.path, "it is far too large");
      const text = decodeText(await readBytes(source, 0, source.size));
      return { folder: store, text, mtime: Infinity, identity: source.version + text };
    },
    open,
  };
}

/** The URLs at which a listed file may be, in the order in which they are tried. */
export function candidateUrls(file: ListedFile, store: string, dataUrl?: string): string[] {
  const name = stepsOf(file.path).at(-1) ?? "";
  if (dataUrl !== undefined) return [within(dataUrl, name)];
  const listed = withSlashes(file.path);
  const asListed = /^(\/|[a-z]:\/)/i.test(listed) ? [] : [listed, `../${listed}`];
  const paths = file.relativePath === undefined ? asListed : [relativePathOf(file)];
  return [...new Set([...paths, `../${name}`, name].map((path) => within(store, path)))];
}
