import { type BlockJob, runBlockJob } from "./bgzf_block.ts";
import { loadCodec } from "./codec.ts";

const scope = globalThis as unknown as Pick<Worker, "onmessage" | "postMessage">;

scope.onmessage = async ({ data }: MessageEvent<BlockJob>) => {
  const result = runBlockJob(await loadCodec(), data);
  // zlib hands out small results as parts of a buffer that it goes on using.
  const ownsBuffer = "bytes" in result && result.bytes.length === result.bytes.buffer.byteLength;
  scope.postMessage(result, ownsBuffer ? [result.bytes.buffer] : []);
};
