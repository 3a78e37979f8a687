import { concatBytes } from "../../obda/bytes.ts";
import { attempt, ioError, LocalFile, readChunks } from "../../obda/files.ts";
import { checkValue, type Rule } from "../../obda/options.ts";
import { checkIsText, HEAD_SIZE } from "./sniff.ts";

/** What a streaming reader takes: a path, the bytes themselves, or a stream of them. */
export type Input = string | URL | Uint8Array | AsyncIterable<Uint8Array>;

const INPUT: Rule = [
  "a path, a Uint8Array or a stream of bytes",
  (value) =>
    (typeof value === "string" && value !== "") || value instanceof URL ||
    value instanceof Uint8Array || Symbol.asyncIterator in Object(value),
];

export function checkInput(input: Input): void {
  checkValue("The input", input, INPUT);
}

/** What messages call an input. */
export function nameOf(input: Input): string {
  if (typeof input === "string") return input;
  return input instanceof URL ? decodeURIComponent(input.pathname) : "<input>";
}

export function isStream(input: Input): input is AsyncIterable<Uint8Array> {
  return typeof input === "object" && Symbol.asyncIterator in input;
}

/**
 * The bytes of a text input. The first chunk has at least `HEAD_SIZE` bytes, or all there are, and
 * any chunk may be overwritten by the next.
 */
export async function* readText(input: Input, path: string): AsyncGenerator<Uint8Array> {
  let first = true;
  for await (const chunk of withHead(readRaw(input, path))) {
    if (first) checkIsText(chunk, path);
    first = false;
    yield chunk;
  }
}

async function* readRaw(input: Input, path: string): AsyncGenerator<Uint8Array> {
  try {
    if (input instanceof Uint8Array) yield input;
    else if (isStream(input)) {
      for await (const chunk of input) {
        checkValue("Each chunk", chunk, ["a Uint8Array", (value) => value instanceof Uint8Array]);
        yield chunk;
      }
    } else if (attempt("read", path, () => Deno.statSync(input)).isFile) {
      using file = new LocalFile(input instanceof URL ? Deno.realPathSync(input) : input);
      yield* readChunks(file);
    } else yield* (await Deno.open(input)).readable;
  } catch (cause) {
    throw ioError("read", path, cause);
  }
}

async function* withHead(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let parts: Uint8Array[] | undefined = [];
  let size = 0;
  for await (const chunk of chunks) {
    if (!parts) yield chunk;
    else if ((size += chunk.length) < HEAD_SIZE) parts.push(new Uint8Array(chunk));
    else {
      yield concatBytes([...parts, chunk]);
      parts = undefined;
    }
  }
  if (parts) yield concatBytes(parts);
}
