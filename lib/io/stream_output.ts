// Outputs that are not files of our own: standard output, pipes and devices. Their readers may keep
// us waiting for ever, so they are written on another thread unless a signal can end us anyway.
import { ioError, writeAll } from "../core/files.ts";
import { untilAborted } from "../core/options.ts";
import { runtime, type Sink } from "../core/runtime/mod.ts";
import { announceOutput, signalsAreCaught } from "../core/temporary_files.ts";
import type { Output } from "./output.ts";

/** `path` is the user's name for it. */
export function standardOutput(path: string, stream: "stdout" | "stderr"): Output {
  const sink = runtime[stream];
  const name = stream === "stdout" ? "to standard output" : "to standard error";
  announceOutput("outputPlanned", path);
  return {
    async write(bytes) {
      try {
        if (signalsAreCaught()) await send(sink, bytes);
        else writeAll(sink, bytes);
      } catch (cause) {
        throw ioError("write", name, cause);
      }
    },
    finish: () => Promise.resolve(announceOutput("outputFinished", path)),
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}

/** Sealing it closes it, so that its reader sees the end. */
export function pipeOutput(path: string, signal?: AbortSignal): Output {
  const disposal = new AbortController();
  // Opening a named pipe waits for a reader.
  const opening = runtime.openSink(path, disposal.signal);
  let last: Promise<unknown> = opening;
  let closing: Promise<void> | undefined;
  const close = () => closing ??= last.catch(() => {}).then(async () => (await opening).close());
  const waitFor = async (step: Promise<unknown>) => {
    const failed = (cause: unknown) => Promise.reject(ioError("write", path, cause));
    await untilAborted(step.catch(failed), signal);
  };
  opening.catch(() => {}); // The first wait for it reports the failure.
  announceOutput("outputPlanned", path);
  return {
    write(bytes) {
      last = opening.then((pipe) => send(pipe, bytes));
      return waitFor(last);
    },
    seal: () => waitFor(close()),
    async finish() {
      await waitFor(close());
      announceOutput("outputFinished", path);
    },
    [Symbol.asyncDispose]() {
      disposal.abort();
      close().catch(() => {});
      return Promise.resolve();
    },
  };
}

async function send(sink: Sink, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await sink.write(bytes.subarray(at));
}
