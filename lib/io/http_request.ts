import { IoError } from "../core/errors.ts";
import { displayUrl } from "../core/locations.ts";
import { checkOptions, POSITIVE_INTEGER, type Rule } from "../core/options.ts";

export { displayUrl };

/** How to read files on web servers. */
export interface HttpOptions {
  /** Milliseconds that a server may stay silent. Default: 20000. */
  timeout?: number;
  /** Further tries after a time-out, a broken connection, or status 408, 429 or 5xx. Default: 2. */
  retries?: number;
  /** Bytes of each file to keep in memory. Default: 16 MiB. */
  cacheSize?: number;
}

const COUNT: Rule = [
  "a whole number",
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
];

export const HTTP_RULE: Rule = ["an object", (value) => {
  checkOptions(value as object, { timeout: POSITIVE_INTEGER, retries: COUNT, cacheSize: COUNT });
  return true;
}];

export interface RangeReply {
  bytes: Uint8Array;
  /** The whole file's length. */
  size: number;
  /** Changes when the file does, as far as the server tells. */
  version: string;
}

/** A failure that another try may not meet. */
class Passing extends Error {}

export function httpError(url: string, reason: string, cause?: unknown): IoError {
  const path = displayUrl(url);
  return new IoError(`Cannot read ${path}: ${reason}`, { path }, { cause });
}

/** Fetches bytes `start` up to `end`, or fewer at the file's end; `undefined` if there is no file. */
export async function requestRange(
  url: string,
  start: number,
  end: number,
  { timeout = 20_000, retries = 2 }: HttpOptions,
): Promise<RangeReply | undefined> {
  for (let tries = 1;; tries++) {
    try {
      return await tryRange(url, start, end, timeout);
    } catch (error) {
      if (!(error instanceof Passing)) throw error;
      const after = tries > 1 ? ` (tried ${tries} times)` : "";
      if (tries > retries) throw httpError(url, error.message + after, error.cause);
      await new Promise((resolve) => setTimeout(resolve, Math.min(5000, 100 * 2 ** tries)));
    }
  }
}

async function tryRange(url: string, start: number, end: number, timeout: number) {
  const abort = new AbortController();
  /** Each wait for the network gets the full time, so a slow download is not cut off. */
  const within = async <T>(waiting: () => Promise<T>): Promise<T> => {
    const timer = setTimeout(() => abort.abort(), timeout);
    try {
      return await waiting();
    } catch (cause) {
      if (abort.signal.aborted) throw new Passing(`the server was silent for ${timeout} ms`);
      const { name, message, cause: inner } = cause as Error;
      if (name === "NotCapable") throw httpError(url, message, cause);
      const detail = (inner instanceof Error ? inner.message : message).replace(
        /^.*?\(https?:\S*\): /,
        "",
      );
      throw new Passing(`the connection failed: ${detail}`, { cause });
    } finally {
      clearTimeout(timer);
    }
  };

  try {
    const headers = { "range": `bytes=${start}-${end - 1}`, "accept-encoding": "identity" };
    const response = await within(() => fetch(url, { headers, signal: abort.signal }));
    // Object stores answer 403 for a missing file unless they may be listed.
    if ([403, 404, 410].includes(response.status)) return undefined;
    const { length, size } = checkReply(url, response, start, end);
    const bytes = new Uint8Array(length), body = response.body?.getReader();
    for (let at = 0; at < length;) {
      const { value } = await within(() => body!.read());
      if (!value) throw new Passing("the reply was cut short");
      if (at + value.length > length) {
        throw httpError(url, "the server sent more than it announced");
      }
      bytes.set(value, at);
      at += value.length;
    }
    // Reading to the end lets the connection be used again.
    if (length > 0 && !(await within(() => body!.read())).done) {
      throw httpError(url, "the server sent more than it announced");
    }
    const version = [size, response.headers.get("etag"), response.headers.get("last-modified")];
    return { bytes, size, version: version.join() };
  } finally {
    abort.abort();
  }
}

function checkReply(
  url: string,
  { status, statusText, headers }: Response,
  start: number,
  end: number,
) {
  const range = headers.get("content-range") ?? "";
  if (status === 416 && /^bytes \*\/\d+$/.test(range)) return { length: 0, size: +range.slice(8) };
  if (status === 200) {
    // A server that takes ranges may send a file whole if the range covers it.
    const size = Number(headers.get("content-length") ?? NaN);
    const covered = start === 0 && size <= end && headers.get("accept-ranges") === "bytes";
    if (size === 0 || covered) return { length: size, size };
    throw httpError(url, "the server ignores Range requests; download the file instead");
  }
  if (status !== 206) {
    const reason = `the server answered ${status} ${statusText}`.trim();
    throw status >= 500 || status === 408 || status === 429
      ? new Passing(reason)
      : httpError(url, reason);
  }
  const [first, last, size] = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(range)?.slice(1).map(Number) ?? [];
  if (first !== start || last + 1 !== Math.min(end, size)) {
    throw httpError(url, `the server sent the range "${range}" for bytes ${start}-${end - 1}`);
  }
  return { length: last + 1 - first, size };
}
