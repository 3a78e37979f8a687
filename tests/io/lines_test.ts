import assert from "node:assert/strict";
import * as fc from "fast-check";
import { CHUNK_SIZE, LineSplitter } from "../../lib/io/lines.ts";
import { growMemory } from "../../lib/kernels/kernel.ts";
import { createLineKernel } from "../../lib/kernels/lines.ts";
import { decode, encode, seeded } from "../support/files.ts";

const tricky = fc.constantFrom(0, 9, 10, 10, 13, 32, 33, 65, 126, 127, 128, 255);
const buffers = fc.array(fc.oneof(tricky, fc.nat(255)), { maxLength: 300, size: "max" });

Deno.test("each kernel equals its plain definition at every alignment", async () => {
  const kernel = createLineKernel();
  growMemory(kernel.memory, 1 << 16);
  const memory = new Uint8Array(kernel.memory.buffer), ends = new Int32Array(memory.buffer);
  const property = fc.property(buffers, fc.nat(70), tricky, tricky, (data, shift, a, b) => {
    const from = 4096 + shift, to = from + data.length, [low, high] = [a, b].sort((x, y) => x - y);
    memory.fill(a, 4000).set(data, from);
    const where = (test) => data.flatMap((byte, i) => test(byte, i) ? [from + i] : []);
    const within = where((byte) => byte >= low && byte <= high);
    assert.equal(kernel.findWithin(from, to, low, high), within[0] ?? to);
    assert.equal(kernel.countWithin(from, to, low, high), within.length);
    assert.equal(
      kernel.findOutside(from, to, low, high),
      where((x) => x < low || x > high)[0] ?? to,
    );
    const lone = where((byte, i) => byte === 13 && ![10, 13].includes(memory[from + i + 1]));
    assert.equal(kernel.findLoneCr(from, to), lone[0] ?? to);
    const count = kernel.findLineEnds(from, to, 0);
    assert.deepEqual([...ends.subarray(0, count)], where((byte) => byte === 10));
    assert.equal(kernel.sawNulOrCr(), Number(data.includes(0) || data.includes(13)));
  });
  await fc.assert(property, seeded(2000));
});

function split(bytes, sizes, clipsLines = false, step = (lines) => lines.next()) {
  const lines = LineSplitter.acquire({ clipsLines, onLoneCr() {}, onLongLine: assert.fail });
  const found = [];
  const drain = () => {
    while (step(lines)) found.push([lines.number, lines.offset, lines.endOffset, lines.text()]);
  };
  for (let at = 0, i = 0; at < bytes.length; i++) {
    const chunk = bytes.subarray(at, at += sizes[i % sizes.length]), room = lines.makeRoom();
    lines.bytes.set(chunk, room);
    lines.split(chunk.length);
    drain();
  }
  lines.splitRest();
  drain();
  lines.release();
  return found;
}

Deno.test("lines and their offsets do not depend on where chunks end", async () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "b", " ", "\n", "\r"), size: "large" });
  const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });
  const property = fc.property(texts, sizes, (text, sizes) => {
    const expected = [...text.matchAll(/([^\r\n]*)(\r*\n|\r+)|([^\r\n]+)$/g)].map((
      match,
      i,
    ) => [i + 1, match.index, match.index + match[0].length, match[1] ?? match[3]]);
    assert.deepEqual(split(encode(text), sizes), expected);
  });
  await fc.assert(property, seeded(1000));
});

Deno.test("the fast ways past lines pass over only the lines that they should", async () => {
  const unit = fc.constantFrom("a", "b", " ", "  ", "\n", "\n", "\r\n", "\n\ufeff");
  const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
  const wanted = new Uint8Array(256).fill(1, 97, 98);
  const property = fc.property(fc.string({ unit, size: "large" }), sizes, (text, sizes) => {
    const bytes = encode(text), all = split(bytes, sizes);
    assert.deepEqual(
      split(bytes, sizes, false, (lines) => lines.nextBeginning(wanted)),
      all.filter((line) => line[3].startsWith("a")),
    );
    const seen = split(bytes, sizes, false, (lines) => (lines.skipIndentedLines(3), lines.next()));
    const isIndented = ([, start, end]) =>
      bytes[start] === 32 && bytes[start - 1] !== 0xbf &&
      end - start - Number(bytes[end - 1] === 10) >= 3;
    assert.deepEqual(seen, all.filter((line) => !isIndented(line)));
  });
  await fc.assert(property, seeded(1000));
});

Deno.test("full lines are those of the given width and line end, with letters only", async () => {
  const odd = fc.constantFrom("", "A", ">", " ", "-", "é", "\r");
  const line = fc.tuple(fc.constantFrom(0, 0, 0, 1), fc.oneof(fc.constant(""), odd));
  const shape = fc.tuple(fc.integer({ min: 2, max: 70 }), fc.constantFrom("\n", "\r\n"));
  const property = fc.property(shape, fc.array(line), fc.nat(99), ([width, end], rows, size) => {
    const bytes = encode(
      rows.map(([less, more]) => "c".repeat(width - less) + more + end).join(""),
    );
    const isFull = ([, start, stop]) =>
      new RegExp(`^[cA]{${width}}${end}$`).test(decode(bytes.subarray(start, stop)));
    let skipped = 0;
    const seen = split(bytes, [1 + 9 * size], false, (lines) => {
      skipped += lines.skipFullLines(width, width + end.length);
      return lines.next();
    });
    const all = split(bytes, [CHUNK_SIZE]);
    assert.deepEqual([seen, skipped], [
      all.filter((one) => !isFull(one)),
      all.filter(isFull).length,
    ]);
  });
  await fc.assert(property, seeded(1000));
});

Deno.test("a chunk of nothing but line ends fits the table of positions", () => {
  const found = split(new Uint8Array(2 * CHUNK_SIZE).fill(10), [CHUNK_SIZE]);
  assert.equal(found.length, 2 * CHUNK_SIZE);
  assert.ok(found.every(([number, offset, , text]) => offset === number - 1 && text === ""));
});

Deno.test("a line longer than many chunks is kept whole, or clipped with true offsets", () => {
  const long = encode("ACGT".repeat(500_000)), n = long.length;
  const bytes = encode(`x\n${decode(long)}\r\ny`);
  const spans = [[1, 0, 2], [2, 2, n + 4], [3, n + 4, n + 5]];
  const whole = split(bytes, [CHUNK_SIZE]), clipped = split(bytes, [CHUNK_SIZE], true);
  assert.deepEqual(whole.map((line) => line.slice(0, 3)), spans);
  assert.deepEqual(clipped.map((line) => line.slice(0, 3)), spans);
  assert.equal(whole[1][3], decode(long));
  assert.ok(clipped[1][3].length < n / 4 && clipped[1][3].startsWith("ACGTACGT"));
});
