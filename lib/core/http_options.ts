/** How to read files on web servers. */
export interface HttpOptions {
  /** Milliseconds that a server may stay silent. Default: 20000. */
  timeout?: number;
  /** Further tries after a time-out, a broken connection, or status 408, 429 or 5xx. Default: 2. */
  retries?: number;
  /** Bytes of each file to keep in memory. Default: 16 MiB. */
  cacheSize?: number;
  /** Sent with every request, as for a bearer token, but never on to another origin. */
  headers?: Record<string, string>;
  /** Stops every request. Unlike a call's own `signal`, it holds for as long as a handle is open. */
  signal?: AbortSignal;
}

/** Headers that flatdex or the connection must control. */
const RESERVED =
  /^(range|if-range|accept-encoding|host|connection|content-length|transfer-encoding)$/i;

/** Why a header cannot be sent, if it cannot. The value may be a secret, and is never quoted. */
export function headerFault(name: string, value: unknown): string | undefined {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return "A header's name must be one word";
  if (RESERVED.test(name)) return `The header ${name} is set by flatdex`;
  if (typeof value !== "string" || !/^[\t -~]*$/.test(value)) {
    return `The value of the header ${name} must be one line of ASCII text`;
  }
}

/**
 * The `http` option to pass down from a call, so that its `signal` stops its requests. Disposing of
 * it unties that signal, which so has no hold on a handle that the call returns. A call whose
 * signal has already aborted ends here, even if its files are local.
 */
export function requestsFor(
  { http, signal }: { http?: HttpOptions; signal?: AbortSignal },
): Disposable & { http?: HttpOptions } {
  signal?.throwIfAborted();
  if (!signal || signal === http?.signal) return { http, [Symbol.dispose]() {} };
  const tied = new AbortController();
  const abort = () => tied.abort(signal.reason);
  signal.addEventListener("abort", abort);
  const either = http?.signal ? AbortSignal.any([tied.signal, http.signal]) : tied.signal;
  return {
    http: { ...http, signal: either },
    [Symbol.dispose]: () => signal.removeEventListener("abort", abort),
  };
}
