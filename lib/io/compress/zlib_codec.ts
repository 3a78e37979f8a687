import { crc32, createGunzip, deflateRawSync } from "node:zlib";
import { inflateSmall } from "../../kernels/inflate.ts";
import { BAD_CHECKSUM, BadData, type Codec, corrupt, TRUNCATED } from "./codec.ts";

/** Bounds what one write can inflate to, at about a thousand times this. */
const WRITE_SIZE = 1 << 16;

function toBadData(error: Error & { code?: string }): BadData {
  if (error.code === "Z_BUF_ERROR") return new BadData(TRUNCATED);
  return /data check|length check/.test(error.message) ? new BadData(BAD_CHECKSUM) : corrupt(error);
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const stream = createGunzip({ chunkSize: 1 << 20 }), output: Uint8Array[] = [];
  let failure: Error | undefined, wake = () => {}, given = 0, stopped = false;
  stream.on("data", (chunk) => output.push(chunk));
  stream.on("error", (error) => (failure = error, wake()));
  const step = async (start: (done: () => void) => void) => {
    await new Promise<void>((resolve) => start(wake = resolve));
    if (failure) throw toBadData(failure);
  };
  const ended = new Promise<void>((resolve) => stream.on("end", resolve));

  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += WRITE_SIZE) {
        let unread = chunk.subarray(at, at + WRITE_SIZE);
        if (!stopped) {
          await step((done) =>
            stream.write(unread, (error) => (failure ??= error ?? undefined, done()))
          );
          unread = unread.subarray(stream.bytesWritten - given);
          given = stream.bytesWritten;
          stopped = unread.length > 0;
        }
        // zlib takes a zero after a member for padding, and would drop all that follows in silence.
        if (unread.some((byte) => byte !== 0)) throw corrupt("it goes on after its end");
        yield* output.splice(0);
      }
    }
    await step((done) => {
      ended.then(done);
      if (!stopped) stream.end();
    });
    yield* output;
  } finally {
    stream.destroy();
  }
}

export const codec: Codec = {
  crc32: (bytes) => crc32(bytes),
  deflateRaw: (bytes, level) => deflateRawSync(bytes, { level, chunkSize: bytes.length + 1024 }),
  // Faster than zlib, and it allocates nothing.
  inflateRaw(bytes, size) {
    const data = inflateSmall(bytes, size);
    if (data) return data;
    throw corrupt("a block does not inflate to its stated length");
  },
  gunzip,
};
