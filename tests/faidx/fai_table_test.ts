import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FaiTable } from "../../lib/faidx/fai_table.ts";
import { NameTable } from "../../lib/core/name_table.ts";
import { encode, seeded } from "../support/files.ts";

const names = fc.string({ unit: fc.constantFrom("a", "b", "1", " ", "é", "語"), maxLength: 5 });

Deno.test("a loaded .fai answers as a Map of its first records would", async () => {
  const rows = fc.array(fc.tuple(names, fc.nat(), fc.maxSafeNat()), {
    minLength: 1,
    size: "large",
  });
  const ends = fc.tuple(fc.constantFrom("\n", "\r\n"), fc.boolean());
  const property = fc.property(rows, ends, fc.array(names), (rows, [end, hasLast], others) => {
    const text = rows.map((row) => [...row, 60, 61].join("\t")).join(end) + (hasLast ? end : "");
    const table = new FaiTable(encode(text), "x.fai"), plain = new Map();
    for (const [name, length, offset] of rows) {
      const record = { number: plain.size, name, length, offset, width: 60, stride: 61 };
      if (!plain.has(name)) plain.set(name, { ...record, isQuality: false, qualityOffset: 0 });
    }
    assert.deepEqual([...table.values()], [...plain.values()]);
    assert.deepEqual([...table.keys()], [...plain.keys()]);
    for (const name of [...plain.keys(), ...others]) {
      assert.deepEqual(table.get(name), plain.get(name));
    }
    assert.equal(table.last().offset, Math.max(...plain.values().map(({ offset }) => offset)));
  });
  await fc.assert(property, seeded(300));
});

Deno.test("a table of names holds more than a Map can", () => {
  const table = new NameTable(), count = 2 ** 24 + 1;
  const number = new Uint32Array(1), bytes = new Uint8Array(number.buffer);
  for (number[0] = 0; number[0] < count; number[0]++) table.add(bytes, 0, 4);
  assert.equal(table.size, count);
  assert.equal(table.find(bytes, 0, 4), -1);
  for (number[0] of [0, 63, 64, 1e7, count - 1]) {
    assert.deepEqual([table.find(bytes, 0, 4), table.add(bytes, 0, 4)], [number[0], false]);
  }
});
