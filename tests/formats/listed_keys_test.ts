// A kernel lists the usual entries for an index, and must agree with the scanner about all of them.
import assert from "node:assert/strict";
import { fasta } from "../../lib/formats/fasta/format.ts";
import { fastq } from "../../lib/formats/fastq/format.ts";
import { sam } from "../../lib/formats/sam/format.ts";
import { Scan } from "../../lib/formats/scan.ts";
import { encode } from "../support/files.ts";
import { Random } from "../support/random.ts";

/** All that a scan in chunks of `size` reports, and how many entries came in lists. */
function outcomeOf(format, bytes, size, lists) {
  const events = [];
  let listed = 0;
  function onListed({ count, numbers, keys }) {
    const names = new TextDecoder().decode(keys).split("\n");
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
    onListed: lists ? onListed : undefined,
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
      const size = 1 + random.below(2000);
      const { listed, ...outcome } = outcomeOf(format, bytes, size, true);
      assert.deepEqual({ ...outcome, listed: 0 }, outcomeOf(format, bytes, size, false));
      allListed += listed;
    }
    assert.ok(allListed > 1000, `only ${allListed} were listed`);
  });
}
