import { WASM_BASE64 } from "./inflate_wasm.ts";
import { growMemory, kernelMaker } from "./kernel.ts";

/** The exports of `assembly/inflate.ts`. */
interface InflateKernel {
  memory: WebAssembly.Memory;
  inflate(from: number, length: number, to: number, size: number): number;
}

const INPUT_AT = 1 << 15, OUTPUT_AT = 2 << 16;
const createKernel = kernelMaker<InflateKernel>(WASM_BASE64);
let kernel: InflateKernel | undefined, bytes: Uint8Array;

/**
 * Inflates raw deflate data of up to 64 KiB, before and after. The result lasts until the next
 * call, and is `undefined` if the data are corrupt or give more than `size` bytes.
 */
export function inflateSmall(packed: Uint8Array, size: number): Uint8Array | undefined {
  if (!kernel) {
    growMemory((kernel = createKernel()).memory, 4 << 16);
    bytes = new Uint8Array(kernel.memory.buffer);
  }
  bytes.set(packed, INPUT_AT);
  const length = kernel.inflate(INPUT_AT, packed.length, OUTPUT_AT, size);
  return length < 0 ? undefined : bytes.subarray(OUTPUT_AT, OUTPUT_AT + length);
}
