import { readFloat } from "./kernel";
import {
  ARRAY,
  CHARACTER,
  FLOAT,
  HEX,
  INT16,
  INT32,
  INT8,
  sizeOf,
  TEXT,
  UINT16,
  UINT32,
  UINT8,
} from "../bam/tags";
import {
  advance,
  BAD_LINE,
  COMMA,
  copyText,
  endField,
  fail,
  fault,
  from,
  integer,
  LF,
  peek,
  SPACE,
  to,
  write,
} from "./cursor";

const COLON = 58, TILDE = 126;

export function encodeTags(): void {
  while (fault() == 0 && hasAnotherField()) encodeTag();
}

/** Spaces may follow a field, and one tab the last. */
function hasAnotherField(): bool {
  while (peek(0) == SPACE) advance(1, 0);
  if (peek(0) == LF) return false;
  endField();
  let ahead: usize = 0;
  while (peek(ahead) == SPACE) ahead++;
  return peek(ahead) != LF;
}

function encodeTag(): void {
  const type = u32(peek(3));
  if (peek(0) <= LF || peek(1) <= LF || peek(2) != COLON || type == LF || peek(4) != COLON) {
    fail(BAD_LINE);
    return;
  }
  write(load<u16>(from), 2);
  advance(5, 0);
  if (type == INT32) {
    encodeInteger();
    return;
  }
  write(type, 1);
  if (type == TEXT) copyText();
  else if (type == FLOAT) encodeFloat();
  else if (type == ARRAY) encodeArray();
  else if (type == HEX) encodeHex();
  else if (type == CHARACTER && peek(0) > SPACE && peek(0) <= TILDE) copyByte();
  else fail(BAD_LINE);
}

function copyByte(): void {
  write(peek(0), 1);
  advance(1, 0);
}

/** In the smallest type that holds it. */
function encodeInteger(): void {
  const value = integer(i32.MIN_VALUE, u32.MAX_VALUE);
  const signed = value >= -128 ? INT8 : value >= -32768 ? INT16 : INT32;
  const unsigned = value <= 255 ? UINT8 : value <= 65535 ? UINT16 : UINT32;
  const type = value < 0 ? signed : unsigned;
  write(type, 1);
  write(i32(value), sizeOf(type));
}

function encodeFloat(): void {
  let length: usize = 0;
  while (peek(length) > SPACE && peek(length) != COMMA) length++;
  store<f32>(to, f32(readFloat(from, from + length)));
  advance(length, 4);
}

function encodeHex(): void {
  const start = from;
  while (u32(peek(0) - 48) <= 9 || u32((peek(0) | 32) - 97) <= 5) copyByte();
  if ((from - start) % 2 != 0) fail(BAD_LINE);
  write(0, 1);
}

function encodeArray(): void {
  const type = u32(peek(0)), size = sizeOf(type);
  if (size == 0 || type == CHARACTER) {
    fail(BAD_LINE);
    return;
  }
  copyByte();
  advance(0, 4);
  const first = to, values = i64(1) << i64(8 * size), least = type & 32 ? -values / 2 : 0;
  while (fault() == 0 && peek(0) == COMMA) {
    advance(1, 0);
    if (type == FLOAT) encodeFloat();
    else write(i32(integer(least, least + values - 1)), size);
  }
  store<u32>(first - 4, (to - first) / size);
}
