import { growMemory } from "../kernels/kernel.ts";
import { createKeyKernel, type KeyKernel } from "../kernels/keys.ts";

/** The memory before this address is the kernel's own. */
export const FREE = 16 << 10;
/** The kernel may read and write this far past the end of its data. */
export const SLACK = 64;

/** A kernel for the records of an index, with views of its memory. */
export class KeyMemory {
  readonly kernel: KeyKernel = createKeyKernel();
  bytes: Uint8Array = new Uint8Array(0);
  view!: DataView;

  constructor(size: number = FREE) {
    this.reach(size);
  }

  /** Makes room for data up to `end`, which may replace the views. Unused pages cost nothing. */
  reach(end: number): void {
    if (end + SLACK <= this.bytes.length) return;
    growMemory(this.kernel.memory, end + SLACK);
    this.bytes = new Uint8Array(this.kernel.memory.buffer);
    this.view = new DataView(this.kernel.memory.buffer);
  }
}
