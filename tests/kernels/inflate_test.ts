import assert from "node:assert/strict";
import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { deflateSync } from "fflate";
import { inflateSmall } from "../../lib/kernels/inflate.ts";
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

Deno.test("the kernel inflates what zlib and fflate deflate, and no more than asked", () => {
  const random = new Random(1);
  for (let run = 0; run < 400; run++) {
    const bytes = sample(random, run < 40 ? run : random.below(56_000)),
      packed = pack(random, bytes);
    assert.deepEqual(inflateSmall(packed, bytes.length), bytes, `run ${run}`);
    assert.equal(inflateSmall(packed.subarray(0, -1), bytes.length), undefined);
    if (run > 0) assert.equal(inflateSmall(packed, bytes.length - 1), undefined);
  }
});

Deno.test("the kernel treats damaged data as zlib does", () => {
  const random = new Random(2), outcomes = { refused: 0, inflated: 0 };
  for (let run = 0; run < 4000; run++) {
    const packed = pack(random, sample(random, random.below(1500)));
    packed[random.below(Math.min(packed.length, random.choice([8, 60, 2000])))] ^= 1 << run % 8;
    let expected;
    try {
      expected = new Uint8Array(inflateRawSync(packed, { maxOutputLength: 65536 }));
    } catch {
      expected = undefined;
    }
    assert.deepEqual(inflateSmall(packed, 65536), expected, `run ${run}`);
    outcomes[expected ? "inflated" : "refused"]++;
  }
  assert.ok(outcomes.refused > 500 && outcomes.inflated > 500, JSON.stringify(outcomes));
});
