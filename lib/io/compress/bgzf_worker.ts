import { runtime } from "../../core/runtime/mod.ts";
import { type BlockJob, buffersOf, runBlockJob } from "./bgzf_block.ts";
import { loadCodec } from "./codec.ts";

const scope = runtime.parentPort();

// No job comes until this worker has said that it has room.
scope.onmessage = async (
  { data: { room, depth } }: { data: { room: Int32Array; depth: number } },
) => {
  const codec = await loadCodec();
  scope.onmessage = ({ data }: { data: BlockJob }) => {
    const { input, output } = data;
    scope.postMessage({ input, output, result: runBlockJob(codec, data) }, buffersOf(data));
    Atomics.add(room, 0, 1);
  };
  Atomics.store(room, 0, depth);
};
