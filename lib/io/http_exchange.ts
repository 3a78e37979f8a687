// One request to a web server, with its redirects, time-outs and further tries.
import { FlatdexError, type IoError } from "../core/errors.ts";
import type { HttpOptions } from "../core/http_options.ts";
import { isUrl, parseUrl } from "../core/locations.ts";
import { untilAborted } from "../core/options.ts";
import { type Reply, runtime } from "../core/runtime/mod.ts";
import { withoutSecrets } from "../core/secrets.ts";
import { httpError } from "./http_error.ts";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A server that asks for a longer wait, in seconds, is better reported than obeyed in silence. */
const LONGEST_WAIT = 120;
/** A timer that is set for longer goes off at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** A failure that another try may not meet. */
export class Passing extends Error {
  /** The milliseconds for which the server has asked to be left alone. */
  wait = 0;
}

/** Counts the tries at one thing, and waits between them. */
export class Tries {
  readonly #url: string;
  readonly #options: HttpOptions;
  #failed = 0;

  constructor(url: string, options: HttpOptions) {
    this.#url = url;
    this.#options = options;
  }

  /** After progress, the next failure is the first again. */
  reset(): void {
    this.#failed = 0;
  }

  /** Settles when it is time for another try, or throws if there is to be none. */
  async after(error: unknown): Promise<void> {
    if (!(error instanceof Passing)) throw error;
    const { retries = 2, signal } = this.#options;
    this.#failed++;
    if (this.#failed > retries) {
      const tried = this.#failed > 1 ? ` (tried ${this.#failed} times)` : "";
      throw httpError(this.#url, error.message + tried, error.cause);
    }
    const wait = Math.max(error.wait, Math.min(5000, 100 * 2 ** this.#failed));
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, wait);
    await untilAborted(promise, signal).finally(() => clearTimeout(timer));
  }
}

/** A request and its reply. Disposing of it drops what is left of the body. */
export class Exchange implements Disposable {
  readonly #url: string;
  readonly #options: HttpOptions;
  readonly #abort = new AbortController();
  #body?: AsyncIterator<Uint8Array>;

  constructor(url: string, options: HttpOptions) {
    this.#url = url;
    this.#options = options;
  }

  /** Asks for the bytes in `range`, such as `0-99`, or for all. Throws if the server is unwell. */
  async send(range?: string): Promise<Reply> {
    let url = parseUrl(this.#url);
    let secrets = lowerCased(this.#options.headers ?? {});
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      secrets = { ...takeCredentials(url), ...secrets };
      const headers = {
        ...secrets,
        "accept-encoding": "identity",
        ...(range && { range: `bytes=${range}` }),
      };
      const reply = await this.#within(() => runtime.request(url, headers, this.#abort.signal));
      const location = REDIRECTS.includes(reply.status) ? reply.headers.get("location") : null;
      if (location === null) {
        this.#body = reply.body;
        return this.#checkHealth(reply);
      }
      reply.discard();
      const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
      if (!next || !isUrl(next.href)) {
        throw httpError(this.#url, "the server redirects to something other than an HTTP(S) URL");
      }
      if (next.origin !== url.origin) secrets = {};
      url = next;
    }
    throw httpError(this.#url, `the server redirects more than ${MOST_REDIRECTS} times`);
  }

  /** The next piece of the body, or `undefined` at its end. */
  async read(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.#within(() => this.#body!.next());
    return done ? undefined : value;
  }

  [Symbol.dispose](): void {
    this.#abort.abort();
  }

  /** Each wait for the network gets the full time, so a slow download is not cut off. */
  async #within<T>(waiting: () => Promise<T>): Promise<T> {
    const { timeout = 20_000, signal } = this.#options;
    signal?.throwIfAborted();
    const timer = setTimeout(() => this.#abort.abort(), Math.min(timeout, LONGEST_TIMER));
    try {
      return await untilAborted(waiting(), signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (this.#abort.signal.aborted) throw new Passing(`the server was silent for ${timeout} ms`);
      throw this.#failure(error as Error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** The host's own error is not kept as the cause, since it quotes the whole URL. */
  #failure(error: Error): Error {
    if (error instanceof FlatdexError) return error;
    if (error.name === "NotCapable") return httpError(this.#url, error.message, error);
    const { message, code } = (error.cause instanceof Error ? error.cause : error) as
      & Error
      & { code?: string };
    const detail = withoutSecrets(message.replace(/^.*?\(https?:\S*\): /, "")) || code;
    return new Passing(`the connection failed: ${detail}`, { cause: new Error(detail) });
  }

  #checkHealth(reply: Reply): Reply {
    const { status, headers } = reply;
    if (status < 500 && status !== 408 && status !== 429) return reply;
    const failure = new Passing(`the server answered ${statusOf(reply)}`);
    const seconds = secondsToWait(headers.get("retry-after"), headers.get("date"));
    if (seconds > LONGEST_WAIT) {
      const reason = `${failure.message}, and asks to be tried again in ${Math.ceil(seconds)} s`;
      throw httpError(this.#url, reason);
    }
    failure.wait = seconds * 1000;
    throw failure;
  }
}

/** The error for a reply that does not hold the file. */
export function statusError(url: string, reply: Pick<Reply, "status" | "statusText">): IoError {
  return httpError(url, reasonFor(reply));
}

export function reasonFor(reply: Pick<Reply, "status" | "statusText">): string {
  const status = statusOf(reply);
  if (reply.status === 404 || reply.status === 410) {
    return `the server has no such file (${status})`;
  }
  if (reply.status === 401) {
    return `the server answered ${status}, and so refuses access. ` +
      "Give a password in the URL, or a token with --http-header (http.headers)";
  }
  if (reply.status !== 403) return `the server answered ${status}`;
  return `the server refuses access (${status}). ` +
    "A signed URL may have expired, and some servers say so when they have no such file";
}

function statusOf({ status, statusText }: Pick<Reply, "status" | "statusText">): string {
  return `${status} ${statusText}`.trim();
}

/** `Retry-After` gives seconds, or a date by the server's own clock. */
function secondsToWait(retryAfter: string | null, date: string | null): number {
  if (retryAfter === null) return 0;
  if (/^\d+(\.\d+)?$/.test(retryAfter)) return Number(retryAfter);
  const now = Date.parse(date ?? "") || Date.now();
  return Math.max(0, (Date.parse(retryAfter) - now) / 1000) || 0;
}

function lowerCased(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
}

/** Moves a URL's `user:password@` into a header, the only form that all hosts take. */
function takeCredentials(url: URL): Record<string, string> {
  if (url.username === "" && url.password === "") return {};
  const bytes = `${url.username}:${url.password}`.replace(
    /%([\da-f]{2})/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  url.username = "";
  url.password = "";
  return { authorization: `Basic ${btoa(bytes)}` };
}
