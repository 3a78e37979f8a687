import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { writeDecimal } from "../../lib/core/bytes.ts";
import { readSpans } from "../../lib/core/read_spans.ts";
import { RecordSorter } from "../../obda/sort/record_sorter.ts";
import { decode, encode, list, scratch, seeded } from "../support/files.ts";

function checkSort(keys, spill) {
  using sorter = new RecordSorter(spill);
  keys.forEach((key, i) => {
    const record = encode(`${key}\t${-i}`), at = sorter.reserve(record.length);
    sorter.bytes.set(record, at);
    sorter.push(at + record.length, i);
  });
  const expected = keys.map((key, i) => [Buffer.from(key), i])
    .sort(([a], [b]) => Buffer.compare(a, b)).map(([key, i]) => `${i} ${key}\t${-i}`).join("\n");
  for (let pass = 0; pass < 2; pass++) {
    const got = [];
    for (const at = sorter.sorted(); at.next();) {
      got.push(`${at.tag} ${decode(at.bytes.subarray(at.start, at.end))}`);
    }
    assert.ok(got.join("\n") === expected, `pass ${pass} differs`);
  }
}

const key = fc.tuple(
  fc.constantFrom("", "A", "A00123:45:HXXXX:1:"),
  fc.string({ unit: fc.constantFrom("A", "B", "a", ".", "1", " ", "µ", "😀"), maxLength: 9 }),
).map((parts) => parts.join(""));

Deno.test("the sorter gives a stable byte order", async () => {
  await fc.assert(
    fc.property(fc.array(key, { maxLength: 600, size: "max" }), (keys) => checkSort(keys)),
    seeded(),
  );
});

Deno.test("the order is the same for a large input, in memory or from spilled runs", async () => {
  using folder = scratch();
  const stems = await fc.sample(key, seeded(997));
  const keys = Array.from({ length: 140_000 }, (_, i) => stems[i % 997] + (i * 7919) % 61);
  checkSort(keys);
  checkSort(keys, { path: folder.path("runs"), budget: 1 << 17 });
  assert.deepEqual(list(folder.root), ["runs"]);
});

Deno.test("decimals are right up to the largest safe integer", async () => {
  const edges = fc.nat(15).chain((n) => fc.constantFrom(10 ** n, 10 ** n - 1));
  const property = fc.property(fc.oneof(fc.maxSafeNat(), fc.nat(), edges), (value) => {
    const bytes = new Uint8Array(20);
    assert.equal(decode(bytes.subarray(1, writeDecimal(bytes, 1, value))), String(value));
  });
  await fc.assert(property, seeded(1000));
});

Deno.test("merged reads give each span its own bytes, in offset order, at any offset", async () => {
  const spans = fc.array(fc.tuple(fc.nat(200_000), fc.nat(50)), { size: "medium" });
  const property = fc.property(
    spans,
    fc.constantFrom(0, 2 ** 32, 2 ** 51),
    async (spans, base) => {
      const positions = [], seen = new Set();
      const read = (into, position) => {
        positions.push(position);
        into.forEach((_, i) => into[i] = (position + i) % 251);
      };
      const starts = Float64Array.from(spans, ([start]) => base + start);
      await readSpans({ read }, starts, starts.map((at, i) => at + spans[i][1]), (i, bytes, at) => {
        for (let n = 0; n < spans[i][1]; n++) assert.equal(bytes[at + n], (starts[i] + n) % 251);
        seen.add(i);
      });
      assert.equal(seen.size, spans.length);
      assert.deepEqual(positions, positions.toSorted((a, b) => a - b));
      assert.ok(positions.length <= 7);
    },
  );
  await fc.assert(property, seeded(40));
});
