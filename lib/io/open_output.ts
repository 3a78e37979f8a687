import { encodeText } from "../core/bytes.ts";
import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, toLocation, toLocations } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import { checkOutputs } from "../core/output_paths.ts";
import type { Output } from "./output.ts";

/** Options of {@link openOutput}. */
export interface OutputOptions extends TaskOptions {
  /** The files that are being read, none of which the output may be. */
  inputs?: string | URL | Iterable<string | URL>;
  /** Whether a file that is there may be replaced. Default: true. */
  overwrite?: boolean;
}

/** A file that is being written. Disposing of it without `finish` leaves its path as it was. */
export interface OutputFile extends AsyncDisposable {
  /** Where it goes, or `-` for standard output. */
  readonly path: string;
  /** Adds text, as UTF-8, or bytes, which may be reused once this has settled. */
  write(data: Uint8Array | string): Promise<void>;
  /** Completes the file but leaves it hidden. Seal several outputs before finishing any. */
  seal(): Promise<void>;
  /** Completes the file and puts it in place. */
  finish(): Promise<void>;
}

const RULES: Record<keyof OutputOptions, Rule> = {
  inputs: ["a path or a list of paths", () => true],
  overwrite: "boolean",
  ...TASK_RULES,
};

const DATA: Rule = [
  "text or a Uint8Array",
  (value) => typeof value === "string" || value instanceof Uint8Array,
];

/**
 * Opens a file that appears only when `finish` is called, so that a failure leaves no partial
 * result. It is compressed as BGZF if its name ends in `.gz`, `.bgz` or `.bgzf`. `-` is standard output.
 *
 * @throws {ArgumentError} If the output is one of `inputs` or an index of one, or is named for
 * another compression, such as `.xz`.
 * @throws {IoError} If it cannot be written.
 *
 * @example
 * ```ts
 * import { fastaread, openOutput } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await using output = await openOutput(`${folder}/a.fa.gz`);
 * await output.write(">a\nACGT\n");
 * await output.finish();
 * const [entry] = await Array.fromAsync(fastaread(`${folder}/a.fa.gz`));
 * assert.equal(entry.sequence, "ACGT");
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function openOutput(
  path: string | URL,
  options: OutputOptions = {},
): Promise<OutputFile> {
  const location = toLocation("The output", path, LOCAL_PATH);
  checkOptions(options, RULES);
  const inputs = toLocations("inputs", options.inputs ?? []);
  checkOutputs([location], { inputs, overwrite: options.overwrite, holding: "bytes" });
  const { openAsNamed } = await import("./output.ts");
  return new CheckedOutput(await openAsNamed(location, options), location);
}

/** Turns a script's slips, such as a missing `await`, into right results or errors. */
class CheckedOutput implements OutputFile {
  readonly #output: Output;
  readonly path: string;
  /** The last call. Each waits for the one before it, and fails if that has failed. */
  #last: Promise<void> = Promise.resolve();
  #state: "open" | "sealed" | "finished" | "disposed" = "open";

  constructor(output: Output, path: string) {
    this.#output = output;
    this.path = path;
  }

  async write(data: Uint8Array | string): Promise<void> {
    checkValue("What is written", data, DATA);
    if (this.#state !== "open") throw this.#tooLate();
    await this.#inTurn(() =>
      this.#output.write(typeof data === "string" ? encodeText(data) : data)
    );
  }

  async seal(): Promise<void> {
    if (this.#state === "disposed") throw this.#tooLate();
    if (this.#state !== "open") return await this.#last;
    this.#state = "sealed";
    await this.#inTurn(() => this.#output.seal?.());
  }

  async finish(): Promise<void> {
    if (this.#state === "disposed") throw this.#tooLate();
    if (this.#state === "finished") return await this.#last;
    this.#state = "finished";
    try {
      await this.#inTurn(() => this.#output.finish());
    } finally {
      await this.#output[Symbol.asyncDispose]();
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const isOver = this.#state === "finished" || this.#state === "disposed";
    if (!isOver) this.#state = "disposed";
    await this.#last.catch(() => {});
    if (!isOver) await this.#output[Symbol.asyncDispose]();
  }

  #inTurn(step: () => Promise<void> | undefined): Promise<void> {
    this.#last = this.#last.then(step);
    return this.#last;
  }

  #tooLate(): ArgumentError {
    const { path } = this;
    return new ArgumentError(`Cannot write ${path}: the output is closed`, { path });
  }
}
