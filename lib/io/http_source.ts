import type { ByteSource } from "../core/files.ts";
import {
  displayUrl,
  httpError,
  type HttpOptions,
  type RangeReply,
  requestRange,
} from "./http_request.ts";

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
  readonly #options: HttpOptions;
  /** The least recently used first. */
  readonly #cache = new Map<number, Uint8Array>();
  /** Pages that are wanted or on their way. */
  readonly #coming = new Map<number, PromiseWithResolvers<Uint8Array>>();
  #wanted: number[] = [];

  private constructor(url: string, first: RangeReply, options: HttpOptions) {
    this.path = displayUrl(url);
    this.size = first.size;
    this.version = first.version;
    this.#url = url;
    this.#options = options;
    this.#remember(0, first.bytes);
  }

  /** Gives `undefined` if the server has no such file. */
  static async open(url: string, options: HttpOptions = {}): Promise<HttpSource | undefined> {
    const first = await requestRange(url, 0, PAGE, options);
    return first && new HttpSource(url, first, options);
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

  /** Nothing stays open between requests. */
  close(): void {}

  /** Pages that are wanted in the same turn, by one read or by many, share requests. */
  #want(page: number): Promise<Uint8Array> {
    if (!this.#coming.has(page)) {
      this.#coming.set(page, Promise.withResolvers());
      if (this.#wanted.push(page) === 1) queueMicrotask(() => this.#fetchWanted());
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
    const reply = await requestRange(this.#url, start, end, this.#options);
    if (reply?.version !== this.version) {
      throw httpError(
        this.#url,
        "the file changed on the server while it was in use; open it again",
      );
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
