import { type Input, isStream } from "./input.ts";

/**
 * Lets `look` read the beginning of a stream, and makes the stream's next iteration begin with what
 * was read.
 */
export async function lookAhead<T>(input: Input, look: (input: Input) => Promise<T>): Promise<T> {
  if (!isStream(input)) return await look(input);
  const chunks = input[Symbol.asyncIterator](), seen: Uint8Array[] = [];
  async function* beginning() {
    for (let next; !(next = await chunks.next()).done;) {
      seen.push(next.value instanceof Uint8Array ? new Uint8Array(next.value) : next.value);
      yield next.value;
    }
  }
  input[Symbol.asyncIterator] = async function* () {
    try {
      yield* seen.splice(0);
      for (let next; !(next = await chunks.next()).done;) yield next.value;
    } finally {
      await chunks.return?.();
    }
  };
  return await look(beginning());
}
