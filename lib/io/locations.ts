// Opens a location, be it a local path or an HTTP(S) URL.
import { type ByteSource, ifPresent, isUrl, LocalFile } from "../core/files.ts";
import { parseUrl, withSuffix } from "../core/locations.ts";
import { httpError, type HttpOptions } from "./http_request.ts";

export { parseUrl, withSuffix };

/** The option of every call that takes a URL. */
export interface RemoteOptions {
  /** Time-out, retries and cache size for files on web servers. */
  http?: HttpOptions;
}

/** A file's bytes as they are stored, or `undefined` if there is no such file. */
export async function openIfPresent(
  location: string,
  http?: HttpOptions,
): Promise<ByteSource | undefined> {
  if (!isUrl(location)) return ifPresent("read", location, () => new LocalFile(location));
  const { HttpSource } = await import("./http_source.ts");
  return await HttpSource.open(parseUrl(location).href, http);
}

export async function openStored(location: string, http?: HttpOptions): Promise<ByteSource> {
  if (!isUrl(location)) return new LocalFile(location);
  const source = await openIfPresent(location, http);
  if (source) return source;
  throw httpError(location, "the server has no such file, or refuses access to it");
}

/** For `using`, with a source of any kind. */
export function closing(source: ByteSource | undefined): Disposable {
  return { [Symbol.dispose]: () => source?.close() };
}
