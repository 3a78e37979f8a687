import { type BlockJob, runBlockJob } from "./bgzf_block.ts";
import { loadCodec } from "./codec.ts";

const scope = globalThis as unknown as Pick<Worker, "onmessage" | "postMessage">;

// No job comes until this worker has said that it has room.
scope.onmessage = async (
  { data: { room, depth } }: MessageEvent<{ room: Int32Array; depth: number }>,
) => {
  const codec = await loadCodec();
  scope.onmessage = ({ data }: MessageEvent<BlockJob>) => {
    scope.postMessage(runBlockJob(codec, data));
    Atomics.add(room, 0, 1);
  };
  Atomics.store(room, 0, depth);
};
