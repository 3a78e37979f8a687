import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import {
  AlignmentFile,
  bamread,
  BioMap,
  readAlignments,
  samread,
  sortAlignments,
} from "../../mod.ts";
import { randomRegions, randomSam, samtools } from "../support/alignments.ts";
import { encode, inChunks, openFilesIn, refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";

const LENGTHS = { a: 90_000, b: 500 };
const FILTER = { requireFlags: 1, excludeFlags: 0x110, minMappingQuality: 20 };
const FLAGS = ["-f", "1", "-F", "0x110", "-q", "20"];

async function samAndBam(folder, count = 3000) {
  const [sam, bam] = ["a.sam", "a.bam"].map((name) => folder.path(name));
  await sortAlignments(encode(randomSam(1, count, LENGTHS)), bam);
  await sortAlignments(bam, sam);
  return [sam, bam];
}

testWith(
  ["samtools"],
  "a handle's records, counts and files are those of samtools view",
  async () => {
    using folder = scratch();
    const [sam, bam] = await samAndBam(folder), out = folder.path("out.sam");
    const regions = [...randomRegions(2, 20, LENGTHS), "*"];
    await samtools("index", bam);
    const expected = await samtools("view", ...FLAGS, bam, ...regions);
    const lines = expected.trimEnd().split("\n").map((line) => line.split("\t"));
    for (const path of [sam, pathToFileURL(bam)]) {
      await using file = await AlignmentFile.open(path);
      const records = file.read(regions, FILTER);
      assert.deepEqual(
        (await records.toArray()).map((r) => [r.queryName, r.referenceName, Object.keys(r.tags)]),
        lines.map((
          fields,
        ) => [fields[0], fields[2], fields.slice(11).map((tag) => tag.slice(0, 2))]),
      );
      assert.equal(await records.count(), lines.length);
      assert.equal(await records.write(out, { header: false, overwrite: true }), lines.length);
      assert.equal(Deno.readTextFileSync(out), expected);
      const total = +await samtools("view", "-c", ...FLAGS, bam);
      assert.equal(await file.read(".", FILTER).count(), total);
      assert.equal(await readAlignments(path, FILTER).count(), total);
    }
  },
);

Deno.test("a stream's header can be asked for before its records", async () => {
  const records = readAlignments(inChunks(Deno.readFileSync(testdata("aligned.sam")), 50));
  assert.equal((await records.header()).sequenceDictionary.length, 2);
  assert.equal(await records.count(), 25);
  await refuses(records.count(), "invalid-argument");
});

Deno.test("a handle refuses mistakes", async () => {
  using folder = scratch();
  const [, bam] = await samAndBam(folder, 50);
  await using file = await AlignmentFile.open(bam);
  assert.throws(() => new AlignmentFile(bam), /AlignmentFile\.open/);
  assert.throws(() => file.read("A:1-5"), { code: "not-found", message: /Did you mean "a"/ });
  assert.throws(() => file.read({ name: "a", stop: 5 }), /"stop"/);
  assert.throws(() => file.read({ excludeFlags: 4 }), /must come after the region/);
  assert.throws(() => file.read("a:9-5"), /end comes before/);
  assert.throws(() => file.read("a", { excludeFlags: "DUP" }), /excludeFlags must be/);
  for (const output of [bam, `${bam}.bai`]) {
    await refuses(file.read("a").write(output, { overwrite: true }), "invalid-argument", /input/);
  }
  await refuses(file.read("a").write(folder.path("a.sam")), "io", /exists/);
});

Deno.test("closing a handle frees its files under unfinished iterators, which then throw", async () => {
  using folder = scratch();
  for (const path of await samAndBam(folder)) {
    const file = await AlignmentFile.open(path);
    const passes = ["a", "."].map((region) => file.read(region).batches()[Symbol.asyncIterator]());
    for (const pass of passes) await pass.next();
    assert.ok(openFilesIn(folder) > 0);
    await file.close();
    assert.equal(openFilesIn(folder), 0);
    for (const pass of passes) {
      await refuses(Array.fromAsync({ [Symbol.asyncIterator]: () => pass }), "invalid-argument");
    }
    assert.throws(() => file.read("a"), /closed/);
  }
});

Deno.test("a BioMap refuses zero-based records whose numbers alone look right", async () => {
  const line = encode("@SQ\tSN:a\tLN:99\nr\t1\ta\t7\t60\t2M\t=\t20\t0\tAC\tII\n");
  using folder = scratch();
  const path = folder.write("a.sam", line), header = await bamread(path).header();
  const from = async (options) =>
    BioMap.fromRecords(await bamread(path, options).toArray(), { header });
  assert.deepEqual(await (await from({})).getStart(), [7]);
  await refuses(from({ zeroBased: true }), "invalid-argument", /count from 1/);
});

Deno.test("a region may be a row of annotation, or one of the file's references", async () => {
  using folder = scratch();
  await using file = await AlignmentFile.open(testdata("aligned.sam"), { indexDir: folder.root });
  const gene = { name: "chr1", start: 1, end: 10, strand: ".", id: "g1" };
  assert.equal(await file.read(gene).count(), 3);
  assert.equal(await file.read(file.references).count(), 24);
  assert.throws(() => file.read({ name: "chr1", start: 1, stop: 10 }), /no field "stop"/);
  assert.throws(() => file.read({ name: "chr1", start: "1", end: 10 }), /start must be/);
});

Deno.test("streams of alignments show their file, refuse late options, and can be disposed", async () => {
  const path = testdata("aligned.sam");
  for (const records of [bamread(path), readAlignments(path), samread(path)]) {
    assert.match(Deno.inspect(records), /aligned\.sam/);
    await assert.rejects(records.header({ tags: false }), /takes no options/);
    const iterator = records[Symbol.asyncIterator]();
    await iterator.next();
    await iterator[Symbol.asyncDispose]();
    assert.ok((await iterator.next()).done);
  }
});
