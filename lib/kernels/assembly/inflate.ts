// AssemblyScript. After a change, run `deno task kernels`.
// Inflates raw deflate data (RFC 1951) whose length is known. It may read 64 bytes past the input
// and write 512 past the output, and keeps its tables in the first 32 KiB of memory.

const LENGTHS: usize = 0, COUNTS: usize = 512, NEXT_CODES: usize = 576, SORTED: usize = 1024;
const DISTANCE_TABLE: usize = 2048, SYMBOL_TABLE: usize = 12288;
/** Codes up to this long take one lookup. Longer ones go on to a second table. */
const SYMBOL_BITS: u32 = 11, DISTANCE_BITS: u32 = 8, HEADER_BITS: u32 = 7;

// An entry has the bits to consume, extra ones included, in its low byte; the code's own length in
// bits 8 to 11; these flags; and from bit 16 a literal, a base value or a second table's place.
// For literals, of which an entry may have two, bits 8 to 11 count them.
const LITERAL: u32 = 1 << 12, RARE: u32 = 1 << 15, SECOND: u32 = 1 << 14, END: u32 = 1 << 13;
const SYMBOLS = 0, DISTANCES = 1, HEADER = 2;

let input: usize = 0, inputEnd: usize = 0, output: usize = 0;
let held: u64 = 0, heldCount: u32 = 0;

function take(count: u32): u32 {
  if (heldCount < count) {
    held |= load<u64>(min(input, inputEnd)) << u64(heldCount);
    input += (63 - heldCount) >> 3;
    heldCount |= 56;
  }
  const value = u32(held) & ((1 << count) - 1);
  held >>= u64(count);
  heldCount -= count;
  return value;
}

/** An entry without its code's length. One that is `RARE` and nothing else is no symbol. */
function meaning(alphabet: i32, symbol: u32): u32 {
  if (alphabet == HEADER) return symbol << 16;
  if (alphabet == DISTANCES) {
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return symbol < 30 ? (((2 + (symbol & 1)) << extra) + 1) << 16 | extra : RARE;
  }
  if (symbol <= 256) return symbol == 256 ? RARE | END : LITERAL | 1 << 8 | symbol << 16;
  const rank = symbol - 257;
  if (rank < 8) return (rank + 3) << 16;
  if (rank >= 28) return rank == 28 ? 258 << 16 : RARE;
  const extra = (rank >> 2) - 1;
  return (((4 + (rank & 3)) << extra) + 3) << 16 | extra;
}

/** Builds the table for `count` code lengths. False unless they make a code that zlib accepts. */
function build(table: usize, rootBits: u32, alphabet: i32, lengths: usize, count: u32): bool {
  memory.fill(COUNTS, 0, 64);
  for (let i: u32 = 0; i < count; i++) {
    const at = COUNTS + 4 * usize(load<u8>(lengths + i));
    store<u32>(at, load<u32>(at) + 1);
  }
  let unused: i32 = 1, used: u32 = 0, longest: u32 = 0;
  for (let length: u32 = 1; length <= 15; length++) {
    const codes = load<u32>(COUNTS + 4 * length);
    store<u32>(NEXT_CODES + 4 * length, used);
    used += codes;
    if (codes > 0) longest = length;
    if ((unused = 2 * unused - codes) < 0) return false;
  }
  if (unused > 0 && (longest > 1 || alphabet == HEADER)) return false;
  for (let i: u32 = 0; i < count; i++) {
    const length = usize(load<u8>(lengths + i)), rank = load<u32>(NEXT_CODES + 4 * length);
    if (length == 0) continue;
    store<u16>(SORTED + 2 * rank, i);
    store<u32>(NEXT_CODES + 4 * length, rank + 1);
  }

  // Codes are taken in order with their bits reversed, and the table doubles as they get longer.
  const rootSize: u32 = 1 << rootBits, secondBits = longest - rootBits;
  let code: u32 = 0, size: u32 = 2, prefix: u32 = rootSize, second: u32 = 0, free = rootSize;
  store<u64>(table, u64(RARE) << 32 | RARE);
  for (let rank: u32 = 0; rank < used; rank++) {
    const symbol = u32(load<u16>(SORTED + 2 * rank)), length = u32(load<u8>(lengths + symbol));
    for (; size < min<u32>(1 << length, rootSize); size *= 2) {
      memory.copy(table + 4 * size, table, 4 * size);
    }
    const entry = meaning(alphabet, symbol), perBit: u32 = entry & LITERAL ? 1 : 257;
    if (length <= rootBits) store<u32>(table + 4 * code, entry + length * perBit);
    else {
      if ((code & (rootSize - 1)) != prefix) {
        prefix = code & (rootSize - 1);
        second = free;
        free += 1 << secondBits;
        store<u32>(table + 4 * prefix, second << 16 | RARE | SECOND | secondBits << 8 | rootBits);
      }
      const rest = length - rootBits;
      for (let i = code >> rootBits; i < u32(1 << secondBits); i += 1 << rest) {
        store<u32>(table + 4 * (second + i), entry + rest * perBit);
      }
    }
    const carry: u32 = 1 << (31 - clz(code ^ ((1 << length) - 1)));
    code = (code & (carry - 1)) | carry;
  }
  for (; size < rootSize; size *= 2) memory.copy(table + 4 * size, table, 4 * size);
  return true;
}

/** Gives a literal's entry the next literal too, where both codes fit one lookup. */
function pairLiterals(): void {
  for (let i = (1 << SYMBOL_BITS) - 1; i >= 0; i--) {
    const first = load<u32>(i << 2, SYMBOL_TABLE), next = load<u32>(i >> first << 2, SYMBOL_TABLE);
    const both = first + (next & 0xfff) + (next >> 16 << 24);
    const fits = i32((first & next & LITERAL) != 0) & i32((both & 255) <= SYMBOL_BITS);
    store<u32>(i << 2, select<u32>(both, first, fits), SYMBOL_TABLE);
  }
}

function buildBoth(symbols: u32, distances: u32): bool {
  if (!build(SYMBOL_TABLE, SYMBOL_BITS, SYMBOLS, LENGTHS, symbols)) return false;
  pairLiterals();
  return build(DISTANCE_TABLE, DISTANCE_BITS, DISTANCES, LENGTHS + symbols, distances);
}

function useFixedCodes(): bool {
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
  return buildBoth(288, 32);
}

function readCodes(): bool {
  const symbols = take(5) + 257, distances = take(5) + 1, given = take(4) + 4;
  if (symbols > 286 || distances > 30) return false;
  memory.fill(LENGTHS, 0, 19);
  for (let i: u32 = 0; i < given; i++) {
    // The order is 16, 17, 18, 0, and then outwards from 8: 8, 7, 9, 6, ...
    const symbol = i < 3 ? 16 + i : i == 3 ? 0 : i & 1 ? 9 - (i >> 1) : 6 + (i >> 1);
    store<u8>(LENGTHS + symbol, take(3));
  }
  if (!build(DISTANCE_TABLE, HEADER_BITS, HEADER, LENGTHS, 19)) return false;
  for (let i: u32 = 0; i < symbols + distances;) {
    const ahead = take(HEADER_BITS), entry = load<u32>(DISTANCE_TABLE + 4 * ahead);
    const length = entry & 255, symbol = entry >> 16;
    held = held << u64(HEADER_BITS - length) | u64(ahead >> length);
    heldCount += HEADER_BITS - length;
    if (symbol < 16) store<u8>(LENGTHS + i++, symbol);
    else {
      const run = symbol == 16 ? 3 + take(2) : symbol == 17 ? 3 + take(3) : 11 + take(7);
      if (i + run > symbols + distances || (symbol == 16 && i == 0)) return false;
      memory.fill(LENGTHS + i, symbol == 16 ? load<u8>(LENGTHS + i - 1) : 0, run);
      i += run;
    }
  }
  return buildBoth(symbols, distances);
}

function copyStored(end: usize): bool {
  input -= heldCount >> 3;
  held = heldCount = 0;
  if (input + 4 > inputEnd) return false;
  const length = usize(load<u16>(input));
  if ((length ^ load<u16>(input, 2)) != 0xffff) return false;
  if (input + 4 + length > inputEnd || output + length > end) return false;
  memory.copy(output, input + 4, length);
  input += 4 + length;
  output += length;
  return true;
}

/** The hot loop. Only the low 6 bits of `count` mean anything, which saves masking each entry. */
function decodeBlock(start: usize, end: usize): bool {
  const last = inputEnd + 8, mask: u32 = (1 << SYMBOL_BITS) - 1;
  let from = input, to = output, bits = held, count = heldCount;
  bits |= load<u64>(min(from, inputEnd)) << u64(count);
  from += 7 - ((count >> 3) & 7);
  count |= 56;
  let entry = load<u32>((u32(bits) & mask) << 2, SYMBOL_TABLE);
  while (i32(from <= last) & i32(to <= end)) {
    if (entry & LITERAL) {
      store<u16>(to, entry >> 16);
      to += (entry >> 8) & 3;
      bits >>= u64(entry);
      count -= entry;
      entry = load<u32>((u32(bits) & mask) << 2, SYMBOL_TABLE);
      if (entry & LITERAL) {
        store<u16>(to, entry >> 16);
        to += (entry >> 8) & 3;
        bits >>= u64(entry);
        count -= entry;
        entry = load<u32>((u32(bits) & mask) << 2, SYMBOL_TABLE);
        if (entry & LITERAL) {
          store<u16>(to, entry >> 16);
          to += (entry >> 8) & 3;
          bits >>= u64(entry);
          count -= entry;
          entry = load<u32>((u32(bits) & mask) << 2, SYMBOL_TABLE);
          bits |= load<u64>(from) << u64(count);
          from += 7 - ((count >> 3) & 7);
          count |= 56;
          continue;
        }
      }
      bits |= load<u64>(from) << u64(count);
      from += 7 - ((count >> 3) & 7);
      count |= 56;
    }
    if (entry & RARE) {
      bits >>= u64(entry);
      count -= entry;
      if (entry & SECOND) {
        const index = (entry >> 16) + (u32(bits) & ((1 << ((entry >> 8) & 15)) - 1));
        entry = load<u32>(index << 2, SYMBOL_TABLE);
        bits |= load<u64>(from) << u64(count);
        from += 7 - ((count >> 3) & 7);
        count |= 56;
        continue;
      }
      input = from;
      output = to;
      held = bits;
      heldCount = count & 63;
      return (entry & END) != 0 && to <= end;
    }

    // At most 16 bits for the length and 28 for the distance leave 11 for the next lookup.
    const length = (entry >> 16) + ((u32(bits) & ~(-1 << entry)) >> (entry >> 8));
    bits >>= u64(entry);
    count -= entry;
    entry = load<u32>((u32(bits) & ((1 << DISTANCE_BITS) - 1)) << 2, DISTANCE_TABLE);
    if (entry & RARE) {
      if (!(entry & SECOND)) return false;
      bits >>= u64(entry);
      count -= entry;
      const index = (entry >> 16) + (u32(bits) & ((1 << ((entry >> 8) & 15)) - 1));
      entry = load<u32>(index << 2, DISTANCE_TABLE);
      if (entry & RARE) return false;
    }
    const distance = (entry >> 16) + ((u32(bits) & ~(-1 << entry)) >> (entry >> 8));
    bits >>= u64(entry);
    count -= entry;
    entry = load<u32>((u32(bits) & mask) << 2, SYMBOL_TABLE);
    bits |= load<u64>(from) << u64(count);
    from += 7 - ((count >> 3) & 7);
    count |= 56;

    if (usize(distance) > to - start) return false;
    let at = to;
    to += length;
    if (distance >= min<u32>(length, 16)) {
      do v128.store(at, v128.load(at - distance)); while ((at += 16) < to);
    } else {
      // Each step is right as far as the distance, and the next overwrites the rest.
      const pattern = v128.load(at - distance);
      if (distance == 1) {
        const same = i8x16.swizzle(pattern, i8x16.splat(0));
        do v128.store(at, same); while ((at += 16) < to);
      } else do v128.store(at, pattern); while ((at += distance) < to);
    }
  }
  return false;
}

/** The length of the data, or -1 if the input is not one deflate stream of at most `size` bytes. */
export function inflate(from: usize, length: usize, to: usize, size: usize): i32 {
  input = from;
  inputEnd = from + length;
  output = to;
  held = heldCount = 0;
  for (let isLast: u32 = 0; !isLast;) {
    isLast = take(1);
    const kind = take(2);
    const isSound = kind == 0
      ? copyStored(to + size)
      : (kind == 1 ? useFixedCodes() : kind == 2 && readCodes()) && decodeBlock(to, to + size);
    if (!isSound || input - (heldCount >> 3) > inputEnd) return -1;
  }
  return i32(output - to);
}
