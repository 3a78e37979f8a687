import { runtime, type Thread } from "./runtime/mod.ts";

/** Where a module's `serve` sends its one answer. */
export type Port = Pick<Thread, "postMessage">;

/**
 * Has a new worker call the `serve(request, port)` of a module. Gives nothing if that fails in any
 * way, or the module cannot be loaded, as from a bundle. Disposing of `workers` ends the worker.
 */
export function callOnWorker<Answer>(
  module: URL,
  request: unknown,
  workers: DisposableStack,
): Promise<Answer | undefined> {
  // Deno prints an error that a worker does not catch, so the script catches all.
  const script = `(port) => {
    port.onmessage = ({ data }) =>
      import(${JSON.stringify(module.href)})
        .then(({ serve }) => serve(data, port))
        .catch(() => port.postMessage(null));
  }`;
  return new Promise((resolve) => {
    let worker: Thread;
    try {
      worker = runtime.startScript(script, () => resolve(undefined));
    } catch {
      return resolve(undefined);
    }
    workers.defer(() => worker.terminate());
    worker.onmessage = ({ data }) => resolve(data ?? undefined);
    worker.postMessage(request);
  });
}
