// A kernel lists the usual entries for an index, and must agree with the scanner about all of them.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fasta } from "../../lib/formats/fasta/format.ts";
import { fastq } from "../../lib/formats/fastq/format.ts";
import { sam } from "../../lib/formats/sam/format.ts";
import { Scan } from "../../lib/formats/scan.ts";
import { decode, encode, seeded } from "../support/files.ts";
import { Random } from "../support/random.ts";

/**
 * All that a scan in chunks of `size` reports, and how many entries came in lists. Without
 * `takesLists`, none is offered.
 */
function outcomeOf(format, bytes, size, takesLists) {
  const events = [];
  let listed = 0;
  function onListed({ count, numbers, keys, longestKey }) {
    if (!takesLists) return false;
    const names = decode(keys).split("\n").slice(0, -1);
    assert.equal(longestKey, Math.max(...names.map((name) => name.length)));
    for (let i = 0; i < count; i++) {
      assert.equal(numbers[3 * i], names[i].length);
      events.push([names[i], numbers[3 * i + 1], numbers[3 * i + 2], []]);
    }
    listed += count;
    return true;
  }
  using scan = new Scan(format, {
    path: "file",
    forIndex: true,
    onEntry({ record, startOffset, endOffset }) {
      events.push([record, startOffset, endOffset - startOffset, scan.secondaryKeys()]);
    },
    onListed: takesLists === undefined ? undefined : onListed,
    onWarning: ({ message }) => events.push(message),
  });
  try {
    for (let at = 0; at < bytes.length; at += size) scan.feed(bytes.subarray(at, at + size));
    scan.finish();
  } catch (error) {
    if (error.code !== "bad-format") throw error;
    events.push(error.message);
  }
  return { events, count: scan.count, listed };
}

/** The outcome is the same whether lists are taken, refused or not offered. Counts what was listed. */
function checkListsAgree(format, bytes, size) {
  const { listed, ...outcome } = outcomeOf(format, bytes, size, true);
  for (const takesLists of [false, undefined]) {
    assert.deepEqual({ ...outcome, listed: 0 }, outcomeOf(format, bytes, size, takesLists));
  }
  return listed;
}

const ODD_NAMES = [
  "",
  " a",
  "é",
  "a\x7f",
  "@a",
  "sp|P12345|A_B",
  "NP_000001.2",
  "a>b",
  "n".repeat(70),
];
const ODD_LINES = ["", " ", ";a>b", "#", "*", "-AC", " AC", "AC>x", " >x", "\ufeff>x", "A\0", ">"];
const ENTRIES = new Map([
  [fasta, (name, letters) => [`>${name} a.b|c>d`, ...letters.match(/.{1,30}/g) ?? []]],
  [fastq, (name, letters) => [`@${name} a`, `A${letters}`, "+", `@${letters}`]],
  [sam, (name, letters) => [`${name}\t4\t*\t0\t0\t*\t*\t0\t0\tA${letters}\t*`]],
]);

for (const [format, entryOf] of ENTRIES) {
  Deno.test(`${format.name}: listed entries equal scanned ones, whatever lies between`, () => {
    const random = new Random(18);
    let allListed = 0;
    for (let round = 0; round < 300; round++) {
      const lines = [];
      for (let i = 0; i < 40; i++) {
        const name = random.below(25) === 0 ? random.choice(ODD_NAMES) : `r${i}`;
        lines.push(...entryOf(name, "ACGT".repeat(random.below(30))));
        if (random.below(25) === 0) lines.push(random.choice(ODD_LINES));
      }
      const bytes = encode(lines.join(random.choice(["\n", "\r\n"])) + random.choice(["", "\n"]));
      allListed += checkListsAgree(format, bytes, 1 + random.below(2000));
    }
    assert.ok(allListed > 1000, `only ${allListed} were listed`);
  });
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
      const bytes = encode(text.join(""));
      listed += checkListsAgree(format, bytes, bytes.length);
    });
    fc.assert(property, seeded(60));
    assert.ok(listed > 10_000);
  }
});
