import { WASM_BASE64 } from "./convert_wasm.ts";
import { kernelMaker } from "./kernel.ts";

/** The exports of `assembly/convert.ts`, where each is described. */
export interface ConvertKernel {
  memory: WebAssembly.Memory;
  writeReads(
    from: number,
    to: number,
    isEnd: boolean,
    lineWidth: number,
    spare: number,
    out: number,
  ): number;
  fault(): number;
  faulty(): number;
  leftOut(): number;
  heldEnd(): number;
}

export const FAULTS: readonly string[] = [
  "",
  "its name is not one word",
  "it has a quality score that no printable character stands for",
  "it has a malformed tag",
];

export const createConvertKernel: () => ConvertKernel = kernelMaker(WASM_BASE64);
