import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { BioRead, fastaread, fastqread, samread } from "../../mod.ts";
import { ex1 } from "../support/corpus.ts";
import { list, refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";

const ALL = {
  header: ["pair1", "pair1", "single"],
  sequence: ["ACGTTGCA", "TGCAACGT", "GGGGCC"],
  quality: ["IIIIHHGG", "@IIIHH##", "FFFF@F"],
};
const inMemory = () => new BioRead(ALL.sequence, ALL.quality, ALL.header, { name: "mine" });

for (const isIndexed of [true, false]) {
  Deno.test(`getters and subsets answer alike (indexed: ${isIndexed})`, async () => {
    using folder = scratch();
    const reads = await BioRead.open(testdata("reads.fastq"), {
      inMemory: !isIndexed,
      indexDir: folder.root,
      name: "mine",
    });
    assert.deepEqual([reads.isIndexed, list(folder.root).length], [isIndexed, Number(isIndexed)]);
    assert.deepEqual(await reads.get(), { ...ALL, name: "mine", nSeqs: 3 });
    assert.deepEqual([await reads.get("header"), await reads.get(["nSeqs", "quality"])], [
      ALL.header,
      [3, ALL.quality],
    ]);
    assert.deepEqual(await reads.getSequence([2, 0, 2]), ["GGGGCC", "ACGTTGCA", "GGGGCC"]);
    assert.deepEqual(await reads.getQuality([false, true]), ["@IIIHH##"]);
    assert.deepEqual(await reads.getHeader(["single", "pair1", "single"]), [
      "single",
      "pair1",
      "pair1",
      "single",
    ]);
    assert.deepEqual(await reads.getSubsequence("pair1", [8, 1, 2]), ["AAC", "TTG"]);
    assert.equal(await reads.getInfo(2), "single\tGGGGCC\tFFFF@F");
    await refuses(reads.getHeader(["single", "none"]), "not-found", /"none"/);
    await refuses(reads.getHeader([true, true, true, false]), "invalid-argument", /mask has 4/);
    await refuses(reads.getHeader(3), "invalid-argument", /index 3/);
    await refuses(reads.getHeader([0, "a"]), "invalid-argument", /subset must be/);
    await refuses(reads.getSubsequence(undefined, 7), "invalid-argument", /Position 7 .*"single"/);
    await refuses(reads.get("Header"), "invalid-argument", /no property "Header"/);

    await using subset = await reads.getSubset([2, 1, 1], { name: "part" });
    await using renamed = await reads.set("name", "other");
    const loaded = await reads.getSubset("single", { inMemory: true });
    assert.deepEqual([subset.isIndexed, renamed.isIndexed, loaded.isIndexed], [
      isIndexed,
      isIndexed,
      false,
    ]);
    assert.deepEqual([subset.name, renamed.name, reads.name, loaded.name], [
      "part",
      "other",
      "mine",
      "mine",
    ]);
    if (isIndexed) {
      await refuses(reads.setHeader("x", 0), "invalid-argument", /Indexed reads cannot/);
    }
    await reads.close();
    assert.deepEqual(await subset.getSequence("pair1"), ["TGCAACGT", "TGCAACGT"]);
    const joined = await loaded.combine(subset);
    assert.deepEqual([joined.name, joined.isIndexed, await joined.getHeader()], ["", false, [
      "single",
      "single",
      "pair1",
      "pair1",
    ]]);
  });
}

Deno.test("setters give a new object and leave the original alone", async () => {
  const reads = inMemory();
  assert.deepEqual(await (await reads.setHeader(["x", "y"], "pair1")).getHeader(), [
    "x",
    "y",
    "single",
  ]);
  assert.deepEqual(await (await reads.setSequence("A", [false, true])).getSequence(), [
    "ACGTTGCA",
    "A",
    "GGGGCC",
  ]);
  assert.deepEqual(await (await reads.setQuality(["1", "2", "3"])).getQuality(), ["1", "2", "3"]);
  assert.deepEqual(await (await reads.setSubsequence(["nx", "ny"], [2, 0], [1, 6])).getSequence(), [
    "nCGTTyCA",
    "TGCAACGT",
    "nGGGCx",
  ]);
  assert.deepEqual(await (await reads.setSubset(await reads.getSubset([2]), 0)).getHeader(), [
    "single",
    "pair1",
    "single",
  ]);
  const bare = await reads.set({ quality: [], name: "bare" });
  assert.deepEqual(await bare.get(), { ...ALL, quality: [], name: "bare", nSeqs: 3 });
  assert.deepEqual(await reads.get(), { ...ALL, name: "mine", nSeqs: 3 });

  await refuses(
    reads.setHeader(["x"], "pair1"),
    "invalid-argument",
    /1 values were given for 2 reads/,
  );
  await refuses(reads.setHeader(["x"]), "invalid-argument", /header has 1 values, but there are 3/);
  await refuses(reads.setHeader([1], 0), "invalid-argument", /must be a string/);
  await refuses(reads.set("nSeqs", 2), "invalid-argument", /nSeqs/);
  await refuses(reads.setSubsequence("AC", 0, 1), "invalid-argument", /1 letters long/);
  await refuses(bare.setQuality("I", 0), "invalid-argument", /for all reads/);
  await refuses(bare.combine(reads), "invalid-argument", /quality is empty in just one/);
  await refuses(reads.combine({}), "invalid-argument", /must be a BioRead/);
});

Deno.test("an object comes from nothing, lists, properties or records", async () => {
  assert.deepEqual(await new BioRead().get(), {
    header: [],
    sequence: [],
    quality: [],
    name: "",
    nSeqs: 0,
  });
  assert.deepEqual(
    await (await new BioRead().combine(inMemory(), { name: "mine" })).get(),
    await inMemory().get(),
  );
  assert.deepEqual(await new BioRead({ ...ALL, name: "mine" }).get(), await inMemory().get());
  assert.throws(() => new BioRead(["A"], ["I", "I"]), /quality has 2 values/);
  const fromFastq = await BioRead.fromRecords(fastqread(testdata("reads.fastq")));
  assert.equal(await fromFastq.getInfo(0), "pair1 first mate\tACGTTGCA\tIIIIHHGG");
  const fromFasta = await BioRead.fromRecords(fastaread(testdata("proteins.fa")));
  assert.deepEqual([fromFasta.nSeqs, await fromFasta.getQuality()], [3, []]);
  const fromSam = await BioRead.fromRecords(
    await samread("r\t4\t*\t0\t0\t*\t*\t0\t0\tAC\t*").toArray(),
  );
  assert.equal(await fromSam.getInfo(0), "r\tAC\t");
  await refuses(
    BioRead.open(testdata("entries.dat"), { inMemory: true }),
    "bad-format",
    /it is uniprot/,
  );
});

Deno.test("a subclass keeps its class through every derived object", async () => {
  class Mine extends BioRead {}
  const mine = new Mine(["AC", "G"]);
  for (const derived of [mine.getSubset(0), mine.setSequence("T", 1), mine.combine(mine)]) {
    assert.ok(await derived instanceof Mine);
  }
  await refuses(mine.combine(new BioRead(["A"])), "invalid-argument", /must be a Mine/);
});

Deno.test("write picks format, extension and folder, and replaces nothing unasked", async () => {
  using folder = scratch();
  await using reads = await BioRead.open(folder.write("in/r.fq", "@a x\nAC\n+\nII\n"));
  const written = async (from, name, options) => {
    const path = await from.write(name, options), bytes = Deno.readFileSync(path);
    return [
      path.slice(folder.root.length),
      path.endsWith(".gz") ? String(gunzipSync(bytes)) : Deno.readTextFileSync(path),
    ];
  };
  assert.deepEqual(await written(reads, "copy"), ["/in/copy.fastq", "@a\nAC\n+\nII\n"]);
  assert.deepEqual(await written(reads, "copy.v1.2", { format: "FASTA" }), [
    "/in/copy.v1.2.fasta",
    ">a\nAC\n",
  ]);
  assert.deepEqual(await written(reads, folder.path("x.fa.gz")), ["/x.fa.gz", ">a\nAC\n"]);
  assert.deepEqual(await written(new BioRead(["A".repeat(81)]), folder.path("y")), [
    "/y.fasta",
    `>0\n${"A".repeat(80)}\nA\n`,
  ]);
  await refuses(reads.write("copy"), "io", /exists/);
  await reads.write("copy", { overwrite: true });
  await refuses(reads.write("z.fasta", { format: "fastq" }), "invalid-argument", /does not agree/);
  await refuses(
    new BioRead(["AC"], ["I"]).write(folder.path("z")),
    "bad-format",
    /read 0 .*1 quality scores for 2/,
  );
  await refuses(
    new BioRead(["A"], ["I"], ["a\n@b"]).write(folder.path("z")),
    "bad-format",
    /line end/,
  );
  assert.deepEqual(list(folder.root), ["in", "x.fa.gz", "y.fasta"]);
});

testWith(["corpus"], "ex1.sam gives the worked reads, and writes them as ex1.fastq", async () => {
  using folder = scratch();
  const { sam, fastq } = ex1();
  await using reads = await BioRead.open(folder.write("ex1.sam", sam));
  assert.deepEqual([reads.nSeqs, await reads.getHeader(1)], [1501, ["EAS54_65:7:152:368:113"]]);
  assert.deepEqual(await reads.getSubsequence([0, 2, 4], [1, 2, 3, 4, 5]), [
    "CACTA",
    "AGTGG",
    "GCTCA",
  ]);
  assert.ok(Deno.readTextFileSync(await reads.write("ex1")) === fastq);
});

Deno.test("a script's slips are errors, and console.log shows what an object holds", async () => {
  using folder = scratch();
  assert.throws(() => new BioRead("r.fq"), /await BioRead\.open\(path\)/);
  assert.throws(() => new BioRead(ALL, { name: "x" }), /no options.*"name"/);
  const reads = inMemory(), option = { inMemory: true };
  for (
    const call of [
      () => reads.getSequence(0, option),
      () => reads.setHeader("x", 0, option),
      () => reads.getSubsequence(0, 1, option),
      () => reads.getInfo(0, option),
      () => reads.get("header", option),
      () => reads.set({ name: "x" }, option),
      () => reads.batches(option).next(),
    ]
  ) await refuses(call(), "invalid-argument", /takes no options.*"inMemory"/);
  await refuses(BioRead.fromRecords(["ACGT"]), "invalid-argument", /with a sequence/);
  assert.match(Deno.inspect(reads), /^BioRead \{\s+name: "mine",\s+nSeqs: 3,/);

  const url = (name) => pathToFileURL(folder.path(name));
  assert.equal(await reads.write(url("a b.fq")), folder.path("a b.fq"));
  await using opened = await BioRead.open(url("a b.fq"), { indexDir: url("") });
  assert.deepEqual(await opened.getQuality(), ALL.quality);
  // Its own source may be replaced.
  await opened.write(url("a b.fq"), { overwrite: true });
});
