import { kernelMaker } from "./kernel.ts";
import { WASM_BASE64 } from "./residues_wasm.ts";

/** The exports of `assembly/residues.ts`, where each is described. */
export interface ResidueKernel {
  memory: WebAssembly.Memory;
  unwrap(
    from: number,
    count: number,
    column: number,
    width: number,
    stride: number,
    to: number,
    forbidden: number,
  ): number;
  translate(at: number, count: number, table: number, toUpper: number): void;
  reverse(from: number, count: number, to: number): void;
  wrap(from: number, count: number, column: number, width: number, to: number): void;
}

export const createResidueKernel: () => ResidueKernel = kernelMaker(WASM_BASE64);

/** A table for `translate` that turns each letter of `from` into that of `to`, and keeps the rest. */
export function letterTable(from: string, to: string): Uint8Array {
  const table = new Uint8Array(32).map((_, place) => place);
  for (let i = 0; i < from.length; i++) table[from.charCodeAt(i) & 31] = to.charCodeAt(i) & 31;
  return table;
}
