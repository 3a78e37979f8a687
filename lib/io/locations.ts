// Opens a location, be it a local path or an HTTP(S) URL.
import { type ByteSource, ifPresent, LocalFile } from "../core/files.ts";
import type { HttpOptions } from "../core/http_options.ts";
import { displayUrl, isUrl, parseUrl } from "../core/locations.ts";

/** The option of every call that takes a URL. */
export interface RemoteOptions {
  /** Headers, time-out, retries and cache size for files on web servers. */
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
  const { HttpSource } = await import("./http_source.ts");
  return await HttpSource.require(parseUrl(location).href, http);
}

/**
 * To add to a message that a file is missing, since {@link openIfPresent} takes a refusal for that:
 * a sentence if the server refuses `location`, and otherwise nothing.
 */
export async function refusalNote(location: string, http: HttpOptions = {}): Promise<string> {
  if (!isUrl(location)) return "";
  const { requestRange } = await import("./http_range.ts");
  const reply = await requestRange(location, 0, 1, http);
  if ("bytes" in reply || reply.status !== 403) return "";
  return `. The server refuses access to ${displayUrl(location)} (403), which may exist`;
}

/** For `using`, with a source of any kind. */
export function closing(source: ByteSource | undefined): Disposable {
  return { [Symbol.dispose]: () => source?.close() };
}
