import { attempt, realPath, statIfPresent, writeAll } from "../core/files.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { checkWritable, isDescriptor } from "../core/output_paths.ts";
import { runtime, type Writer } from "../core/runtime/mod.ts";
import { BackgroundWriter } from "./background_writer.ts";
import { PartFile } from "./part_file.ts";

export { checkWritable, isDescriptor };

/** Somewhere to write. Disposing of it without `finish` leaves a file as it was. */
export interface Output extends AsyncDisposable {
  /** The bytes may be reused once this has settled. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends the writing and frees what it held, for one who finishes several outputs together. */
  seal?(): Promise<void>;
  finish(): Promise<void>;
}

/** Like {@link openRawOutput}, but compressing when the name ends in `.gz` or `.bgz`. */
export async function openOutput(
  path: string,
  options: TaskOptions = {},
): Promise<Output> {
  if (!/\.b?gz$/i.test(path)) return openRawOutput(path, options);
  const { BgzfOutput } = await import("./compress/bgzf_output.ts");
  const codec = await (await import("./compress/codec.ts")).loadCodec();
  return new BgzfOutput(openRawOutput(path, options), codec, options);
}

export async function writeWhole(path: string, bytes: Uint8Array): Promise<void> {
  await using output = openRawOutput(path);
  await output.write(bytes);
  await output.finish();
}

/** Standard output for `-`; otherwise a file that appears only when it is complete. */
export function openRawOutput(path: string, { signal, threads }: TaskOptions = {}): Output {
  if (path === "-" || path === "/dev/stdout") {
    return direct("to standard output", runtime.stdout, () => {});
  }
  const existing = isDescriptor(path) ? undefined : statIfPresent(path);
  if (isDescriptor(path) || (existing && !existing.isFile)) {
    const device = attempt("write", path, () => runtime.open(path, "append"));
    return direct(path, device, () => device.close());
  }

  const permissions = existing?.mode ?? undefined;
  const part = attempt("write", path, () => new PartFile(realPath(path), permissions));
  const writer = new BackgroundWriter(part.file, path, threads !== 1);
  let sealed: Promise<void> | undefined;
  const seal = () =>
    sealed ??= writer.end().then(() => {
      attempt("write", path, () => part.seal());
      return yieldToEvents(signal, true);
    });
  return {
    write: (bytes) => writer.write(bytes),
    seal,
    async finish() {
      await seal();
      attempt("write", path, () => part.putInPlace());
    },
    async [Symbol.asyncDispose]() {
      await writer.stop();
      attempt("write", path, () => part.discard());
    },
  };
}

function direct(path: string, file: Writer, close: () => void): Output {
  return {
    // deno-lint-ignore require-await
    write: async (bytes) => attempt("write", path, () => writeAll(file, bytes)),
    finish: () => Promise.resolve(),
    [Symbol.asyncDispose]: () => Promise.resolve(close()),
  };
}
