import type { IoError } from "../core/errors.ts";
import type { Reply } from "../core/runtime/mod.ts";
import { httpError } from "./http_error.ts";

/** What a reply tells of the file's version. Any part may be missing from one reply and not another. */
export interface Version {
  size?: number;
  tag?: string;
  modified?: string;
}

export function versionOf({ headers }: Reply, size?: number): Version {
  // Caches and proxies mark a tag as weak in some replies only.
  const tag = headers.get("etag")?.replace(/^W\//, "");
  return { size, tag, modified: headers.get("last-modified") ?? undefined };
}

export function differ(a: Version, b: Version): boolean {
  return (["size", "tag", "modified"] as const).some((part) =>
    a[part] !== undefined && b[part] !== undefined && a[part] !== b[part]
  );
}

export function changedError(url: string): IoError {
  return httpError(url, "the file changed on the server while it was in use; open it again");
}

/** The `Content-Range` of a reply. Its end is exclusive, and what it does not say is undefined. */
export function rangeOf({ headers }: Reply): { start?: number; end?: number; size?: number } {
  const found = /^bytes[ =](?:(\d+)-(\d+)|\*)\/(?:(\d+)|\*)$/i.exec(
    headers.get("content-range") ?? "",
  );
  const [start, last, size] = [1, 2, 3].map((i) => found?.[i] ? Number(found[i]) : undefined);
  return { start, end: last === undefined ? undefined : last + 1, size };
}

export function lengthOf({ headers }: Reply): number | undefined {
  const text = headers.get("content-length") ?? "";
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

export function wrongRangeError(url: string, reply: Reply, asked: string): IoError {
  const range = reply.headers.get("content-range") ?? "";
  return httpError(url, `the server sent the range "${range}" for bytes ${asked}`);
}
