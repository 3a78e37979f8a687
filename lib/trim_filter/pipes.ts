// A program at the other end of two pipes serves them in blocks, in an order of its own. If we
// waited on one pipe while it waited on the other, both would wait for ever. So each pipe is served
// by itself, through a backlog.
import { statIfPresent } from "../core/files.ts";
import { isUrl, locationOf } from "../core/locations.ts";
import { isDescriptor } from "../core/output_paths.ts";
import { type Input, type InputOptions, readText } from "../io/input.ts";
import type { Output } from "../io/output.ts";

/** How far one pipe may run ahead of its mate's. cutadapt reads and writes 4 MB at a time. */
const MOST_BYTES = 24 << 20;
const STALL_MILLISECONDS = 10_000;

/** Whether another program, or another part of the script, sets the pace. */
export function isPipe(place: Input | WritableStream): boolean {
  if (typeof place !== "string" && !(place instanceof URL)) return !(place instanceof Uint8Array);
  const location = locationOf(place);
  return isDescriptor(location) || (!isUrl(location) && statIfPresent(location)?.isFile === false);
}

/** Copies of chunks on their way from one who puts to one who takes. */
class Backlog {
  readonly #chunks: Uint8Array[] = [];
  #size = 0;
  #ended = false;
  #failure?: { error: unknown };
  #changed = Promise.withResolvers<void>();

  get isFull(): boolean {
    return this.#size >= MOST_BYTES;
  }

  get isStarved(): boolean {
    return this.#size === 0 && !this.#ended;
  }

  async put(chunk: Uint8Array): Promise<void> {
    this.#chunks.push(new Uint8Array(chunk));
    this.#size += chunk.length;
    this.#announce();
    while (this.isFull && !this.#failure) await this.#changed.promise;
    if (this.#failure) throw this.#failure.error;
  }

  /** Gives `undefined` after the last chunk. */
  async take(): Promise<Uint8Array | undefined> {
    while (this.#chunks.length === 0 && !this.#ended) await this.#changed.promise;
    if (this.#failure) throw this.#failure.error;
    const chunk = this.#chunks.shift();
    this.#size -= chunk?.length ?? 0;
    this.#announce();
    return chunk;
  }

  end(): void {
    this.#ended = true;
    this.#announce();
  }

  /** Either side stops the other with this. */
  fail(error: unknown): void {
    this.#failure ??= { error };
    this.end();
  }

  #announce(): void {
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }
}

/** The text of a mate file that is a pipe. It is read from now on, wanted yet or not. */
export class ReadAhead implements AsyncIterator<Uint8Array> {
  readonly #group: ReadAhead[];
  readonly #name: string;
  readonly #options: InputOptions;
  readonly #backlog = new Backlog();
  readonly #stop = new AbortController();

  /** It joins `group`, the pipes that are read side by side. */
  constructor(input: Input, name: string, options: InputOptions, group: ReadAhead[]) {
    group.push(this);
    this.#group = group;
    this.#name = name;
    this.#options = options;
    const signal = AbortSignal.any([this.#stop.signal, ...options.signal ? [options.signal] : []]);
    signal.addEventListener("abort", () => this.#backlog.fail(signal.reason));
    this.#read(readText(input, name, { ...options, signal }));
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    const watch = this.#backlog.isStarved
      ? setInterval(() => this.#warnIfStalled() && clearInterval(watch), STALL_MILLISECONDS)
      : undefined;
    try {
      const value = await this.#backlog.take();
      return value ? { value } : { done: true, value };
    } finally {
      clearInterval(watch);
    }
  }

  /** Does not wait for the reading to stop, since nobody may ever open the pipe's other end. */
  return(): Promise<IteratorResult<Uint8Array>> {
    this.#stop.abort();
    return Promise.resolve({ done: true, value: undefined });
  }

  async #read(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    try {
      for await (const chunk of chunks) await this.#backlog.put(chunk);
      this.#backlog.end();
    } catch (error) {
      this.#backlog.fail(error);
    }
  }

  #warnIfStalled(): boolean {
    const mate = this.#group.find((pipe) => pipe.#backlog.isFull), path = this.#name;
    if (!mate) return false;
    const message = `Waiting for ${path}, while ${mate.#name} is ${MOST_BYTES >> 20} MiB ahead. ` +
      "If one program writes both, it must write them side by side; otherwise use files";
    this.#options.onWarning?.({ code: "stalled-pipe", message, path });
    return true;
  }
}

/** An output that is a pipe, beside other outputs. It is opened and written at its reader's pace. */
export class WriteBehind implements Output {
  readonly #opening: Promise<Output>;
  readonly #backlog = new Backlog();
  readonly #written: Promise<void>;
  #output?: Output;

  constructor(opening: Promise<Output>) {
    this.#opening = opening;
    this.#written = this.#write();
    this.#written.catch((error) => this.#backlog.fail(error));
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (bytes.length > 0) await this.#backlog.put(bytes);
  }

  seal(): Promise<void> {
    this.#backlog.end();
    return this.#written;
  }

  async finish(): Promise<void> {
    await this.seal();
    await this.#output!.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#backlog.fail(new Error("The output was given up"));
    if (this.#output) return await this.#output[Symbol.asyncDispose]();
    // Nobody may ever open the other end, so this is not waited for.
    this.#opening.then((output) => output[Symbol.asyncDispose]()).catch(() => {});
  }

  async #write(): Promise<void> {
    const output = await this.#opening;
    this.#output = output;
    for (let chunk = await this.#backlog.take(); chunk; chunk = await this.#backlog.take()) {
      await output.write(chunk);
    }
    await output.seal?.();
  }
}
