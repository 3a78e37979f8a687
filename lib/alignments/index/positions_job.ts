// Making the table of positions takes as long as indexing the names, so for a large file another
// thread does it meanwhile.
import { removeTree, statIfPresent } from "../../core/files.ts";
import { locationOf } from "../../core/locations.ts";
import { type TaskOptions, untilAborted } from "../../core/options.ts";
import { mayRead } from "../../core/permissions.ts";
import { runtime } from "../../core/runtime/mod.ts";
import { callOnWorker } from "../../core/worker_call.ts";
import type { PositionsAnswer, PositionsRequest, Written } from "./positions_worker.ts";

/** A smaller file is done before a worker would have started. */
const LEAST_SIZE = 16 << 20;

/** Reads a SAM file through, checking every field, and writes its table. */
export async function makePositions(
  request: PositionsRequest,
  options: TaskOptions,
): Promise<Written> {
  const { signal, threads = Infinity, onWarning } = options;
  const isLarge = (statIfPresent(request.path)?.size ?? 0) >= LEAST_SIZE;
  if (isLarge && Math.min(threads, runtime.cores()) > 1) {
    const answer = await onWorker(request, signal);
    for (const warning of answer?.warnings ?? []) onWarning?.(warning);
    if (answer) return answer.written;
    removeTree(request.table);
  }
  // Whatever stopped the worker, this either gets by or meets it again with the proper error.
  return await (await import("./positions_worker.ts")).writePositions(request, options);
}

/** Gives `undefined` if the work was not done, as where a bundle lacks the module. */
async function onWorker(
  request: PositionsRequest,
  signal?: AbortSignal,
): Promise<PositionsAnswer | undefined> {
  let module: URL;
  try {
    module = new URL("./positions_worker.ts", import.meta.url);
    // Deno would ask the user before loading it from anywhere else.
    const mayLoad = module.protocol === "file:"
      ? mayRead(locationOf(module))
      : module.host === "jsr.io";
    if (!mayLoad) return undefined;
  } catch {
    return undefined;
  }
  using workers = new DisposableStack();
  return await untilAborted(callOnWorker<PositionsAnswer>(module, request, workers), signal);
}
