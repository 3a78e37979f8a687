// AssemblyScript. Decodes the symbols of a block.
import { END, entryOf, LITERAL, UNUSED, valueOf } from "./codes";
import { bitsAt, DISTANCE_CODE, FAR_TABLE, STEP_TABLE, SYMBOL_CODE } from "./memory";
import {
  COUNT_SHIFT,
  FAR_BITS,
  LENGTH_SHIFT,
  LITERALS_SHIFT,
  NO_MATCH,
  NO_STEP,
  STEP_BITS,
} from "./steps";

/** The most bytes that a step gives. */
const LARGEST_STEP: u32 = 256;
const STEP_MASK: u32 = (4 << STEP_BITS) - 4, FAR_MASK: u32 = (4 << FAR_BITS) - 4;

export const BLOCK_ENDED = 0, OUT_OF_INPUT = 1, OUT_OF_ROOM = 2, BAD_SYMBOL = 3;
const GO_ON = 4;

/** Where `decode` stopped. */
export let inputAt: u32 = 0, outputAt: usize = 0;

function literalsIn(step: u32): u32 {
  return (step >> COUNT_SHIFT) & 3;
}

function lengthIn(step: u32): u32 {
  return (step >> LENGTH_SHIFT) & 255;
}

/** May write 15 bytes too many. */
function copyMatch(at: usize, length: u32, distance: u32): void {
  const end = at + length;
  if (distance >= min<u32>(length, 16)) {
    do {
      v128.store(at, v128.load(at - distance));
      at += 16;
    } while (at < end);
  } else {
    // Each store is right as far as the distance, and the next overwrites the rest.
    const pattern = v128.load(at - distance);
    if (distance == 1) {
      const same = i8x16.swizzle(pattern, i8x16.splat(0));
      for (; at < end; at += 16) v128.store(at, same);
    } else for (; at < end; at += distance) v128.store(at, pattern);
  }
}

/**
 * The hot loop, exported so that it stays a function of its own. Takes steps as far as `lastInput` and `lastOutput`, and stops before one
 * that the tables cannot take. Deno checks the bounds of every load, so fields are cut from one
 * entry and not loaded singly. The input is taken two bits early, which makes an index an address.
 */
export function takeSteps(lastInput: u32, lastOutput: usize, windowStart: usize): void {
  let position = inputAt - 2, to = outputAt;
  while (to < lastOutput) {
    // A short step gives under 16 bytes for each of its bits, so one test keeps it within both limits.
    const last = min<u32>(lastInput, position + (u32(lastOutput - to) >> 4));
    let step = load<u32>(u32(bitsAt(position)) & STEP_MASK, STEP_TABLE);
    let distance: u32 = 0, after: u32 = 0;
    // Long and overlapping matches leave this loop, which then has registers enough.
    for (;;) {
      const stepBits = step & 15, bits = bitsAt(position) >> u64(stepBits);
      const far = load<u32>(u32(bits) & FAR_MASK | step & NO_MATCH, FAR_TABLE), farBits = far & 63;
      const rest = bits >> u64(farBits), next = load<u32>(u32(rest) & STEP_MASK, STEP_TABLE);
      after = position + stepBits + farBits;
      distance = (u32(bits - ((rest & ~3) << u64(farBits))) >> (far >> 8)) + (far >> 16);
      store<u16>(to, step >> LITERALS_SHIFT);
      const at = to + literalsIn(step), from = at - distance;
      if (from < windowStart) break;
      v128.store(at, v128.load(from));
      const length = lengthIn(step);
      if (length > 16) break;
      if (length > distance) break;
      if (after >= last) break;
      to = at + length;
      position = after;
      step = next;
    }
    const at = to + literalsIn(step), length = lengthIn(step);
    if (length == NO_STEP || distance == 0 || at < windowStart + distance) break;
    if (after >= lastInput || at >= lastOutput) break;
    copyMatch(at, length, distance);
    to = at + length;
    position = after;
  }
  inputAt = position + 2;
  outputAt = to;
}

/** Decodes any one symbol, if all of it is in the input. */
function takeSymbol(inputEnd: u32, windowStart: usize): i32 {
  const bits = bitsAt(inputAt), entry = entryOf(SYMBOL_CODE, u32(bits));
  let position = inputAt + (entry & 255);
  if (position > inputEnd) return OUT_OF_INPUT;
  if (entry & UNUSED) return BAD_SYMBOL;
  if (entry & LITERAL) store<u8>(outputAt++, entry >> 16);
  else if (!(entry & END)) {
    const farBits = u32(bits >> u64(entry)), far = entryOf(DISTANCE_CODE, farBits);
    position += far & 255;
    if (position > inputEnd) return OUT_OF_INPUT;
    const length = valueOf(entry, u32(bits)), distance = valueOf(far, farBits);
    if (far & UNUSED || outputAt - distance < windowStart) return BAD_SYMBOL;
    copyMatch(outputAt, length, distance);
    outputAt += length;
  }
  inputAt = position;
  return entry & END ? BLOCK_ENDED : GO_ON;
}

/**
 * Decodes until the block or the input ends, or the output reaches `limit`, which it may pass by 258
 * bytes. Matches may reach back as far as `windowStart`.
 */
export function decode(from: u32, inputEnd: u32, to: usize, limit: usize, windowStart: usize): i32 {
  inputAt = from;
  outputAt = to;
  while (outputAt < limit) {
    takeSteps(inputEnd - 2, limit - LARGEST_STEP, windowStart);
    const outcome = takeSymbol(inputEnd, windowStart);
    if (outcome != GO_ON) return outcome;
  }
  return OUT_OF_ROOM;
}
