// AssemblyScript. After a change, run `deno task kernels`.
// Inflates gzip (RFC 1952), any number of members, and checks their lengths and checksums. A call
// stops when the input or the room runs out, and the next goes on from the state in memory.ts.
// Memory: at least 4 pages.
import { buildCodes, lengthsEnd, readLengths, useFixedLengths } from "./inflate/codes";
import { crc32 } from "./inflate/crc32";
import {
  bitsAt,
  CHECKSUM,
  FLAGS,
  IS_LAST_BLOCK,
  LEFT,
  MEMBER_SIZE,
  OUTPUT,
  PHASE,
  SPLIT_BYTE,
  STATE,
  USED_BITS,
  WINDOW_SIZE,
  WINDOW_USED,
} from "./inflate/memory";
import { buildSteps } from "./inflate/steps";
import {
  BLOCK_ENDED,
  decode,
  inputAt,
  OUT_OF_INPUT,
  OUT_OF_ROOM,
  outputAt,
} from "./inflate/decode";

export { takeSteps } from "./inflate/decode";
export { crc32, OUTPUT, STATE };

// What comes next in the input. A state of all zeros is therefore the start of a file.
const MEMBER = 0, PADDING = 1, HEADER_FIELDS = 2, EXTRA_FIELD = 3, BLOCK = 4, STORED = 5, CODED = 6;
const TRAILER = 7;
// The flags of a member's header, each cleared when its field has been read.
const HAS_CHECKSUM = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16, RESERVED = 0xe0;
// How a call ends, as in ../inflate.ts.
const NEEDS_INPUT = 0, NEEDS_ROOM = 1, BAD_HEADER = 2, BAD_BLOCK = 3, BAD_CHECKSUM = 4, BAD_END = 5;
const GO_ON = 6;

let position: u32 = 0, inputEnd: u32 = 0, output: usize = 0, limit: usize = 0;
/** Where the member's data begin, or the window does; and how far the state's checksum has come. */
let windowStart: usize = 0, summed: usize = 0;

function bytesLeft(): u32 {
  return (inputEnd - position) >> 3;
}

function enter(phase: i32): i32 {
  store<u8>(PHASE, phase);
  return GO_ON;
}

/** Until the data begin, the state's checksum is that of the header. */
function passHeaderBytes(count: u32): void {
  if (load<u8>(FLAGS) & HAS_CHECKSUM) {
    store<u32>(CHECKSUM, crc32(position >> 3, count, load<u32>(CHECKSUM)));
  }
  position += 8 * count;
}

function beginMember(): i32 {
  const at = position >> 3, left = bytesLeft();
  if (left == 0) return NEEDS_INPUT;
  if (load<u8>(at) == 0) return enter(PADDING);
  if (load<u8>(at) != 31 || (left > 1 && load<u8>(at, 1) != 139)) return BAD_END;
  if (left < 10) return NEEDS_INPUT;
  if (load<u8>(at, 2) != 8 || load<u8>(at, 3) & RESERVED) return BAD_HEADER;
  store<u8>(FLAGS, load<u8>(at, 3));
  passHeaderBytes(10);
  return enter(HEADER_FIELDS);
}

/** Tapes and some downloads fill a file up with zeros, which nothing may follow. */
function skipPadding(): i32 {
  for (; position < inputEnd; position += 8) if (load<u8>(position >> 3) != 0) return BAD_END;
  return NEEDS_INPUT;
}

function readHeaderField(): i32 {
  const flags = load<u8>(FLAGS), at = position >> 3, left = bytesLeft();
  if (flags & HAS_EXTRA) {
    if (left < 2) return NEEDS_INPUT;
    store<u16>(LEFT, load<u16>(at));
    store<u8>(FLAGS, flags & ~HAS_EXTRA);
    passHeaderBytes(2);
    return enter(EXTRA_FIELD);
  }
  if (flags & (HAS_NAME | HAS_COMMENT)) {
    let length: u32 = 0;
    while (length < left && load<u8>(at + length) != 0) length++;
    passHeaderBytes(min(length + 1, left));
    if (length == left) return NEEDS_INPUT;
    store<u8>(FLAGS, flags & ~(flags & HAS_NAME ? HAS_NAME : HAS_COMMENT));
    return GO_ON;
  }
  if (flags & HAS_CHECKSUM) {
    if (left < 2) return NEEDS_INPUT;
    if (load<u16>(at) != load<u16>(CHECKSUM)) return BAD_HEADER;
    position += 16;
  }
  store<u32>(CHECKSUM, 0);
  return enter(BLOCK);
}

function skipExtraField(): i32 {
  const wanted = u32(load<u16>(LEFT)), count = min(wanted, bytesLeft());
  passHeaderBytes(count);
  store<u16>(LEFT, wanted - count);
  return count < wanted ? NEEDS_INPUT : enter(HEADER_FIELDS);
}

function prepareCodes(): i32 {
  if (!buildCodes()) return BAD_BLOCK;
  buildSteps();
  return enter(CODED);
}

/** Takes a block's header whole or not at all. */
function beginBlock(): i32 {
  if (position + 3 > inputEnd) return NEEDS_INPUT;
  const bits = u32(bitsAt(position)), kind = (bits >> 1) & 3;
  store<u8>(IS_LAST_BLOCK, bits & 1);
  if (kind == 0) {
    const at = (position + 10) >> 3;
    if (at + 4 > inputEnd >> 3) return NEEDS_INPUT;
    if ((load<u16>(at) ^ load<u16>(at, 2)) != 0xffff) return BAD_BLOCK;
    store<u16>(LEFT, load<u16>(at));
    position = 8 * (at + 4);
    return enter(STORED);
  }
  if (kind == 1) {
    // Every BGZF file ends with an empty block, and a flush may write one. It needs no tables.
    if (position + 10 <= inputEnd && ((bits >> 3) & 127) == 0) {
      position += 10;
      return endBlock();
    }
    useFixedLengths();
    position += 3;
    return prepareCodes();
  }
  if (kind == 3) return BAD_BLOCK;
  const isSound = readLengths(position + 3);
  if (lengthsEnd > inputEnd) return NEEDS_INPUT;
  position = lengthsEnd;
  return isSound ? prepareCodes() : BAD_BLOCK;
}

function endBlock(): i32 {
  if (!load<u8>(IS_LAST_BLOCK)) return enter(BLOCK);
  position = (position + 7) & ~7;
  return enter(TRAILER);
}

function copyStored(): i32 {
  const wanted = u32(load<u16>(LEFT)), room = output < limit ? u32(limit - output) : 0;
  const count = min(wanted, min(bytesLeft(), room));
  memory.copy(output, position >> 3, count);
  output += count;
  position += 8 * count;
  store<u16>(LEFT, wanted - count);
  if (count == wanted) return endBlock();
  return count == room ? NEEDS_ROOM : NEEDS_INPUT;
}

function decodeCoded(): i32 {
  const outcome = decode(position, inputEnd, output, limit, windowStart);
  position = inputAt;
  output = outputAt;
  // While the data are still in the cache.
  if (output - summed >= 128 << 10) sumOutput();
  if (outcome == BLOCK_ENDED) return endBlock();
  return outcome == OUT_OF_INPUT ? NEEDS_INPUT : outcome == OUT_OF_ROOM ? NEEDS_ROOM : BAD_BLOCK;
}

function sumOutput(): void {
  store<u32>(CHECKSUM, crc32(summed, output - summed, load<u32>(CHECKSUM)));
  store<u32>(MEMBER_SIZE, load<u32>(MEMBER_SIZE) + u32(output - summed));
  summed = output;
}

function endMember(): i32 {
  if (bytesLeft() < 8) return NEEDS_INPUT;
  sumOutput();
  if (load<u64>(position >> 3) != load<u64>(CHECKSUM)) return BAD_CHECKSUM;
  store<u64>(CHECKSUM, 0);
  position += 64;
  windowStart = output;
  return enter(MEMBER);
}

function advance(): i32 {
  switch (i32(load<u8>(PHASE))) {
    case MEMBER:
      return beginMember();
    case PADDING:
      return skipPadding();
    case HEADER_FIELDS:
      return readHeaderField();
    case EXTRA_FIELD:
      return skipExtraField();
    case BLOCK:
      return beginBlock();
    case STORED:
      return copyStored();
    case CODED:
      return decodeCoded();
    default:
      return endMember();
  }
}

/** How many bytes the last call took of the input, and how many it gave. */
export let taken: u32 = 0, given: u32 = 0;

/**
 * Inflates to `OUTPUT` until about `room` bytes are there; it may write 512 more. It may also change
 * the byte before the input, and read 1 KiB past its end.
 */
export function inflate(from: usize, length: usize, room: usize): i32 {
  const usedBits = u32(load<u8>(USED_BITS)) & 7;
  if (usedBits > 0) store<u8>(from - 1, load<u8>(SPLIT_BYTE));
  position = 8 * u32(from) - ((8 - usedBits) & 7);
  inputEnd = 8 * u32(from + length);
  output = OUTPUT;
  summed = OUTPUT;
  limit = OUTPUT + room;
  windowStart = OUTPUT - min<usize>(load<u16>(WINDOW_USED), WINDOW_SIZE);
  let outcome = load<u8>(PHASE) == CODED ? prepareCodes() : GO_ON;
  while (outcome == GO_ON) outcome = advance();

  sumOutput();
  const kept = min(output - windowStart, WINDOW_SIZE);
  memory.copy(OUTPUT - kept, output - kept, kept);
  store<u16>(WINDOW_USED, kept);
  store<u8>(USED_BITS, position & 7);
  store<u8>(SPLIT_BYTE, position & 7 ? load<u8>(position >> 3) : 0);
  taken = ((position + 7) >> 3) - u32(from);
  given = u32(output - OUTPUT);
  return outcome;
}
