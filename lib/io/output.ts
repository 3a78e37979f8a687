import { attempt, ioError, statIfPresent } from "../core/files.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import {
  checkCompressionName,
  checkTextName,
  isCompressedName,
  isSidecarName,
} from "../core/output_names.ts";
import { checkWritable, isDescriptor, isStandardOutput, targetOf } from "../core/output_paths.ts";
import type { FileInfo } from "../core/runtime/mod.ts";
import { announceOutput } from "../core/temporary_files.ts";
import { BackgroundWriter } from "./background_writer.ts";
import { PartFile } from "./part_file.ts";
import { pipeOutput, standardOutput } from "./stream_output.ts";

/** Somewhere to write. Disposing of it without `finish` leaves a file as it was. */
export interface Output extends AsyncDisposable {
  /** The bytes may be reused once this has settled. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends the writing and frees what it held, for one who finishes several outputs together. */
  seal?(): Promise<void>;
  finish(): Promise<void>;
}

interface RawOutputOptions extends TaskOptions {
  /** The file that is there is the job's input, and so is never written into. */
  inPlace?: boolean;
}

/** An output for text, compressed if its name says so. */
export async function openOutput(path: string, options: TaskOptions = {}): Promise<Output> {
  checkTextName(path);
  return await openAsNamed(path, options);
}

/** Like {@link openRawOutput}, but compressing if the name says so. */
export async function openAsNamed(path: string, options: TaskOptions = {}): Promise<Output> {
  checkCompressionName(path);
  if (!isCompressedName(path)) return openRawOutput(path, options);
  const { BgzfOutput } = await import("./compress/bgzf_output.ts");
  const codec = await (await import("./compress/codec.ts")).loadCodec();
  return new BgzfOutput(openRawOutput(path, options), codec, options);
}

export async function writeWhole(path: string, bytes: Uint8Array): Promise<void> {
  await using output = openRawOutput(path);
  await output.write(bytes);
  await output.finish();
}

/** Standard output for `-`, a pipe or device as it is, or else a file that appears when complete. */
export function openRawOutput(path: string, options: RawOutputOptions = {}): Output {
  // Deno opens these paths only with all permissions.
  if (isStandardOutput(path)) return standardOutput(path, "stdout");
  if (path === "/dev/stderr") return standardOutput(path, "stderr");
  if (isDescriptor(path)) return pipeOutput(path, options.signal);
  const old = statIfPresent(path);
  if (old) checkWritable(path, true);
  return old && !old.isFile ? pipeOutput(path, options.signal) : fileOutput(path, old, options);
}

function fileOutput(
  path: string,
  old: FileInfo | undefined,
  { signal, threads, inPlace }: RawOutputOptions,
): Output {
  // Another name of an index, as in a snapshot, lies beside other data, and must stay as it is.
  const keepsLinks = !isSidecarName(path) && !inPlace;
  const part = attempt("write", path, () => new PartFile(targetOf(path), old, keepsLinks));
  const writer = new BackgroundWriter(part.file, path, {
    inBackground: threads !== 1,
    flushes: part.needsFlush,
  });
  announceOutput("outputPlanned", path);
  let sealed: Promise<void> | undefined;
  const sealOnce = async () => {
    await writer.end();
    await part.seal(writer.size).catch((cause) => Promise.reject(ioError("write", path, cause)));
    await yieldToEvents(signal, true);
  };
  const seal = () => sealed ??= sealOnce();
  return {
    write: (bytes) => writer.write(bytes),
    seal,
    async finish() {
      await seal();
      attempt("write", path, () => part.putInPlace());
      announceOutput("outputFinished", path);
    },
    async [Symbol.asyncDispose]() {
      await sealed?.catch(() => {});
      await writer.stop();
      attempt("write", path, () => part.discard());
    },
  };
}
