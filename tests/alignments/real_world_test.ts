// What aligners and older tools really write.
import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import * as fc from "fast-check";
import {
  AlignmentFile,
  baminfo,
  bamread,
  indexBam,
  readAlignments,
  samread,
  sortAlignments,
} from "../../mod.ts";
import { randomSam } from "../support/alignments.ts";
import { encode, scratch, seeded } from "../support/files.ts";
import { outputOf } from "../support/run.ts";

const lineOf = (reference, rest = "5\t60\t4M\t*\t0\t0\tACGT\tIIII") =>
  `r\t0\t${reference}\t${rest}\n`;

async function asBam(folder, text, options) {
  await sortAlignments(encode(text), folder.path("a.bam"), { overwrite: true, ...options });
  return folder.path("a.bam");
}

Deno.test("a reference is found by its alternative names, and may have brackets", async () => {
  using folder = scratch();
  const header = "@SQ\tSN:g(w[x])\tLN:99\tAN:1,one,2\n@SQ\tLN:99\tSN:2\n";
  const bam = await asBam(folder, header + lineOf("g(w[x])") + lineOf("one"));
  await using file = await AlignmentFile.open(bam);
  const names = (await file.read("1:1-9").toArray()).map(({ referenceName }) => referenceName);
  assert.deepEqual(names, ["g(w[x])", "g(w[x])"]);
  assert.equal(await file.read("2").count(), 0, "a real name comes first");
  assert.equal((await bamread(bam, "one").toArray()).length, 2);
});

Deno.test("sorting leaves one @HD line, first, and a repeated field counts once", async () => {
  using folder = scratch();
  const [reference, program] = ["@SQ\tSN:c\tLN:99\n", "@PG\tID:bwa\tCL:bwa -R @RG\tID:lane\n"];
  const bam = await asBam(folder, `${reference}@HD\tVN:1.5\tSO:unsorted\tGO:query\n${program}`);
  const info = await baminfo(bam);
  assert.equal(info.text, `@HD\tVN:1.5\tSO:coordinate\n${reference}${program}`);
  assert.equal(info.program[0].name, "bwa");
});

Deno.test("uracil is stored as thymine, and a CIGAR in the CG tag is restored", async () => {
  const text = encode(lineOf("c", "5\t60\t4S5N\t*\t0\t0\tAUuG\t*\tCG:B:I,32,18,32\tNM:i:1"));
  const fieldsOf = async (records) =>
    (await records.toArray()).map((
      { cigarString, sequence, tags },
    ) => [cigarString, sequence, tags]);
  assert.deepEqual(await fieldsOf(readAlignments(text)), [["2M1D2M", "ATTG", { NM: 1 }]]);
  assert.deepEqual(await fieldsOf(samread(text)), [["2M1D2M", "AUuG", { NM: 1 }]]);
});

Deno.test("a negative mate position is given as it is", async () => {
  using folder = scratch();
  const data = gunzipSync(
    Deno.readFileSync(await asBam(folder, `@SQ\tSN:c\tLN:99\n${lineOf("c")}`)),
  );
  data.writeInt32LE(-5000, data.lastIndexOf("r\0") - 8);
  await readAlignments(data).write(folder.path("a.sam"), { header: false });
  assert.equal(Deno.readTextFileSync(folder.path("a.sam")).split("\t")[7], "-4999");
  assert.equal((await bamread(folder.write("b.bam", data)).toArray())[0].matePosition, -4999);
});

Deno.test("a BAI whose windows leave out unmapped mates is not stale", async () => {
  using folder = scratch();
  const mate = "m\t4\tc\t20000\t0\t*\t*\t0\t0\tA\tI\n",
    late = lineOf("c", "20000\t9\t1M\t*\t0\t0\tA\tI");
  const bam = await asBam(folder, `@SQ\tSN:c\tLN:99999\n${lineOf("c")}${mate}${late}`);
  const { indexFile } = await indexBam(bam), index = Deno.readFileSync(indexFile);
  // The last window moves on by the mate's 40 bytes.
  const view = new DataView(index.buffer), at = index.length - 16;
  view.setUint16(at, view.getUint16(at, true) + 40, true);
  Deno.writeFileSync(indexFile, index);
  const records = await bamread(bam, "c", [19_000, 21_000]).toArray();
  assert.deepEqual(records.map(({ queryName }) => queryName), ["r"]);
});

Deno.test("samread loses nothing of a named pipe to its header", async () => {
  using folder = scratch();
  const pipe = folder.path("pipe"), sam = folder.write("a.sam", randomSam(1, 2000, { a: 900 }));
  await outputOf("mkfifo", [pipe]);
  const [records] = await Promise.all([samread(pipe).toArray(), outputOf("cp", [sam, pipe])]);
  assert.equal(records.length, 2000);
});

Deno.test("the encoder takes a changed line only if the plain parser does, and reads it alike", async () => {
  const lines = randomSam(9, 60, { a: 900 }).split("\n").filter((line) => /^r/.test(line));
  const change = fc.tuple(
    fc.constantFrom(...lines),
    fc.nat(),
    fc.constantFrom(..."\t*=:,-+.09MSZBiacU~ ", ""),
  );
  const outcomeOf = (records) =>
    records.toArray().then(([record]) => record, (error) => {
      assert.equal(error.code, "bad-format", error.stack);
    });
  const essence = ({ queryName, position, cigarString, insertSize, quality, sequence, tags }) => [
    [
      queryName,
      position,
      cigarString.replace(/(?<!\d)0+(?=\d)/g, ""),
      insertSize + 0,
      quality,
      sequence.length,
    ],
    Object.entries(tags).map((
      [name, value],
    ) => [name, [value].flat().map((n) => typeof n === "number" ? Math.fround(n) + 0 : n)]),
  ];
  const property = fc.asyncProperty(change, async ([line, place, char]) => {
    const at = place % line.length;
    const text = encode(`@CO\tx\n${line.slice(0, at)}${char}${line.slice(at + 1)}\n`);
    const [fast, plain] = [await outcomeOf(readAlignments(text)), await outcomeOf(samread(text))];
    assert.deepEqual(fast && essence(fast), plain && essence(plain));
  });
  await fc.assert(property, seeded(1500));
});
