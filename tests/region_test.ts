import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { readList } from "../lib/io/lists.ts";
import { parseBedLine, parseRegion, readBed } from "../lib/region.ts";

const names = new Set(["chr1", "g*01:02", "a", "a:5-9", "{x}"]);
const flat = ({ name, start, end }) => [name, start, end];

Deno.test("regions are read as samtools reads them", () => {
  const cases = {
    "chr1": ["chr1", undefined, undefined],
    "chr1:": ["chr1", undefined, undefined],
    "chr1:1,000-2,000": ["chr1", 1000, 2000],
    "chr1:500-": ["chr1", 500, undefined],
    "chr1:500": ["chr1", 500, undefined],
    "chr1:-500": ["chr1", undefined, 500],
    "chr1:1.001k-2e3": ["chr1", 1001, 2000],
    "chr1:5G-5000000001": ["chr1", 5e9, 5e9 + 1],
    "g*01:02": ["g*01:02", undefined, undefined],
    "g*01:02:5-9": ["g*01:02", 5, 9],
    "{a}:5-9": ["a", 5, 9],
    "{a:5-9}": ["a:5-9", undefined, undefined],
    "{x}": ["{x}", undefined, undefined],
  };
  for (const [text, expected] of Object.entries(cases)) {
    assert.deepEqual(flat(parseRegion(text, names)), expected, text);
  }
  assert.deepEqual(flat(parseRegion("any:thing:3-4")), ["any:thing", 3, 4]);
});

Deno.test("a region that is ambiguous, malformed or unknown is named", () => {
  assert.throws(() => parseRegion("a:5-9", names), /ambiguous; write \{a:5-9\} or \{a\}:5-9/);
  for (const text of ["chr1:x", "chr1:1-2-3", "{chr1}:1-2x"]) {
    assert.throws(() => parseRegion(text, names), /not START-END/);
  }
  assert.throws(() => parseRegion("1:5-9", names), {
    code: "not-found",
    message: /"1:5-9": no sequence is named "1"/,
  });
});

Deno.test("BED lines count from 0 and carry a strand", () => {
  assert.deepEqual(parseBedLine("chr1\t0\t10\tmy gene\t0\t-\r"), {
    name: "chr1",
    start: 1,
    end: 10,
    strand: "-",
  });
  assert.deepEqual(parseBedLine("tracks 4 5"), { name: "tracks", start: 5, end: 5, strand: "+" });
  for (const line of ["", "# note", "track name=x", "browser position chr1"]) {
    assert.equal(parseBedLine(line), undefined);
  }
  assert.throws(() => parseBedLine("chr1\t5"), /a start and an end/);
  assert.throws(() => parseBedLine("chr1\t1\t5\tx\t0\tminus"), /strand/);
});

const bytes = (text) => new TextEncoder().encode(text);
const items = async (batches) => (await Array.fromAsync(batches)).flat();

Deno.test("a list loses what a spreadsheet added, unless the line is a name", async () => {
  const list = bytes('\ufeffsep=;\r\n# note\r\n a \r\n\r\n"b";;\rc;\n');
  assert.deepEqual(await items(readList(list)), ["a", "b", "c"]);
  const unknownAmong = (lines) => lines.filter((line) => line !== "c;");
  assert.deepEqual(await items(readList(gzipSync(list), { unknownAmong })), ["a", "b", "c;"]);
  await assert.rejects(items(readList(list, { unknown: 1 })), /Unknown option "unknown"/);
});

Deno.test("a BED file's bad line is numbered across batches", async () => {
  async function* chunks() {
    for (let i = 0; i < 5; i++) {
      yield bytes(`chr1\t0\t10\t${"x".repeat(1000)}\r\n\r\n`.repeat(1000));
    }
    yield bytes("chr1\tfive\t10\n");
  }
  let count = 0;
  await assert.rejects(async () => {
    for await (const regions of readBed(chunks())) count += regions.length;
  }, { code: "bad-format", line: 10_001 });
  assert.equal(count, 5000);
});

Deno.test("with positions, BED may be mixed with single positions and any sixth column", async () => {
  const list = bytes("#CHROM\na\t5\na\t7\trs1\tA\tC\t50\nb\t0\t3\tx\t0\t0.5\n");
  const regions = await items(readBed(list, { positions: true }));
  assert.deepEqual(regions.map(flat), [["a", 5, 5], ["a", 7, 7], ["b", 1, 3]]);
  await assert.rejects(items(readBed(list)), { code: "bad-format", line: 2 });
});

Deno.test("parseRegion refuses what is no text, or no set of names", () => {
  assert.throws(() => parseRegion("a:1-2", { zeroBased: true }), /The names must be a Set/);
  assert.throws(() => parseRegion({ name: "a" }), /A region's text must be/);
});
