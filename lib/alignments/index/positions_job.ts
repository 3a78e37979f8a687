// Making the table of positions takes as long as indexing the names, so for a large file another
// thread does it meanwhile.
import { join } from "node:path";
import type { Warning } from "../../core/errors.ts";
import type { FileWriter } from "../../core/file_writer.ts";
import { LocalFile, readChunks, removeTree, statIfPresent } from "../../core/files.ts";
import { locationOf } from "../../core/locations.ts";
import { type TaskOptions, untilAborted } from "../../core/options.ts";
import { mayRead } from "../../core/permissions.ts";
import { runtime, type Thread } from "../../core/runtime/mod.ts";
import type { PositionsRequest } from "./positions_worker.ts";

/** A smaller file is done before a worker would have started. */
const LEAST_SIZE = 16 << 20;

/** Reads a SAM file through, checking every field, and writes its table. */
export async function makePositions(
  path: string,
  out: FileWriter,
  scratch: string,
  options: TaskOptions,
): Promise<void> {
  const { signal, threads = Infinity, onWarning } = options, table = join(scratch, ".positions");
  const isLarge = (statIfPresent(path)?.size ?? 0) >= LEAST_SIZE;
  const warnings = isLarge && Math.min(threads, runtime.cores()) > 1
    ? await onWorker({ path, table, scratch }, signal)
    : undefined;
  if (warnings) {
    using made = new LocalFile(table);
    for await (const chunk of readChunks(made)) out.write(chunk);
    for (const warning of warnings) onWarning?.(warning);
  }
  if (isLarge) removeTree(table);
  if (warnings) return;
  // Whatever stopped the worker, this either gets by or meets it again with the proper error.
  const { writePositions } = await import("./positions_worker.ts");
  await writePositions(path, out, scratch, options);
}

/** Gives the warnings, or `undefined` if the work was not done, as where a bundle lacks the module. */
async function onWorker(
  request: PositionsRequest,
  signal?: AbortSignal,
): Promise<Warning[] | undefined> {
  const { promise, resolve } = Promise.withResolvers<Warning[] | undefined>();
  let worker: Thread;
  try {
    const module = new URL("./positions_worker.ts", import.meta.url);
    // Deno would ask the user before loading it from anywhere else.
    const mayLoad = module.protocol === "file:"
      ? mayRead(locationOf(module))
      : module.host === "jsr.io";
    if (!mayLoad) return undefined;
    // Deno prints an error that a worker does not catch, so the module is loaded inside `try`.
    const script = `async (port) => {
      try {
        const { answer } = await import(${JSON.stringify(module.href)});
        port.postMessage(await answer(${JSON.stringify(request)}));
      } catch {
        port.postMessage(undefined);
      }
    }`;
    worker = runtime.startScript(script, () => resolve(undefined));
  } catch {
    return undefined;
  }
  worker.onmessage = ({ data }) => resolve(data);
  return await untilAborted(promise, signal).finally(() => worker.terminate());
}
