// AssemblyScript. The tables of the hot loop.
//
// In sequence data literals and matches alternate at random, so a loop that asks which is next
// spends most of its time on mispredicted branches. Ours does not ask. Each step stores some
// literals, perhaps none, and copies a match, perhaps an empty one.
import { END, ENTRIES, LITERAL, reversed, UNUSED, USED, wordLength } from "./codes";
import {
  DISTANCE_CODE,
  FAR_TABLE,
  LIST_SIZES,
  STEP_LISTS,
  STEP_TABLE,
  SYMBOL_CODE,
} from "./memory";

/** This many bits of the input choose a step, and after its own, this many a distance. */
export const STEP_BITS: u32 = 12, FAR_BITS: u32 = 9;

// A step has in its low 4 bits how many it consumes, and then these fields.
export const LENGTH_SHIFT: u32 = 4, COUNT_SHIFT: u32 = 14, LITERALS_SHIFT: u32 = 16;
/** Set in a step without a match. It leads to a table of stand-in distances. */
export const NO_MATCH: u32 = 1 << 12;
/** As a match's length, it marks a step that the tables cannot take. */
export const NO_STEP: u32 = 255;

/** The distance of an empty match: far enough back that the bytes there have long been stored. */
const NO_DISTANCE: u32 = 200;

/**
 * The steps that consume `bits` bits, each with those bits above it, and single literals first.
 * LIST_SIZES has two numbers for each list: its bytes, and those of its single literals.
 */
function listOf(bits: u32): usize {
  return STEP_LISTS + (8 << bits);
}

function append(bits: u32, pattern: u32, step: u32): void {
  const size = load<u32>(8 * bits, LIST_SIZES);
  store<u64>(listOf(bits) + size, u64(pattern) << 32 | u64(step));
  store<u32>(8 * bits, size + 8, LIST_SIZES);
}

/** Lists the literals, or else the lengths, as steps of one symbol. */
function listSymbols(kind: u32): void {
  let word: u32 = 0;
  const end: u32 = 4 * load<u32>(SYMBOL_CODE + USED);
  for (let at: u32 = 0; at < end; at += 4) {
    const entry = load<u32>(at, SYMBOL_CODE + ENTRIES), length = wordLength(entry);
    if (length > STEP_BITS) break;
    const bits = entry & 255, value = entry >> 16, pattern = reversed(word);
    word += 1 << (15 - length);
    if ((entry & (LITERAL | END | UNUSED)) != kind || bits > STEP_BITS) continue;
    if (kind == LITERAL) {
      append(bits, pattern, NO_MATCH | value << LITERALS_SHIFT | 1 << COUNT_SHIFT | bits);
      continue;
    }
    for (let extra: u32 = 0; extra >> (bits - length) == 0 && value + extra < NO_STEP; extra++) {
      append(bits, pattern | extra << length, (value + extra) << LENGTH_SHIFT | bits);
    }
  }
}

/** Lists the steps of `bits` bits that are a literal and then a shorter step with room for it. */
function listJoined(bits: u32): void {
  let to = listOf(bits) + load<u32>(8 * bits, LIST_SIZES);
  for (let firstBits: u32 = 1; firstBits < bits; firstBits++) {
    const literals = listOf(firstBits),
      literalsEnd = literals + load<u32>(8 * firstBits, LIST_SIZES + 4);
    if (literalsEnd == literals) continue;
    const rests = listOf(bits - firstBits);
    const restsEnd = rests + load<u32>(8 * (bits - firstBits), LIST_SIZES);
    for (let at = rests; at < restsEnd; at += 8) {
      const rest = load<u64>(at), step = u32(rest);
      if (step & 2 << COUNT_SHIFT) continue;
      const literal = step & 255 << LITERALS_SHIFT;
      // Whether there is a match is for the rest to say, so the first step's mark is taken off.
      const moved = ((rest >> 32) << u64(32 + firstBits)) + u64(step + 255 * literal) -
        u64(NO_MATCH);
      for (let first = literals; first < literalsEnd; first += 8) {
        store<u64>(to, moved + load<u64>(first));
        to += 8;
      }
    }
  }
  store<u32>(8 * bits, to - listOf(bits), LIST_SIZES);
}

/** Repeats a table of `size` bytes, for one more bit of the input. */
function double(table: usize, size: u32): void {
  if (size >= 512) memory.copy(table + size, table, size);
  else {for (let at: u32 = 0; at < size; at += 16) {
      v128.store(table + size + at, v128.load(table + at));
    }}
}

/**
 * An entry is that of the distance's code, with 2 added to the word's length for the hot loop's two
 * early bits. A longer word gets the distance 0, which no match can have.
 */
function buildDistances(): void {
  let word: u32 = 0, at: u32 = 0;
  const end: u32 = 4 * load<u32>(DISTANCE_CODE + USED);
  store<u32>(FAR_TABLE, 2 << 8);
  for (let length: u32 = 1; length <= FAR_BITS; length++) {
    double(FAR_TABLE, 2 << length);
    for (; at < end && wordLength(load<u32>(at, DISTANCE_CODE + ENTRIES)) == length; at += 4) {
      const entry = load<u32>(at, DISTANCE_CODE + ENTRIES);
      if (!(entry & UNUSED)) store<u32>(4 * reversed(word), entry + (2 << 8), FAR_TABLE);
      word += 1 << (15 - length);
    }
  }
  for (let at: u32 = 0; at < 4 << FAR_BITS; at += 16) {
    v128.store(FAR_TABLE + NO_MATCH + at, i32x4.splat(NO_DISTANCE << 16));
  }
}

/** Makes the tables from the block's codes. */
export function buildSteps(): void {
  for (let bits: u32 = 1; bits <= STEP_BITS; bits++) store<u32>(8 * bits, 0, LIST_SIZES);
  listSymbols(LITERAL);
  for (let bits: u32 = 1; bits <= STEP_BITS; bits++) {
    store<u32>(8 * bits, load<u32>(8 * bits, LIST_SIZES), LIST_SIZES + 4);
  }
  listSymbols(0);
  // A step that decodes more takes the place of the one that it begins with.
  store<u32>(STEP_TABLE, NO_STEP << LENGTH_SHIFT | NO_MATCH);
  for (let bits: u32 = 1; bits <= STEP_BITS; bits++) {
    listJoined(bits);
    double(STEP_TABLE, 2 << bits);
    const end = listOf(bits) + load<u32>(8 * bits, LIST_SIZES);
    for (let at = listOf(bits); at < end; at += 8) {
      const listed = load<u64>(at);
      store<u32>(4 * u32(listed >> 32), u32(listed), STEP_TABLE);
    }
  }
  buildDistances();
}
