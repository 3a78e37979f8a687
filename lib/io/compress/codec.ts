import { FormatError } from "../../core/errors.ts";

/** What deflates: the part of node:zlib that we use, or a stand-in. Our own kernel inflates. */
export interface Codec {
  /** The built-in module that has these functions, for a worker to load. */
  builtIn?: string;
  crc32(bytes: Uint8Array): number;
  deflateRawSync(bytes: Uint8Array, options: { level: number; chunkSize: number }): Uint8Array;
}

/** What is wrong with compressed bytes, before it is known which file they are from. */
export class BadData extends Error {}

export const TRUNCATED = "is truncated";
export const BAD_CHECKSUM = "is corrupt: it fails its checksum";

export function corrupt(detail: string): BadData {
  return new BadData(`is corrupt: ${detail}`);
}

/** Names the file, and the place in it, in a codec's complaint. Other errors stay as they are. */
export function placeBadData(error: unknown, path: string, offset?: number): unknown {
  if (!(error instanceof BadData)) return error;
  const where = offset === undefined ? "" : ` near byte ${offset}`;
  const message = `Cannot read ${path}: the compressed data${where} ${error.message}`;
  return new FormatError(message, { path, offset });
}

let loading: Promise<Codec> | undefined;

/** zlib is three to four times as fast; fflate is for runtimes without it, such as browsers. */
export function loadCodec(): Promise<Codec> {
  return loading ??= import("./zlib_codec.ts")
    .catch(() => import("./fflate_codec.ts"))
    .then(({ codec }) => codec);
}
