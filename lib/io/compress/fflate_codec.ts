import { type DeflateOptions, deflateSync, Gunzip, inflateSync } from "fflate";
import { concatBytes } from "../../core/bytes.ts";
import { END_BLOCK } from "./bgzf_block.ts";
import { BAD_CHECKSUM, BadData, type Codec, corrupt, TRUNCATED } from "./codec.ts";
import { crc32 } from "./plain_crc32.ts";

const PUSH_SIZE = 1 << 14;
/** Enough input to reach back from a member's first data, over its header, to the trailer before. */
const LOOK_BACK = 1 << 18;

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [], recent: Uint8Array[] = [];
  let crc = 0, size = 0, given = 0, held = 0;
  let lastMemberEnd = 0;
  const checkTrailer = (memberEnd: number) => {
    const bytes = concatBytes(recent), at = bytes.length - (given - memberEnd) - 8;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const fits = at >= 0 && at + 8 <= bytes.length && view.getUint32(at, true) === crc &&
      view.getUint32(at + 4, true) === size >>> 0;
    if (!fits) throw new BadData(BAD_CHECKSUM);
    crc = size = 0;
    lastMemberEnd = memberEnd;
  };
  const stream = new Gunzip((data) => {
    crc = crc32(data, crc);
    size += data.length;
    if (data.length > 0) output.push(data);
  });
  stream.onmember = checkTrailer;

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PUSH_SIZE) {
      const piece = new Uint8Array(chunk.subarray(at, at + PUSH_SIZE));
      while (held > LOOK_BACK) held -= recent.shift()!.length;
      recent.push(piece);
      held += piece.length;
      given += piece.length;
      try {
        stream.push(piece);
      } catch (error) {
        throw error instanceof BadData ? error : corrupt(error);
      }
      yield* output.splice(0);
    }
  }
  // fflate reports a member's end only when another begins, so an empty one is appended.
  try {
    stream.push(END_BLOCK);
  } catch {
    throw new BadData(`${TRUNCATED}, or fails its checksum`);
  }
  if (lastMemberEnd !== given) throw new BadData(TRUNCATED);
  yield* output;
}

export const codec: Codec = {
  crc32,
  deflateRaw: (bytes, level) => deflateSync(bytes, { level: level as DeflateOptions["level"] }),
  inflateRaw(bytes, size) {
    try {
      return inflateSync(bytes, { out: new Uint8Array(size + 1) });
    } catch (error) {
      throw corrupt(error);
    }
  },
  gunzip,
};
