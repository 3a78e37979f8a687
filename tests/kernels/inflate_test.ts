import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  constants,
  crc32 as zlibCrc32,
  deflateRawSync,
  gunzipSync,
  gzipSync,
  inflateRawSync,
} from "node:zlib";
// deno-lint-ignore no-import-prefix
import { deflateSync } from "npm:fflate@^0.8.4";
import {
  BAD_BLOCK,
  crc32,
  inflate,
  MOST_LEFT_OVER,
  NEEDS_INPUT,
  NEEDS_ROOM,
  OVERSHOOT,
  STATE_SIZE,
} from "../../lib/kernels/inflate.ts";
import { Random } from "../support/random.ts";

/** Skewed bytes give long codes; repeats of every period give overlapping copies. */
function sample(random, size) {
  const bytes = new Uint8Array(size), spread = random.choice([0.3, 1, 4, 15, 200]);
  const repeats = random.choice([0, 0.02, 0.5]);
  for (let at = 0; at < size;) {
    if (at === 0 || random.next() >= repeats) bytes[at++] = random.exponential(spread);
    else {
      const distance = Math.min(at, Math.ceil(2 ** random.exponential(4)));
      const end = Math.min(size, at + random.exponential(random.choice([5, 100])));
      for (; at < end; at++) bytes[at] = bytes[at - distance];
    }
  }
  return bytes;
}

function pack(random, bytes) {
  const level = random.below(10), { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  if (random.below(3) === 0) return deflateSync(bytes, { level });
  const strategy = random.choice([0, 0, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE]);
  return new Uint8Array(deflateRawSync(bytes, { level, strategy, memLevel: 1 + random.below(9) }));
}

const MEMBER_HEADER = [31, 139, 8, 0, 0, 0, 0, 0, 0, 3];

function member(packed, bytes, header = MEMBER_HEADER) {
  const trailer = new Uint32Array([zlibCrc32(bytes), bytes.length]);
  return new Uint8Array(Buffer.concat([Buffer.from(header), packed, Buffer.from(trailer.buffer)]));
}

/** Gives the kernel its input and its room in pieces. `undefined` if it refuses, or wants more. */
function inPieces(packed, inputSize = () => packed.length, roomSize = () => 1 << 17) {
  const state = new Uint8Array(STATE_SIZE), parts = [];
  for (let at = 0, end = Math.min(packed.length, inputSize());;) {
    const room = roomSize(), result = inflate(packed.subarray(at, end), room, state);
    assert.ok(result.data.length <= room + OVERSHOOT);
    parts.push(result.data.slice());
    at += result.taken;
    if (result.outcome === NEEDS_ROOM) continue;
    if (result.outcome !== NEEDS_INPUT) return undefined;
    assert.ok(at <= end && end - at < MOST_LEFT_OVER);
    if (end === packed.length) {
      return result.isBetweenMembers && at === end ? Buffer.concat(parts) : undefined;
    }
    end = Math.min(packed.length, end + inputSize());
    // Nothing but the state may carry over.
    inflate(OTHER, 1 << 16);
  }
}
const OTHER = gzipSync(sample(new Random(9), 3000));

Deno.test("the kernel inflates what zlib and fflate deflate, stopping and resuming anywhere", () => {
  const random = new Random(1);
  for (let run = 0; run < 150; run++) {
    const bytes = Buffer.from(sample(random, run < 40 ? run : random.below(120_000)));
    const packed = member(pack(random, bytes), bytes);
    const piece = (mean) => () => 1 + Math.floor(random.exponential(mean));
    assert.ok(inPieces(packed).equals(bytes), `run ${run}`);
    const resumed = inPieces(packed, piece(packed.length / 30), piece(bytes.length / 30));
    assert.ok(resumed.equals(bytes), `run ${run}`);
    assert.equal(inPieces(packed.subarray(0, 1 + random.below(packed.length - 1))), undefined);
  }
});

Deno.test("the kernel treats damaged blocks as zlib does", () => {
  const random = new Random(2), outcomes = { refused: 0, inflated: 0 };
  for (let run = 0; run < 2500; run++) {
    const packed = pack(random, sample(random, random.below(1500)));
    packed[random.below(Math.min(packed.length, random.choice([8, 60, 2000])))] ^= 1 << run % 8;
    let expected;
    try {
      expected = inflateRawSync(packed, { info: true });
    } catch {
      // The checksum must not be what saves it, so the member has none.
      const { outcome, isBetweenMembers } = inflate(
        Buffer.concat([Buffer.from(MEMBER_HEADER), packed]),
        1 << 21,
      );
      assert.ok(outcome === BAD_BLOCK || (outcome === NEEDS_INPUT && !isBetweenMembers));
      if (outcome === BAD_BLOCK) outcomes.refused++;
      continue;
    }
    const { buffer, engine } = expected;
    const inflated = inPieces(member(packed.subarray(0, engine.bytesWritten), buffer));
    assert.ok(inflated?.equals(buffer), `run ${run}`);
    outcomes.inflated++;
  }
  assert.ok(outcomes.refused > 300 && outcomes.inflated > 300, JSON.stringify(outcomes));
});

Deno.test("a match may not reach into the member before", () => {
  // A fixed block whose one match repeats the byte before it three times.
  const first = gzipSync("A"), second = member(Buffer.from([3, 2, 0]), Buffer.from("AAA"));
  assert.equal(inflate(Buffer.concat([first, second]), 1 << 16).outcome, BAD_BLOCK);
});

Deno.test("a header's optional fields are skipped, a byte at a time, and its checksum is checked", () => {
  const text = Buffer.from(">a\nACGT\n");
  for (let flags = 0; flags < 32; flags++) {
    const header = MEMBER_HEADER.with(3, flags);
    if (flags & 4) header.push(3, 0, 0, 1, 2);
    if (flags & 8) header.push(...Buffer.from("name\0"));
    if (flags & 16) header.push(...Buffer.from("comment\0"));
    const checksum = zlibCrc32(Buffer.from(header));
    if (flags & 2) header.push(checksum & 255, checksum >> 8 & 255);
    const packed = member(deflateRawSync(text), text, header);
    assert.deepEqual([gunzipSync(packed), inPieces(packed, () => 1)], [text, text]);
    assert.equal(inPieces(packed.with(4, 1)) === undefined, (flags & 2) !== 0);
  }
});

Deno.test("crc32 equals zlib's, at any length and from any checksum", () => {
  const random = new Random(3), bytes = sample(random, 300_000);
  for (let run = 0; run < 3000; run++) {
    const start = random.below(100), length = run < 2600 ? run : random.below(290_000);
    const part = bytes.subarray(start, start + length), previous = random.below(2 ** 32);
    assert.equal(crc32(part, previous), zlibCrc32(part, previous), `length ${length}`);
  }
});
