import type { ByteSource } from "../core/files.ts";
import { type HttpOptions, requestsFor } from "../core/http_options.ts";
import { displayUrl } from "../core/secrets.ts";
import { statusError } from "./http_exchange.ts";
import { type Absence, findSize, type RangeReply, requestRange } from "./http_range.ts";
import { httpError } from "./http_error.ts";
import { changedError, differ, type Version } from "./http_version.ts";

/** The least that is fetched. A round trip costs about as much as this many bytes, or more. */
const PAGE = 16 << 10;
/** Pages that nobody asked for are fetched too, if that saves a request. */
const LARGEST_GAP = 2;
const LARGEST_REQUEST = 256;
const REQUESTS_AT_ONCE = 4;

/** A file on a web server, read through range requests and a cache of pages. */
export class HttpSource implements ByteSource {
  readonly path: string;
  readonly size: number;
  /** The same for two openings only if the file was, as far as the server tells. */
  readonly version: string;
  readonly #url: string;
  readonly #version: Version;
  readonly #options: HttpOptions;
  readonly #closing = new AbortController();
  /** The least recently used first. */
  readonly #cache = new Map<number, Uint8Array>();
  /** Pages that are wanted or on their way. */
  readonly #coming = new Map<number, PromiseWithResolvers<Uint8Array>>();
  #wanted: number[] = [];

  private constructor(url: string, first: RangeReply, size: number, options: HttpOptions) {
    this.path = displayUrl(url);
    this.size = size;
    this.#version = { ...first.version, size };
    this.version = [size, first.version.tag, first.version.modified].join();
    this.#url = url;
    this.#options = options;
    this.#remember(0, first.bytes);
  }

  /**
   * Gives `undefined` if the server has no such file. Object stores then refuse it, so a refusal
   * counts as that too, unless the file `isExpected`.
   */
  static async open(
    url: string,
    options: HttpOptions = {},
    isExpected = false,
  ): Promise<HttpSource | undefined> {
    const found = await HttpSource.#find(url, options);
    if (found instanceof HttpSource) return found;
    if (isExpected && found.status === 403) throw statusError(url, found);
  }

  /** Opens a file that has to be there. */
  static async require(url: string, options: HttpOptions = {}): Promise<HttpSource> {
    const found = await HttpSource.#find(url, options);
    if (found instanceof HttpSource) return found;
    throw statusError(url, found);
  }

  static async #find(url: string, options: HttpOptions): Promise<HttpSource | Absence> {
    const first = await requestRange(url, 0, PAGE, options);
    if (!("bytes" in first)) return first;
    const { length } = first.bytes;
    const size = first.version.size ??
      (length < PAGE ? length : await findSize(url, PAGE, options));
    return new HttpSource(url, first, size, options);
  }

  async read(into: Uint8Array, position: number): Promise<void> {
    const end = position + into.length, waits: Promise<void>[] = [];
    if (end > this.size) throw httpError(this.#url, `it ends before byte ${end}`);
    for (let page = Math.floor(position / PAGE); page * PAGE < end; page++) {
      const from = Math.max(position, page * PAGE), skip = from - page * PAGE;
      const copy = (bytes: Uint8Array) =>
        into.set(bytes.subarray(skip, skip + end - from), from - position);
      const cached = this.#cache.get(page);
      if (cached) copy(this.#remember(page, cached));
      else waits.push(this.#want(page).then(copy));
    }
    await Promise.all(waits);
  }

  /** Ends the requests that are under way. Nothing stays open between requests. */
  close(): void {
    if (this.#coming.size > 0) this.#closing.abort(httpError(this.#url, "it has been closed"));
  }

  /** Pages that are wanted in the same turn, by one read or by many, share requests. */
  #want(page: number): Promise<Uint8Array> {
    if (!this.#coming.has(page)) {
      this.#coming.set(page, Promise.withResolvers());
      this.#wanted.push(page);
      if (this.#wanted.length === 1) queueMicrotask(() => this.#fetchWanted());
    }
    return this.#coming.get(page)!.promise;
  }

  #fetchWanted(): void {
    const runs: number[][] = [];
    for (const page of this.#wanted.sort((a, b) => a - b)) {
      const run = runs.at(-1);
      if (run && page - run.at(-1)! <= LARGEST_GAP + 1 && page - run[0] < LARGEST_REQUEST) {
        run.push(page);
      } else runs.push([page]);
    }
    this.#wanted = [];
    let failure: { error: unknown } | undefined;
    const work = async () => {
      for (let run; (run = runs.shift());) {
        // After one failure the rest would only repeat its waits.
        if (!failure) await this.#fetchRun(run).catch((error) => failure = { error });
        for (const page of run) {
          if (failure) this.#coming.get(page)!.reject(failure.error);
          this.#coming.delete(page);
        }
      }
    };
    for (let i = 0; i < REQUESTS_AT_ONCE; i++) work();
  }

  async #fetchRun(pages: number[]): Promise<void> {
    const start = pages[0] * PAGE, end = Math.min(this.size, (pages.at(-1)! + 1) * PAGE);
    using requests = requestsFor({ http: this.#options, signal: this.#closing.signal });
    const reply = await requestRange(this.#url, start, end, requests.http!);
    if (!("bytes" in reply)) throw statusError(this.#url, reply);
    if (differ(reply.version, this.#version) || reply.bytes.length < end - start) {
      throw changedError(this.#url);
    }
    for (const page of pages) {
      const bytes = reply.bytes.slice(page * PAGE - start, (page + 1) * PAGE - start);
      this.#coming.get(page)!.resolve(this.#remember(page, bytes));
    }
  }

  #remember(page: number, bytes: Uint8Array): Uint8Array {
    this.#cache.delete(page);
    this.#cache.set(page, bytes);
    const { cacheSize = 16 << 20 } = this.#options;
    if (this.#cache.size * PAGE > cacheSize) this.#cache.delete(this.#cache.keys().next().value!);
    return bytes;
  }
}
