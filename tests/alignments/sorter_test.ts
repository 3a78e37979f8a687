import assert from "node:assert/strict";
import { compareByName } from "../../lib/alignments/name_order.ts";
import { Sorter } from "../../lib/alignments/sorter.ts";
import { decode, encode, scratch } from "../support/files.ts";
import { Random } from "../support/random.ts";

Deno.test("the sorter is stable when its runs are too many to merge at once", () => {
  using folder = scratch();
  using sorter = new Sorter(1, folder.root);
  const random = new Random(1);
  const items = Array.from({ length: 20_000 }, (_, i) => ({
    major: random.choice([0, 1, 2 ** 32 - 1]),
    minor: random.below(300) << 10,
    text: `${i}${"x".repeat(random.below(2000) === 0 ? 300_000 : random.below(90))}\n`,
  }));
  for (const { major, minor, text } of items) {
    sorter.add(major, minor, new DataView(encode(text).buffer), 0, text.length);
  }
  const expected = items.sort((a, b) => a.major - b.major || a.minor - b.minor);
  assert.ok(
    Array.from(sorter.sorted(), decode).join("") === expected.map(({ text }) => text).join(""),
  );
});

Deno.test("names go by their numbers, and more leading zeros come first", () => {
  const ordered = "r r-1 r00 r0 r0a r001 r01b r1 r1a r9 r010x r10 r: s".split(" ");
  const record = (name) => encode(`${"\0".repeat(36)}${name}\0`);
  assert.deepEqual(
    ordered.toReversed().sort((a, b) => compareByName(record(a), 0, record(b), 0)),
    ordered,
  );
});
