import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { AlignmentFile, bamread, BioMap, indexBam, samread, sortAlignments } from "../../mod.ts";
import { samtools } from "../support/alignments.ts";
import { encode, list, openFilesIn, refuses, residues, ROOT, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";
import { Random } from "../support/random.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";

const namesIn = async (records) => (await records.toArray()).map(({ queryName }) => queryName);
const lineOf = (name, reference, start, cigar = "5M", bases = "*") =>
  `${name}\t0\t${reference}\t${start}\t9\t${cigar}\t*\t0\t0\t${bases}\t*\n`;
/** Long enough for a file's stamp to be trusted, so that what is parsed of it is kept. */
const settle = () => sleep(50);

/** Many blocks to a window of the index, and here and there a read that spans several. */
function deepReads(count) {
  const random = new Random(7), bases = residues(count + 400);
  const reads = Array.from({ length: count }, (_, i) => ({
    name: `r${i}`,
    reference: i < count - 500 ? "a" : "b",
    start: 1 + 2 * i,
    skip: random.below(400) === 0 ? random.below(9000) : 0,
  }));
  const lines = reads.map(({ name, reference, start, skip }, i) =>
    lineOf(name, reference, start, `200M${skip}N200M`, bases.slice(i, i + 400))
  );
  return { reads, text: `@SQ\tSN:a\tLN:99999\n@SQ\tSN:b\tLN:99999\n${lines.join("")}` };
}

testWith(["samtools"], "queries that pass over visited blocks lose no record", async () => {
  using folder = scratch();
  const { reads, text } = deepReads(12_000), sam = folder.write("a.sam", text);
  // samtools begins each block with a record, and we do not.
  const [ours, theirs] = [folder.path("ours.bam"), folder.path("theirs.bam")];
  await sortAlignments(sam, ours);
  await samtools("view", "-1", "--write-index", "-o", theirs, sam);
  for (const path of [ours, theirs]) {
    await using file = await AlignmentFile.open(path);
    await using map = await BioMap.open(path);
    const random = new Random(8);
    for (let i = 0; i < 120; i++) {
      const name = random.choice("aaab"), start = 1 + random.below(25_000);
      const end = start + random.choice([0, 50, 900]);
      const expected = reads.filter((read) =>
        read.reference === name && read.start <= end && read.start + 400 + read.skip > start
      ).map((read) => read.name);
      assert.deepEqual(await namesIn(file.read({ name, start, end })), expected);
      assert.deepEqual((await map.getIndex(start, end, name)).map((n) => `r${n}`), expected);
    }
  }
});

Deno.test("queries that run at once, over more blocks than are kept, get their own records", async () => {
  using folder = scratch();
  const { reads, text } = deepReads(12_000), random = new Random(9);
  const paths = ["p", "q", "r"].map((prefix) => folder.path(`${prefix}.bam`));
  for (const [i, path] of paths.entries()) {
    await sortAlignments(encode(text.replace(/^r/gm, "pqr"[i])), path, {
      writeIndex: true,
      level: 1,
    });
  }
  await settle();
  await Promise.all(Array.from({ length: 90 }, async (_, i) => {
    const start = 1 + random.below(23_000), end = start + 300;
    const expected = reads.filter((read) =>
      read.reference === "a" && read.start <= end && read.start + 400 + read.skip > start
    ).map(({ name }) => "pqr"[i % 3] + name.slice(1));
    await sleep(i);
    assert.deepEqual(await namesIn(bamread(paths[i % 3], "a", [start, end])), expected);
  }));
});

Deno.test("bamread notices a new file that is given the old one's size and date", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam");
  for (const name of ["a", "b", "c"]) {
    const text = `@SQ\tSN:a\tLN:99\n${lineOf(name, "a", 5)}`;
    await sortAlignments(encode(text), bam, { level: 0, overwrite: true });
    if (name === "a") await indexBam(bam);
    Deno.utimeSync(bam, 1e9, 1e9);
    await settle();
    assert.deepEqual(await namesIn(bamread(bam, "a")), [name]);
  }
});

Deno.test("a long query, which the cores share, gives every record once", async () => {
  using folder = scratch();
  const { reads, text } = deepReads(6000), bam = folder.path("a.bam");
  await sortAlignments(encode(text), bam, { level: 0 });
  await using file = await AlignmentFile.open(bam);
  const names = reads.map(({ name }) => name);
  assert.deepEqual(await namesIn(file.read("a")), names.slice(0, -500));
  assert.deepEqual(await namesIn(file.read()), names);
});

Deno.test("bamread notices a changed file or index, and leaves no descriptor open", async () => {
  using folder = scratch();
  const [sam, bam] = [folder.path("a.sam"), folder.path("a.bam")], before = openFilesIn(folder);
  const textFor = (name) => `@SQ\tSN:${name}\tLN:99\n${lineOf(name, name, 5)}`;
  for (const name of ["a", "b"]) {
    folder.write("a.sam", textFor(name));
    await sortAlignments(sam, folder.path("new.bam"), { level: 0, overwrite: true });
    // In place, and at the same size.
    folder.write("a.bam", Deno.readFileSync(folder.path("new.bam")));
    for (let round = 0; round < 3; round++) {
      for (const path of [sam, bam]) assert.deepEqual(await namesIn(bamread(path, name)), [name]);
      await settle();
    }
  }
  assert.ok(openFilesIn(folder) <= before);
  folder.write("a.bam.bai", "not an index");
  await refuses(namesIn(bamread(bam, "b")), "damaged-index");
});

testWith(["strace"], "bamread reads the index once for many calls", async () => {
  using folder = scratch();
  await sortAlignments(encode(`@SQ\tSN:a\tLN:99\n${lineOf("r", "a", 5)}`), folder.path("a.bam"));
  await indexBam(folder.path("a.bam"));
  await settle();
  const script = `import { bamread } from "${ROOT}/mod.ts";
    for (let i = 0; i < 20; i++) await bamread("a.bam", "a", [1, 9]).toArray();`;
  const deno = [Deno.execPath(), "run", "-A", folder.write("s.ts", script)];
  await outputOf("strace", ["-fo", "log", "-e", "trace=openat", ...deno], { cwd: folder.root });
  assert.equal(Deno.readTextFileSync(folder.path("log")).match(/a\.bam\.bai/g).length, 1);
});

Deno.test("a kept record holds little of its neighbours alive", async () => {
  using folder = scratch();
  await sortAlignments(encode(deepReads(12_000).text), folder.path("a.bam"), { level: 0 });
  const script = `import { bamread } from "${ROOT}/mod.ts";
    const kept = [], used = () => (gc(), Deno.memoryUsage().heapUsed);
    let count = 0;
    for await (const record of bamread("a.bam")) if (count++ % 200 === 0) kept.push(record);
    used();
    const withThem = used(), { length } = kept;
    kept.length = 0;
    console.log(String((withThem - used()) / length));`;
  const args = ["run", "-A", "--v8-flags=--expose-gc", folder.write("s.ts", script)];
  const bytes = +await outputOf(Deno.execPath(), args, { cwd: folder.root });
  assert.ok(bytes > 400 && bytes < 20_000, `${bytes} bytes a record`);
});

testWith(["nginx"], "an index can be named, by a path or by a URL of its own", async () => {
  using folder = scratch();
  const sam = folder.write(
    "a.sam",
    `@SQ\tSN:a\tLN:99\n${lineOf("r", "a", 5)}${lineOf("s", "a", 50)}`,
  );
  const [bam, index] = [folder.path("a.bam"), folder.path("elsewhere")];
  await sortAlignments(sam, bam, { writeIndex: index });
  await using server = await serve(folder.root);
  const [bamUrl, indexUrl] = [`${server.url}/a.bam?key=1`, `${server.url}/elsewhere?key=2`];
  for (const [file, named] of [[bam, index], [bamUrl, new URL(indexUrl)], [bamUrl, index]]) {
    assert.deepEqual(await namesIn(bamread(file, "a", [40, 60], { index: named })), ["s"]);
  }
  for (
    const words of [["-X", bamUrl, indexUrl], [`${bam}##idx##${index}`], ["--index", index, bam]]
  ) {
    assert.equal(await flatdexOutput(["view", "-c", ...words, "a:40-60"]), "1\n");
  }
  await refuses(AlignmentFile.open(bam, { index: folder.path("none") }), "io", /none/);
  await refuses(AlignmentFile.open(sam, { index: folder.path("none") }), "not-a-store", /none/);
  await refuses(AlignmentFile.open(bam, { index, indexDir: folder.root }), "invalid-argument");
  assert.equal((await flatdex(["view", "-X", bam])).code, 2);
  assert.deepEqual(list(folder.root), ["a.bam", "a.sam", "elsewhere"]);
});

Deno.test("permission to read a BAM file and its index is enough", async () => {
  using folder = scratch();
  await sortAlignments(encode(`@SQ\tSN:a\tLN:99\n${lineOf("r", "a", 5)}`), folder.path("a.bam"));
  await indexBam(folder.path("a.bam"), { output: folder.path("a.csi") });
  const args = ["run", "--no-prompt", "--allow-read=a.bam,a.csi", `${ROOT}/cli.ts`, "view", "-c"];
  assert.equal(
    await outputOf(Deno.execPath(), [...args, "a.bam", "a"], { cwd: folder.root }),
    "1\n",
  );
});

Deno.test("records of BAM equal those of SAM text, whatever their tags and letters", async () => {
  using folder = scratch();
  const tags = "XI:i:-7\tXU:i:4294967295\tXZ:Z:\tXE:Z:é b\tXA:A:+\tXH:H:0A\tXB:B:s,-1,2\tXF:f:0.1";
  const lines = Array.from(
    { length: 300 },
    (_, i) =>
      `r${i}é\t1\ta\t${i + 1}\t9\t${i + 1}M\t${i % 2 ? "=" : "b"}\t7\t-3\t${
        "A".repeat(i + 1)
      }\t*\t${tags}\n`,
  );
  const sam = folder.write("a.sam", `@SQ\tSN:a\tLN:999\n@SQ\tSN:b\tLN:9\n${lines.join("")}`);
  await sortAlignments(sam, folder.path("a.bam"));
  assert.deepEqual(await samread(folder.path("a.bam")).toArray(), await samread(sam).toArray());
});

Deno.test("a large SAM file gets the same positions, warnings and errors on one core as on two", async () => {
  using folder = scratch();
  const bases = "A".repeat(4000);
  const lines = Array.from(
    { length: 4400 },
    (_, i) => lineOf(`r${i}`, i === 9 ? "b" : "a", 1 + i * 7919 % 5000, "4000M", bases),
  );
  const text = `@SQ\tSN:a\tLN:9999\n${lines.join("")}`, sam = folder.write("a.sam", text);
  const outcomes = [];
  for (const threads of [1, 2]) {
    const warnings = [],
      indexDir = folder.path(`${threads}`),
      onWarning = ({ code }) => warnings.push(code);
    await using file = await AlignmentFile.open(sam, { threads, indexDir, onWarning });
    assert.deepEqual([await namesIn(file.read("b")), warnings], [["r9"], ["undeclared-reference"]]);
    outcomes.push(Deno.readFileSync(`${indexDir}/a.sam.idx/positions.dat`));
  }
  assert.deepEqual(outcomes[0], outcomes[1]);
  folder.write("a.sam", text + lineOf("bad", "a", 1, "2M", "A"));
  await refuses(AlignmentFile.open(sam), "bad-format", /a\.sam:4402: CIGAR covers 2/);
});
