import { WASM_BASE64 } from "./lines_wasm.ts";

/** The exports of `assembly/lines.ts`, where each is described. */
export interface LineKernel {
  memory: WebAssembly.Memory;
  findLineEnds(from: number, to: number, out: number): number;
  sawNulOrCr(): number;
  findLoneCr(from: number, to: number): number;
  findWithin(from: number, to: number, low: number, high: number): number;
  findOutside(from: number, to: number, low: number, high: number): number;
  countWithin(from: number, to: number, low: number, high: number): number;
}

let compiled: WebAssembly.Module | undefined;

/** A kernel with a memory of its own, empty until it is grown. */
export function createLineKernel(): LineKernel {
  compiled ??= new WebAssembly.Module(
    Uint8Array.from(atob(WASM_BASE64), (char) => char.charCodeAt(0)),
  );
  return new WebAssembly.Instance(compiled).exports as unknown as LineKernel;
}

/** Grows the memory to at least `size` bytes, which detaches every view of it. */
export function growMemory(memory: WebAssembly.Memory, size: number): void {
  const missing = size - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / 65536));
}
