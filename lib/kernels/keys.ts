import { kernelMaker, type Variable } from "./kernel.ts";
import { WASM_BASE64 } from "./keys_wasm.ts";

/** The exports of `assembly/keys.ts`, each of which is described in `assembly/keys/`. */
export interface KeyKernel {
  memory: WebAssembly.Memory;
  widest: Variable;

  addEntries(
    entries: number,
    count: number,
    file: number,
    keys: number,
    tag: number,
    keyOffset: number,
    to: number,
    rows: number,
  ): number;
  farthest: Variable;
  longest: Variable;

  listRecords(records: number, count: number, items: number): void;
  beginSort(items: number, count: number): void;
  sortSome(): number;
  gather(item: number, end: number, to: number, limit: number): number;
  gathered: Variable;

  beginMerge(table: number, runs: number): void;
  merge(to: number, limit: number): number;
  resumeMerge(): void;
  starved: Variable;

  primaryRows(
    records: number,
    end: number,
    to: number,
    limit: number,
    width: number,
    watches: boolean,
  ): number;
  secondaryRows(
    records: number,
    end: number,
    to: number,
    limit: number,
    width: number,
    digits: number,
  ): number;
  numberRows(
    order: number,
    count: number,
    first: number,
    digits: number,
    to: number,
    width: number,
  ): number;
  takeRows(
    rows: number,
    count: number,
    width: number,
    files: number,
    firstFile: number,
    to: number,
  ): number;
  stop: Variable;
  outcome: Variable;
}

export const createKeyKernel: () => KeyKernel = kernelMaker(WASM_BASE64);
