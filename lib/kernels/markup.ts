import { kernelMaker } from "./kernel.ts";
import { WASM_BASE64 } from "./markup_wasm.ts";

/** The exports of `assembly/markup.ts`, where each is described. */
export interface MarkupKernel {
  memory: WebAssembly.Memory;
  findByte(from: number, to: number, byte: number): number;
  findMarkup(from: number, to: number, length: number, last: number): number;
  countLines(from: number, to: number): number;
}

export const createMarkupKernel: () => MarkupKernel = kernelMaker(WASM_BASE64);
