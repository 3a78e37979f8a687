// AssemblyScript. The CRC-32 of gzip.
// WebAssembly has no carry-less product. But x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the
// CRC's polynomial, and so is its 32nd power. A byte can therefore be cancelled by adding it to four
// later ones, 16 bytes at a time, which leaves only the last 1,200 for the tables.
import { CRC_SCRATCH, CRC_TABLES } from "./memory";

const REACH: usize = 4 * 300;
const ROUND: usize = 32 << 10;

function makeTables(): void {
  for (let i: u32 = 0; i < 256; i++) {
    let value = i;
    for (let table: u32 = 0; table < 8; table++) {
      for (let bit = 0; bit < 8; bit++) value = (value >> 1) ^ (value & 1 ? 0xedb88320 : 0);
      store<u32>(CRC_TABLES + 1024 * table + 4 * i, value);
    }
  }
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u32>(CRC_TABLES + 1024 * table + ((byte & 255) << 2));
}

function byTables(at: usize, end: usize, crc: u32): u32 {
  for (; at + 8 <= end; at += 8) {
    const low = load<u32>(at) ^ crc, high = load<u32>(at, 4);
    crc = lookUp(0, high >> 24) ^ lookUp(1, high >> 16) ^ lookUp(2, high >> 8) ^ lookUp(3, high) ^
      (lookUp(4, low >> 24) ^ lookUp(5, low >> 16)) ^ (lookUp(6, low >> 8) ^ lookUp(7, low));
  }
  for (; at < end; at++) crc = lookUp(0, crc ^ load<u8>(at)) ^ (crc >> 8);
  return crc;
}

/** The 16 bytes at `from`, plus what the cancelled bytes add to place `i` of this round. */
function withCarried(from: usize, i: usize): v128 {
  const near = v128.xor(v128.load(i, CRC_SCRATCH + 4 * 155), v128.load(i, CRC_SCRATCH + 4 * 117));
  const far = v128.xor(v128.load(i, CRC_SCRATCH + 4 * 89), v128.load(i, CRC_SCRATCH));
  return v128.xor(v128.xor(v128.load(from + i), far), near);
}

/** Leaves the last `REACH` bytes that it cancelled at the start of the scratch. */
function cancel(from: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    v128.store(i, withCarried(from, i), CRC_SCRATCH + REACH);
  }
  memory.copy(CRC_SCRATCH, CRC_SCRATCH + length, REACH);
}

/** The checksum of some bytes, which follow those whose checksum is `previous`. */
export function crc32(at: usize, length: usize, previous: u32): u32 {
  if (lookUp(0, 1) == 0) makeTables();
  const end = at + length;
  if (length < 2 * REACH) return ~byTables(at, end, ~previous);
  memory.fill(CRC_SCRATCH, 0, REACH);
  store<u32>(CRC_SCRATCH, ~previous);
  for (const last = end - REACH - (length & 15); at < last;) {
    const round = min(ROUND, last - at);
    cancel(at, round);
    at += round;
  }
  const rest = CRC_SCRATCH + 2 * REACH;
  memory.fill(CRC_SCRATCH + REACH, 0, REACH);
  for (let i: usize = 0; i < REACH; i += 16) v128.store(rest + i, withCarried(at, i));
  return ~byTables(at + REACH, end, byTables(rest, rest + REACH, 0));
}
