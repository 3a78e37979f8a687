import { blockSizeAt, dataSizeBefore } from "./compress/bgzf_block.ts";
import type { Output } from "./output.ts";

/** Passes on whole BGZF blocks, and writes their `.gzi`. Neither appears before both are complete. */
export function recordingGzi(blocks: Output, gzi: Output): Output {
  const numbers: number[] = [];
  let stored = 0, data = 0;
  let sealed: Promise<void> | undefined;
  const sealOnce = async () => {
    await blocks.seal?.();
    const index = new DataView(new ArrayBuffer(8 + 8 * numbers.length));
    [numbers.length / 2, ...numbers].forEach((n, i) => index.setBigUint64(8 * i, BigInt(n), true));
    await gzi.write(new Uint8Array(index.buffer));
    await gzi.seal?.();
  };
  const seal = () => sealed ??= sealOnce();
  return {
    write(bytes) {
      for (let at = 0; at < bytes.length;) {
        const length = blockSizeAt(bytes, at);
        at += length;
        if (length === 0 || at > bytes.length) throw new Error("A write must be of whole blocks");
        const dataSize = dataSizeBefore(bytes, at);
        if (dataSize > 0 && data > 0) numbers.push(stored, data);
        stored += length;
        data += dataSize;
      }
      return blocks.write(bytes);
    },
    seal,
    async finish() {
      await seal();
      await blocks.finish();
      await gzi.finish();
    },
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}
