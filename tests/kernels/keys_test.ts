import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { FREE, KeyMemory } from "../../lib/core/key_memory.ts";
import { EntryBatch } from "../../obda/entry_batch.ts";
import { KeyFileWriter } from "../../obda/key_file_writer.ts";
import { KeySorter } from "../../obda/sort/key_sorter.ts";
import { RecordSorter } from "../../obda/sort/record_sorter.ts";
import { decode, encode, scratch, seeded } from "../support/files.ts";

const edges = fc.nat(15).chain((n) => fc.constantFrom(10 ** n, 10 ** n - 1));
const number = fc.oneof(fc.maxSafeNat(), fc.nat(), edges);
const key = fc.tuple(
  fc.constantFrom("k", "A00123:45:HXXXX:1:1101:12345:1234"),
  fc.string({ unit: fc.constantFrom("A", "B", ".", "1", "µ"), maxLength: 5 }),
).map((parts) => parts.join(""));
const byKey = ([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** Gives the writer, and the rows that `write` had it write. */
function written(entries, write) {
  using folder = scratch();
  const sorter = new KeySorter("ID", new RecordSorter(), Infinity), batch = new EntryBatch(sorter);
  entries.forEach(([key, ...place], i) =>
    batch.add(i, encode(key), 0, encode(key).length, ...place)
  );
  batch.flush();
  const width = sorter.widest + 12;
  using out = new KeyFileWriter(folder.path("keys"), width, crc32);
  Array.from(write(out, sorter));
  out.flush();
  const bytes = Deno.readFileSync(out.path).subarray(4), rows = [];
  for (let at = 0; at < bytes.length; at += width) {
    rows.push(decode(bytes.subarray(at, at + width)).replace(/ +$/, ""));
  }
  return { out, rows };
}

const entry = fc.tuple(key, fc.constantFrom(0, 0, 7, 2 ** 31 - 1), number, number);

Deno.test("a key file has the entries in order, and notes keys that repeat or extend others", () => {
  const lists = fc.oneof(
    fc.array(entry, { maxLength: 40 }),
    fc.uniqueArray(entry, { selector: ([key]) => key, maxLength: 1500, size: "max" }),
  );
  const property = fc.property(lists, (entries) => {
    const { out, rows } = written(entries, (out, sorter) => out.writePrimary(sorter));
    const sorted = entries.toSorted(byKey), texts = sorted.map((fields) => fields.join("\t"));
    const repeat = sorted.findIndex(([key], i) => key === sorted[i + 1]?.[0]);
    if (repeat >= 0) return assert.deepEqual(out.repeat, texts.slice(repeat, repeat + 2));
    assert.deepEqual(rows, texts);
    const prefix = sorted.find(([key], i) => sorted[i + 1]?.[0].startsWith(key));
    assert.equal(out.prefixOfAnother, prefix?.[0]);
  });
  fc.assert(property, seeded(40));
});

Deno.test("keys lead to their entries' numbers, at any width", () => {
  const digits = fc.integer({ min: 2, max: 10 });
  const property = fc.property(fc.array(entry, { maxLength: 99 }), digits, (entries, digits) => {
    const { rows } = written(entries, (out, sorter) => out.writeSecondary(sorter, digits));
    const numbered = entries.map(([key], i) => [key, String(i).padStart(digits, "0")]);
    assert.deepEqual(rows, numbered.sort(byKey).map((fields) => fields.join("\t")));
  });
  fc.assert(property, seeded(40));
});

Deno.test("numbered rows are right up to the last entry and the largest offset", () => {
  const { kernel, bytes } = new KeyMemory(FREE + 200), order = Buffer.from(bytes.buffer, FREE);
  const place = number.map((value) => value % 2 ** 48);
  const property = fc.property(fc.nat(2 ** 32 - 2), place, place, (first, offset, length) => {
    order.writeUIntLE(offset, 0, 6);
    order.writeUIntLE(length, 6, 6);
    const end = kernel.numberRows(FREE, 1, first, 10, FREE + 100, 50);
    const expected = `${String(first).padStart(10, "0")}\t0\t${offset}\t${length}`.padEnd(50);
    assert.equal(decode(bytes.subarray(FREE + 100, end)), expected);
  });
  fc.assert(property, seeded(500));
});
