import { WASM_BASE64 } from "./inflate_wasm.ts";
import { compileKernel, growMemory } from "./kernel.ts";

/** The exports of `assembly/inflate.ts`, where each is described. */
export interface InflateKernel {
  memory: WebAssembly.Memory;
  STATE: { value: number };
  OUTPUT: { value: number };
  taken: { value: number };
  given: { value: number };
  inflate(from: number, length: number, room: number): number;
  crc32(at: number, length: number, previous: number): number;
}

/** All that inflating needs to go on, the last 32 KiB of data included. Zeros begin a file. */
export const STATE_SIZE = 512 + (32 << 10);
/** A call may give this many bytes more than its room. */
export const OVERSHOOT = 258;
/** A call that needs more input leaves fewer bytes than this untaken. */
export const MOST_LEFT_OVER = 1024;

/** How a call can end. */
export const NEEDS_INPUT = 0,
  NEEDS_ROOM = 1,
  BAD_HEADER = 2,
  BAD_BLOCK = 3,
  BAD_SUM = 4,
  BAD_END = 5;

export interface Inflated {
  outcome: number;
  /** How many bytes of the input were used. */
  taken: number;
  /** In the kernel's memory, until its next call. */
  data: Uint8Array;
  /** Whether the file may end here. */
  isBetweenMembers: boolean;
  /** The CRC-32 of the input up to where it was taken, if that of the input before was given. */
  checksum?: number;
}

/**
 * Inflates gzip until the input ends or about `room` bytes have come. It goes on from `state`, and
 * updates it; without one, the input begins with a member.
 *
 * Workers run this function's text, so it may use nothing from outside itself.
 */
export function inflateWith(
  kernel: InflateKernel,
  input: Uint8Array,
  room: number,
  state?: Uint8Array,
  checksum?: number,
): Inflated {
  const margin = 1024, stateAt = kernel.STATE.value, outputAt = kernel.OUTPUT.value;
  const inputAt = outputAt + room + margin;
  const missing = inputAt + input.length + margin - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / 65536));
  const memory = new Uint8Array(kernel.memory.buffer);
  if (state) memory.set(state, stateAt);
  else memory.fill(0, stateAt, stateAt + 32);
  memory.set(input, inputAt);
  const outcome = kernel.inflate(inputAt, input.length, room);
  state?.set(memory.subarray(stateAt, outputAt));
  const data = memory.subarray(outputAt, outputAt + kernel.given.value);
  const taken = kernel.taken.value;
  if (checksum !== undefined) checksum = kernel.crc32(inputAt, taken, checksum) >>> 0;
  // The state begins with its phase, and the first two phases lie between members.
  return { outcome, taken, data, checksum, isBetweenMembers: memory[stateAt] <= 1 };
}

let compiled: WebAssembly.Module | undefined, shared: InflateKernel | undefined;

/** Workers are sent this, so that they share its machine code. */
export function inflateModule(): WebAssembly.Module {
  return compiled ??= compileKernel(WASM_BASE64);
}

function newKernel(): InflateKernel {
  return new WebAssembly.Instance(inflateModule()).exports as unknown as InflateKernel;
}

/** {@link inflateWith} this thread's kernel. */
export function inflate(
  input: Uint8Array,
  room: number,
  state?: Uint8Array,
  checksum?: number,
): Inflated {
  shared ??= newKernel();
  return inflateWith(shared, input, room, state, checksum);
}

const SUMMED_AT_ONCE = 1 << 16;
/** A kernel of its own, so that a checksum does not overwrite what was just inflated. */
let summing: { kernel: InflateKernel; room: Uint8Array } | undefined;

/** The CRC-32 of some bytes, which follow those whose checksum is `previous`. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  if (!summing) {
    const kernel = newKernel(), at = kernel.OUTPUT.value;
    growMemory(kernel.memory, at + SUMMED_AT_ONCE);
    summing = { kernel, room: new Uint8Array(kernel.memory.buffer, at, SUMMED_AT_ONCE) };
  }
  const { kernel, room } = summing;
  let checksum = previous;
  for (let at = 0; at < bytes.length; at += SUMMED_AT_ONCE) {
    const part = bytes.subarray(at, at + SUMMED_AT_ONCE);
    room.set(part);
    checksum = kernel.crc32(room.byteOffset, part.length, checksum);
  }
  return checksum >>> 0;
}
