import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { FREE, KeyMemory } from "../../lib/core/key_memory.ts";
import { fastq } from "../../lib/formats/fastq/format.ts";
import { sam } from "../../lib/formats/sam/format.ts";
import { Scan } from "../../lib/formats/scan.ts";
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

/** The entries or the error, and how many entries came in lists. */
function scanned(format, text, takesLists) {
  const found = [];
  let listed = 0;
  using scan = new Scan(format, {
    path: "x",
    forIndex: true,
    onEntry: (entry) => found.push([entry.record, entry.startOffset, entry.endOffset]),
    onListed({ count, numbers, keys, longestKey }) {
      if (!takesLists) return false;
      const names = decode(keys).split("\n").slice(0, -1);
      assert.equal(longestKey, Math.max(...names.map((name) => name.length)));
      for (let i = 0; i < count; i++) {
        const [keyLength, offset, length] = numbers.subarray(3 * i);
        assert.equal(names[i].length, keyLength);
        found.push([names[i], offset, offset + length]);
      }
      listed += count;
      return true;
    },
  });
  try {
    scan.feed(encode(text));
    scan.finish();
  } catch (error) {
    if (error.code !== "bad-format") throw error;
    found.push(error.message);
  }
  return { outcome: JSON.stringify([found, scan.count]), listed };
}

Deno.test("entries that are listed in bulk are those that a scan finds one by one", () => {
  const name = fc.constantFrom(
    "r1",
    "@r",
    " r",
    "r 1",
    "r\t1",
    "rµ",
    "",
    "\ufeffr",
    "r".repeat(70_000),
  );
  const lineEnd = fc.constantFrom("\n", "\n", "\r\n", "\n\n", "");
  const alignment = (name, end = "\n", fields = 10) => name + "\t0".repeat(fields) + end;
  const read = (name, end = "\n") => `@${name}\nAC\n+\n@I${end}`;
  const odd = fc.tuple(fc.nat(1500), name, lineEnd, fc.constantFrom(10, 10, 9, 30));
  for (const [format, make] of [[sam, alignment], [fastq, read]]) {
    let listed = 0;
    const property = fc.property(fc.array(odd, { maxLength: 4 }), (runs) => {
      const text = runs.map(([count, ...parts]) =>
        make("a".repeat(1 + count % 99)).repeat(count) + make(...parts)
      );
      const inBulk = scanned(format, text.join(""), true);
      assert.ok(inBulk.outcome === scanned(format, text.join(""), false).outcome);
      listed += inBulk.listed;
    });
    fc.assert(property, seeded(60));
    assert.ok(listed > 10_000);
  }
});
