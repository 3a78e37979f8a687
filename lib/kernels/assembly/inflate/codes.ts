// AssemblyScript. The Huffman codes of a deflate block (RFC 1951).
import {
  bitsAt,
  COUNTS,
  DISTANCE_CODE,
  DISTANCE_COUNT,
  HEADER_LENGTHS,
  LENGTHS,
  SYMBOL_CODE,
  SYMBOL_COUNT,
} from "./memory";

// A code is kept in canonical form. Taken as numbers of 15 bits, the words of each length lie below
// its limit, and from its base on they count through the entries.
const LIMITS: usize = 0, BASES: usize = 32;
export const USED: usize = 64, ENTRIES: usize = 68;

// An entry has the bits to consume, extra ones included, in its low byte; the word's own length in
// the next; one of these kinds or none; and from bit 16 a literal or the least length or distance.
export const LITERAL: u32 = 1 << 12, END: u32 = 1 << 13, UNUSED: u32 = 1 << 14;
const SYMBOLS = 0, DISTANCES = 1, HEADER = 2;

export function wordLength(entry: u32): u32 {
  return (entry >> 8) & 15;
}

/** The length or distance that an entry stands for, given the bits from its word on. */
export function valueOf(entry: u32, bits: u32): u32 {
  return (entry >> 16) + ((bits & ~(-1 << entry)) >> wordLength(entry));
}

/** The low 15 bits, backwards. Deflate packs a word with its first bit lowest. */
export function reversed(bits: u32): u32 {
  bits = (bits & 0x5555) << 1 | (bits >> 1) & 0x5555;
  bits = (bits & 0x3333) << 2 | (bits >> 2) & 0x3333;
  bits = (bits & 0x0f0f) << 4 | (bits >> 4) & 0x0f0f;
  return ((bits & 255) << 8 | bits >> 8) >> 1;
}

/** The entry of the word that the bits begin with. */
export function entryOf(code: usize, bits: u32): u32 {
  const word = reversed(bits), words = i16x8.splat(i16(word));
  const shorter = i16x8.ge_u(words, v128.load(code + LIMITS));
  const longer = i16x8.ge_u(words, v128.load(code + LIMITS + 16));
  const length = u32(popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(shorter, longer))));
  if (length > 15) return UNUSED | 1;
  const rank = ((word >> (15 - length)) + u32(load<u16>(code + BASES + 2 * length))) & 0xffff;
  return load<u32>(code + ENTRIES + 4 * rank);
}

/** An entry without its word's length. */
function meaning(alphabet: i32, symbol: u32): u32 {
  if (alphabet == HEADER) return symbol << 16;
  if (alphabet == DISTANCES) {
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return symbol < 30 ? (((2 + (symbol & 1)) << extra) + 1) << 16 | extra : UNUSED;
  }
  if (symbol <= 256) return symbol == 256 ? END : LITERAL | symbol << 16;
  const rank = symbol - 257;
  if (rank < 8) return (rank + 3) << 16;
  if (rank >= 28) return rank == 28 ? 258 << 16 : UNUSED;
  const extra = (rank >> 2) - 1;
  return (((4 + (rank & 3)) << extra) + 3) << 16 | extra;
}

/** Makes the code for `count` word lengths. False unless zlib accepts them. */
function build(code: usize, alphabet: i32, lengths: usize, count: u32): bool {
  for (let at: usize = 0; at < 64; at += 16) v128.store(COUNTS + at, i8x16.splat(0));
  for (let i: u32 = 0; i < count; i++) {
    const at: usize = 4 * usize(load<u8>(lengths + i) & 15);
    if (at > 0) store<u32>(at, load<u32>(at, COUNTS) + 1, COUNTS);
  }
  let word: u32 = 0, used: u32 = 0, longest: u32 = 0;
  for (let length: u32 = 1; length <= 15; length++) {
    const words = load<u32>(COUNTS + 4 * length);
    // From here on, the count is the rank that the next word of this length gets.
    store<u32>(COUNTS + 4 * length, used);
    store<u16>(code + BASES + 2 * length, used - 2 * word);
    word = 2 * word + words;
    if (word > u32(1) << length) return false;
    store<u16>(code + LIMITS + 2 * length, word << (15 - length));
    used += words;
    if (words > 0) longest = length;
  }
  if (word < 1 << 15 && (longest > 1 || alphabet == HEADER)) return false;
  store<u32>(code + USED, used);
  for (let i: u32 = 0; i < count; i++) {
    const length = u32(load<u8>(lengths + i) & 15);
    if (length == 0) continue;
    const rank = load<u32>(4 * length, COUNTS);
    store<u32>(code + ENTRIES + 4 * rank, meaning(alphabet, i) + (length << 8 | length));
    store<u32>(4 * length, rank + 1, COUNTS);
  }
  return true;
}

/** Makes both codes from the state's word lengths. False if those make none. */
export function buildCodes(): bool {
  const symbols = u32(load<u16>(SYMBOL_COUNT)), distances = u32(load<u8>(DISTANCE_COUNT));
  // The state may have come from a damaged index.
  if (symbols > 288 || distances > 32) return false;
  return build(SYMBOL_CODE, SYMBOLS, LENGTHS, symbols) &&
    build(DISTANCE_CODE, DISTANCES, LENGTHS + symbols, distances);
}

export function useFixedLengths(): void {
  store<u16>(SYMBOL_COUNT, 288);
  store<u8>(DISTANCE_COUNT, 32);
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
}

/** How far `readLengths` came, even if it failed. That is under 600 bytes. */
export let lengthsEnd: u32 = 0;

function take(count: u32): u32 {
  const value = u32(bitsAt(lengthsEnd)) & ((1 << count) - 1);
  lengthsEnd += count;
  return value;
}

/** Reads a dynamic block's code lengths into the state. False if they break the rules. */
export function readLengths(position: u32): bool {
  lengthsEnd = position;
  const symbols = take(5) + 257, distances = take(5) + 1, given = take(4) + 4;
  if (symbols > 286 || distances > 30) return false;
  store<u16>(SYMBOL_COUNT, symbols);
  store<u8>(DISTANCE_COUNT, distances);
  memory.fill(HEADER_LENGTHS, 0, 19);
  for (let i: u32 = 0; i < given; i++) {
    // The order is 16, 17, 18, 0, and then outwards from 8: 8, 7, 9, 6, ...
    const symbol = i < 3 ? 16 + i : i == 3 ? 0 : i & 1 ? 9 - (i >> 1) : 6 + (i >> 1);
    store<u8>(HEADER_LENGTHS + symbol, take(3));
  }
  if (!build(DISTANCE_CODE, HEADER, HEADER_LENGTHS, 19)) return false;
  for (let i: u32 = 0; i < symbols + distances;) {
    const entry = entryOf(DISTANCE_CODE, u32(bitsAt(lengthsEnd))), symbol = entry >> 16;
    lengthsEnd += entry & 255;
    if (symbol < 16) store<u8>(LENGTHS + i++, symbol);
    else {
      const run = symbol == 16 ? 3 + take(2) : symbol == 17 ? 3 + take(3) : 11 + take(7);
      if (i + run > symbols + distances || (symbol == 16 && i == 0)) return false;
      memory.fill(LENGTHS + i, symbol == 16 ? load<u8>(LENGTHS + i - 1) : 0, run);
      i += run;
    }
  }
  // A block without a code for its end could never finish.
  return load<u8>(LENGTHS + 256) != 0;
}
