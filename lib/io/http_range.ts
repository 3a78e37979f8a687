// Ranges of a file on a web server.
import { concatBytes } from "../core/bytes.ts";
import type { HttpOptions } from "../core/http_options.ts";
import type { Reply } from "../core/runtime/mod.ts";
import { Exchange, Passing, statusError, Tries } from "./http_exchange.ts";
import { httpError } from "./http_error.ts";
import {
  changedError,
  differ,
  lengthOf,
  rangeOf,
  type Version,
  versionOf,
  wrongRangeError,
} from "./http_version.ts";

export interface RangeReply {
  bytes: Uint8Array;
  version: Version;
}

/** A status that may mean that there is no file. Object stores say 403 unless they may be listed. */
export type Absence = Pick<Reply, "status" | "statusText">;

const ABSENT = [403, 404, 410];
const IGNORES_RANGE = "the server ignores Range requests; download the file instead";
/** No file is this long, and a server that is asked for this byte may say how long the file is. */
const BEYOND_ANY_END = 2 ** 50;

/** Fetches bytes `start` up to `end`, or fewer at the file's end, in as many requests as it takes. */
export async function requestRange(
  url: string,
  start: number,
  end: number,
  options: HttpOptions,
): Promise<RangeReply | Absence> {
  const tries = new Tries(url, options), parts: Uint8Array[] = [];
  let version: Version | undefined;
  for (let at = start; at < Math.min(end, version?.size ?? end);) {
    let reply: RangeReply | Absence;
    try {
      reply = await tryRange(url, at, end, options);
    } catch (error) {
      await tries.after(error);
      continue;
    }
    if (!("bytes" in reply)) return reply;
    if (version && differ(version, reply.version)) throw changedError(url);
    version = { ...version ?? reply.version, size: version?.size ?? reply.version.size };
    if (reply.bytes.length === 0) break;
    parts.push(reply.bytes);
    at += reply.bytes.length;
    tries.reset();
  }
  return { bytes: parts.length === 1 ? parts[0] : concatBytes(parts), version: version ?? {} };
}

/** The size of a file of at least `least` bytes, on a server whose ranges do not give it. */
export async function findSize(url: string, least: number, options: HttpOptions): Promise<number> {
  let most = BEYOND_ANY_END;
  for (let at = most; least < most; at = Math.min(16 * least, Math.floor((least + most) / 2))) {
    const reply = await requestRange(url, at, at + 1, options);
    if (!("bytes" in reply)) throw statusError(url, reply);
    if (reply.version.size !== undefined) return reply.version.size;
    if (reply.bytes.length > 0) least = at + 1;
    else most = at;
  }
  return least;
}

async function tryRange(
  url: string,
  start: number,
  end: number,
  options: HttpOptions,
): Promise<RangeReply | Absence> {
  using exchange = new Exchange(url, options);
  const asked = `${start}-${end - 1}`, reply = await exchange.send(asked);
  const { status, statusText } = reply, range = rangeOf(reply);
  if (ABSENT.includes(status)) return { status, statusText };
  if (status === 416) {
    if ((range.size ?? 0) > start) throw wrongRangeError(url, reply, asked);
    // Its other headers describe the page of the error.
    return { bytes: new Uint8Array(0), version: { size: range.size } };
  }
  if (status === 200) {
    // The whole file will do if the range covers it.
    const size = lengthOf(reply);
    if (start > 0 || (size ?? 0) > end) throw httpError(url, IGNORES_RANGE);
    const bytes = await readBody(exchange, size ?? end);
    if (!bytes) throw httpError(url, IGNORES_RANGE);
    if (bytes.length < (size ?? 0)) throw new Passing("the reply was cut short");
    return { bytes, version: versionOf(reply, bytes.length) };
  }
  if (status !== 206) throw statusError(url, reply);
  const sentEnd = range.end ?? start;
  if (range.start !== start || sentEnd <= start || sentEnd > Math.min(end, range.size ?? end)) {
    throw wrongRangeError(url, reply, asked);
  }
  const bytes = await readBody(exchange, sentEnd - start);
  if (!bytes) throw httpError(url, "the server sent more than it announced");
  if (bytes.length < sentEnd - start) throw new Passing("the reply was cut short");
  return { bytes, version: versionOf(reply, range.size) };
}

/** The whole body, unless it has more than `most` bytes. Reading all of it frees the connection. */
async function readBody(exchange: Exchange, most: number): Promise<Uint8Array | undefined> {
  const bytes = new Uint8Array(most);
  let at = 0;
  for (let piece; (piece = await exchange.read()); at += piece.length) {
    if (at + piece.length > most) return undefined;
    bytes.set(piece, at);
  }
  return bytes.subarray(0, at);
}
