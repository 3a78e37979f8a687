import assert from "node:assert/strict";
import { baminfo, bamread, indexBam, samread, sortAlignments } from "../../mod.ts";
import { corpus, expectedRows, md5, readTsv } from "../support/corpus.ts";
import { list, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";
import { randomRegions, randomSam, samtools } from "../support/alignments.ts";

const LENGTHS = { a: 150_000, "b:1": 70_000_000, c: 40 };
const DEPTH = ["depth", "-a", "-J", "-g", "0x700"];

/** Compares without printing megabytes. */
function same(actual, expected, what) {
  assert.ok(expected.length > 0, `${what}: nothing was compared`);
  const [ours, theirs] = [actual.split("\n"), expected.split("\n")];
  const at = theirs.findIndex((line, i) => line !== ours[i]);
  if (at >= 0) assert.equal(ours[at], theirs[at], `${what}, line ${at + 1}`);
  assert.equal(ours.length, theirs.length, what);
}

async function sortedPair(folder, text) {
  const sam = folder.write("in.sam", text), bam = folder.path("theirs.bam");
  await samtools("sort", "--no-PG", "-o", bam, sam);
  return { sam, bam };
}

testWith(
  ["samtools"],
  "view and sort equal samtools', and each reads the other's BAM",
  async () => {
    using folder = scratch();
    const { sam, bam } = await sortedPair(folder, randomSam(1, 20_000, LENGTHS)),
      ours = folder.path("ours.bam");
    const sorted = await samtools("view", "--no-PG", "-h", bam);
    same(await flatdexOutput(["view", "-h", bam]), sorted, "BAM to SAM");
    same(
      await flatdexOutput(["view", "-h", sam]),
      await samtools("view", "--no-PG", "-h", sam),
      "SAM to SAM",
    );
    const filters = ["-f", "PAIRED", "-F", "0x110", "-q", "20"];
    same(
      await flatdexOutput(["view", ...filters, bam]),
      await samtools("view", ...filters, bam),
      "filters",
    );
    assert.equal(
      await flatdexOutput(["view", "-c", "-F", "04", sam]),
      await samtools("view", "-c", "-F", "04", sam),
    );

    for (const memory of ["1M", "1G"]) {
      await flatdexOutput(["sort", "-m", memory, sam, "-o", ours]);
      // The records' bytes, bins and integer types included, and not just their text.
      await outputOf("bash", ["-c", `cmp <(zcat ${ours}) <(zcat ${bam})`]);
    }
    await samtools("quickcheck", ours);
    const piped = await flatdex(["view", "-b", "-"], { stdin: Deno.readFileSync(sam) });
    same(
      await flatdexOutput(["sort", "-O", "sam", "-"], { stdin: piped.bytes, cwd: folder.root }),
      sorted,
      "pipes",
    );
    assert.deepEqual(list(folder.root), ["in.sam", "ours.bam", "theirs.bam"]);
  },
);

for (
  const [suffix, flags, lengths] of [["bai", [], LENGTHS], ["csi", ["-c"], {
    a: 99_000,
    b: 2 ** 31 - 99_000,
  }]]
) {
  testWith(
    ["samtools"],
    `regions equal samtools' through its ${suffix} and through ours`,
    async () => {
      using folder = scratch();
      const { sam, bam } = await sortedPair(folder, randomSam(2, 15_000, lengths));
      const regions = [...randomRegions(3, 150, lengths), "*", "empty", "a", "a:16,384", "a:0-9"];
      await samtools("index", ...flags, bam);
      const expected = await samtools("view", bam, ...regions),
        stats = await samtools("idxstats", bam);
      same(await flatdexOutput(["view", bam, ...regions]), expected, "their index");

      Deno.removeSync(`${bam}.${suffix}`);
      assert.deepEqual(await indexBam(bam), { indexFile: `${bam}.${suffix}`, records: 15_000 });
      same(await samtools("view", bam, ...regions), expected, "samtools through our index");
      assert.equal(await samtools("idxstats", bam), stats);
      same(await flatdexOutput(["view", bam, ...regions]), expected, "our index");

      const text = folder.write("sorted.sam", await samtools("view", "-h", bam));
      same(await flatdexOutput(["view", text, ...regions]), expected, "sorted SAM");
      const inOrder = (lines) => lines.split("\n").sort().join("\n");
      same(
        inOrder(await flatdexOutput(["view", sam, ...regions])),
        inOrder(expected),
        "unsorted SAM",
      );
      const inFileOrder = (await samtools("view", sam)).replace(/^[^\t]*\t\d+\t(?!a\t).*\n/gm, "");
      same(await flatdexOutput(["view", sam, "a"]), inFileOrder, "the order of unsorted SAM");
    },
  );
}

testWith(["samtools"], "coverage equals samtools depth", async () => {
  using folder = scratch();
  const lengths = { a: 140_000, b: 65_536, c: 40 };
  const { sam, bam } = await sortedPair(folder, randomSam(4, 3000, lengths, 140_000));
  await samtools("index", bam);
  const whole = await samtools(...DEPTH, bam),
    regions = [...randomRegions(5, 25, lengths, 17_000), "empty", "c", "c:30-"];
  let expected = "";
  for (const region of regions) expected += await samtools(...DEPTH, "-r", region, bam);
  for (const path of [bam, sam]) {
    same(await flatdexOutput(["coverage", path]), whole, path);
    same(await flatdexOutput(["coverage", path, ...regions]), expected, `regions of ${path}`);
  }
  same(await flatdexOutput(["coverage", "-"], { stdin: Deno.readFileSync(bam) }), whole, "stdin");
  same(
    await flatdexOutput(["coverage", bam, "a", "-q", "30", "-F", "DUP"]),
    await samtools("depth", "-a", "-J", "-g", "0x300", "-Q", "30", "-r", "a", bam),
    "filters",
  );
  const joined = folder.write(
    "joined.sam",
    (await samtools("view", "-h", bam)).replace(/(?<=\d)N(?=\d+M)/g, "D"),
  );
  same(
    await flatdexOutput(["coverage", "--no-spliced", bam]),
    await samtools(...DEPTH, joined),
    "--no-spliced",
  );

  const depths = whole.split("\n").filter((line) => line.startsWith("a\t")).map((line) =>
    +line.split("\t")[2]
  );
  const bins = Array.from(
    { length: Math.ceil(depths.length / 1000) },
    (_, i) => depths.slice(1000 * i, 1000 * i + 1000),
  );
  same(
    await flatdexOutput(["coverage", bam, "a", "--bin-width", "1000", "--bin-type", "min"]),
    bins.map((bin, i) => `a\t${1000 * i + 1}\t${Math.min(...bin)}\n`).join(""),
    "bins",
  );
});

testWith(["samtools"], "a CIGAR of over 65,535 operations goes through the CG tag", async () => {
  using folder = scratch();
  const cigar = "1M1D".repeat(40_000),
    line = `long\t0\ta\t5\t9\t${cigar}\t*\t0\t0\t${"A".repeat(40_000)}\t*\tNM:i:1\n`;
  const { sam, bam } = await sortedPair(folder, `@SQ\tSN:a\tLN:90000\n${line}`),
    ours = folder.path("ours.bam");
  await sortAlignments(sam, ours);
  await outputOf("bash", ["-c", `cmp <(zcat ${ours}) <(zcat ${bam})`]);
  same(await flatdexOutput(["view", bam, "a:80000-80001"]), line, "view");
  same(await flatdexOutput(["coverage", bam]), await samtools(...DEPTH, bam), "coverage");
  const [{ cigarString, tags }] = await bamread(bam).toArray();
  assert.deepEqual([cigarString === cigar, tags], [true, { NM: 1 }]);
});

testWith(
  ["corpus", "samtools"],
  "the valid corpus prints as in samtools, and has its rows",
  async () => {
    using folder = scratch();
    const rows = expectedRows("sam/valid"),
      names = list(corpus("sam/valid")).filter((name) => /\.[bs]am$/.test(name));
    assert.ok(names.length > 50);
    for (const name of names) {
      const path = corpus("sam/valid", name),
        copy = folder.path(`${name}.sam`),
        expected = rows.get(name) ?? [];
      await bamread(path, { toFile: copy });
      // Only since release 1.22 does samtools keep U, as T.
      const asDna = (text) =>
        text.replace(/(?<=^(?:[^\t\n]*\t){9})[^\t]*/gm, (bases) => bases.replace(/u/gi, "T"));
      const input = name === "seq.warn.sam"
        ? folder.write("dna.sam", asDna(Deno.readTextFileSync(path)))
        : path;
      const theirs = await samtools("view", "--no-PG", "-h", input);
      assert.equal(Deno.readTextFileSync(copy), theirs, name);
      assert.equal((await baminfo(path, { numOfReads: true })).numReads, expected.length, name);
      await sortAlignments(path, folder.path("sorted.bam"), { overwrite: true });
      assert.equal(+await samtools("view", "-c", folder.path("sorted.bam")), expected.length, name);
      if (!name.endsWith(".bam")) continue;
      for (const records of [bamread(path), samread(path)]) {
        assert.deepEqual(
          (await records.toArray()).map((
            { queryName, sequence },
          ) => [queryName, md5(sequence.replace("*", ""))]),
          expected.map((row) => [row.name, row.md5]),
        );
      }
    }
  },
);

testWith(["corpus"], "invalid SAM that samtools refuses is refused with its line", async () => {
  const notes = readTsv(corpus("parser-notes.tsv")).filter(({ file }) =>
    file.startsWith("sam/invalid")
  );
  assert.equal(notes.length, 70);
  for (const note of notes) {
    const error = await bamread(corpus(note.file)).toArray().then(
      () => undefined,
      (error) => error,
    );
    // samtools takes its bracketed name as we do, and stops only at the blank line after it.
    if (note.file.endsWith("rnext.fail5.sam")) continue;
    if (!error && Object.values(note).includes("accepted")) continue;
    assert.equal(error?.code, "bad-format", `${note.file}: ${error?.stack}`);
    assert.ok(error.line >= 1, error.message);
  }
});
