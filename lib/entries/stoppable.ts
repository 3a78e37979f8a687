import { untilAborted } from "../core/options.ts";

/** Passes steps on, but does not wait for one once `signal` is aborted: a server may stay silent. */
export async function* stoppable<T>(
  steps: AsyncIterable<T>,
  signal?: AbortSignal,
): AsyncGenerator<T> {
  if (!signal) return yield* steps;
  const iterator = steps[Symbol.asyncIterator]();
  try {
    while (true) {
      signal.throwIfAborted();
      const step = await untilAborted(iterator.next(), signal);
      if (step.done) return;
      yield step.value;
    }
  } finally {
    const ended = iterator.return?.().catch(() => {});
    if (!signal.aborted) await ended;
  }
}
