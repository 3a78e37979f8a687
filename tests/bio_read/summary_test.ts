import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioRead, plotReadSummary, summarizeReads } from "../../mod.ts";
import { corpus, ex1 } from "../support/corpus.ts";
import { encode, refuses, scratch, seeded, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";

Deno.test("a summary has the values that one counts by hand", async () => {
  const summary = await summarizeReads(encode("@a\nACGN\n+\n+5?I\n@b\ngu\n+\n?I\n@c\n\n+\n\n"));
  assert.deepEqual([summary.reads, summary.bases, summary.length, summary.gcPercent], [3, 6, {
    min: 0,
    mean: 2,
    max: 4,
    n50: 4,
  }, 60]);
  assert.deepEqual(summary.quality, { mean: 170 / 6, q20Percent: 500 / 6, q30Percent: 400 / 6 });
  assert.deepEqual(summary.byPosition[1], {
    start: 2,
    end: 2,
    bases: { A: 0, C: 1, G: 0, T: 1, other: 0 },
    quality: { mean: 30, percentiles: [20, 20, 20, 40, 40] },
  });
  assert.deepEqual([summary.lengthCounts, summary.gcCounts[50]], [[[0, 1], [2, 1], [4, 1]], 1]);
  assert.equal(summary.gcCounts[67], 1);
  const solexa = await summarizeReads(encode("@a\nAAA\n+\n;@J\n"), { encoding: "Solexa" });
  assert.deepEqual(solexa.byPosition.map(({ quality }) => quality.mean), [1, 3, 10]);
  await refuses(
    summarizeReads(testdata("reads.fastq"), { encoding: "Illumina13" }),
    "bad-format",
    /:8: .*below the range/,
  );
});

Deno.test("long reads share bins, and nothing counted before is lost", async () => {
  const { byPosition, quality } = await summarizeReads(
    encode(`>a\nCCC\n>b\n${"A".repeat(2000)}\n`),
  );
  assert.deepEqual([byPosition.length, quality], [500, undefined]);
  assert.deepEqual(byPosition[0], {
    start: 1,
    end: 4,
    bases: { A: 4, C: 3, G: 0, T: 0, other: 0 },
  });
});

testWith(
  ["corpus", "seqkit"],
  "summary agrees with seqkit stats, and SAM with its FASTQ",
  async () => {
    using folder = scratch();
    const { sam, fastq } = ex1();
    for (
      const path of [
        folder.write("ex1.fastq", fastq),
        corpus("fastq/valid/longreads_as_sanger.fastq"),
      ]
    ) {
      const [names, values] = (await outputOf("seqkit", ["stats", "-aT", path])).trim().split("\n")
        .map((row) => row.split("\t"));
      const theirs = [
        "num_seqs",
        "sum_len",
        "min_len",
        "max_len",
        "N50",
        "Q20(%)",
        "Q30(%)",
        "GC(%)",
      ].map((name) => +values[names.indexOf(name)]);
      const { reads, bases, length, quality, gcPercent, byPosition } = JSON.parse(
        await flatdexOutput(["summary", path, "--json"]),
      );
      // seqkit stats divides by all bases, N included.
      const others = byPosition.reduce((sum, { bases }) => sum + bases.other, 0);
      const ours = [
        reads,
        bases,
        length.min,
        length.max,
        length.n50,
        quality.q20Percent,
        quality.q30Percent,
        gcPercent * (bases - others) / bases,
      ];
      assert.deepEqual(ours.map((value) => +value.toFixed(2)), theirs);
    }
    assert.deepEqual(await summarizeReads(encode(sam)), await summarizeReads(encode(fastq)));
  },
);

testWith(
  ["xmllint"],
  "the plot is well-formed SVG with labelled axes, whatever the name or data",
  async () => {
    using folder = scratch();
    const name = '<b>&"µ\x01.fq',
      path = folder.write(name, Deno.readFileSync(testdata("reads.fastq")));
    assert.match(
      await flatdexOutput(["summary", path, "--plot", folder.path("plot.svg")]),
      /^Reads: +3\nBases: +22\n/,
    );
    const svg = Deno.readTextFileSync(folder.path("plot.svg"));
    assert.equal(await (await BioRead.open(path, { inMemory: true, name })).plotSummary(), svg);
    const others = await Array.fromAsync(
      ["", ">a\nA\n"],
      async (text) => plotReadSummary(await summarizeReads(encode(text))),
    );
    for (const stdin of [svg, ...others]) {
      const text = await outputOf("xmllint", ["--xpath", "string(/)", "-"], { stdin });
      for (
        const label of [
          "Position in read (bp)",
          "Phred quality score",
          "Read length (bp)",
          "GC content of read (%)",
        ]
      ) assert.ok(text.includes(label));
      assert.equal(text.includes('<b>&"µ\ufffd.fq'), stdin === svg);
      assert.doesNotMatch(stdin, /NaN|Infinity|undefined/);
    }
  },
);

Deno.test("the kernel's counts equal plain ones, for short and long reads in any order", async () => {
  const lengths = fc.array(
    fc.oneof({ weight: 8, arbitrary: fc.nat(70) }, fc.nat(1100), fc.nat(20_000)),
    { maxLength: 12 },
  );
  const property = fc.property(
    lengths,
    fc.constantFrom(1, 1, 300),
    fc.nat(),
    async (some, times, seed) => {
      const random = new Random(seed);
      const reads = some.flatMap((length) => {
        const read = [random.letters("ACGTUNacgtu.EY", length), random.letters("!+5?I~", length)];
        return Array(length < 70 ? times : 1).fill(read);
      });
      const text = reads.map(([bases, scores]) => `@r\n${bases}\n+\n${scores}\n`).join("");
      const summary = await summarizeReads(encode(text));
      const longest = Math.max(0, ...some), width = 2 ** Math.ceil(Math.log2(longest / 512 || 1));
      const bins = [], gcCounts = Array(101).fill(0);
      for (const [bases, scores] of reads) {
        const plain = bases.toUpperCase().replaceAll("U", "T");
        for (let i = 0; i < plain.length; i++) {
          const bin = bins[Math.floor(i / Math.max(1, width))] ??= {
            bases: { A: 0, C: 0, G: 0, T: 0, other: 0 },
            scores: [],
          };
          bin.bases["ACGT".includes(plain[i]) ? plain[i] : "other"]++;
          bin.scores.push(scores.charCodeAt(i) - 33);
        }
        const known = plain.replace(/[^ACGT]/g, ""), strong = known.replace(/[AT]/g, "");
        if (known) gcCounts[Math.round(100 * strong.length / known.length)]++;
      }
      assert.deepEqual(summary.gcCounts, gcCounts);
      assert.deepEqual(
        summary.byPosition.map((
          { bases, quality },
        ) => [bases, quality.mean, quality.percentiles[2]]),
        bins.map(({ bases, scores }) => [
          bases,
          scores.reduce((a, b) => a + b) / scores.length,
          scores.sort((a, b) => a - b)[Math.ceil(scores.length / 2) - 1],
        ]),
      );
    },
  );
  await fc.assert(property, seeded(40));
});

Deno.test("gaps do not dilute GC content, and proteins have none", async () => {
  const scaffold = await summarizeReads(encode(`>s\nACGT${"N".repeat(99)}RYKM\n`));
  assert.deepEqual([scaffold.gcPercent, scaffold.gcCounts[50], scaffold.isProtein], [
    50,
    1,
    undefined,
  ]);
  const proteins = await summarizeReads(testdata("proteins.fa"));
  assert.deepEqual([proteins.gcPercent, proteins.isProtein], [NaN, true]);
  assert.doesNotMatch(plotReadSummary(proteins), /NaN|% GC/);
  assert.match(await flatdexOutput(["summary", testdata("proteins.fa")]), /Alphabet: +protein\n$/);
});

testWith(["samtools"], "a read with several alignments counts once, in SAM and BAM", async () => {
  using folder = scratch();
  const line = (flag, cigar, bases) => `r\t${flag}\tc\t1\t60\t${cigar}\t*\t0\t0\t${bases}\t*\n`;
  const sam = folder.write(
    "a.sam",
    `@SQ\tSN:c\tLN:99\n${line(0, "4M", "ACGT")}${line(256, "4M", "*")}${line(2064, "2H2M", "GT")}`,
  );
  await outputOf("samtools", ["view", "-o", folder.path("a.bam"), sam]);
  for (const path of [sam, folder.path("a.bam")]) {
    assert.deepEqual((await summarizeReads(path)).lengthCounts, [[4, 1]]);
  }
});

Deno.test("several files get a table, a list in JSON, and one plot", async () => {
  using folder = scratch();
  const names = ["a.fq", "b\t<c>.fa"], cwd = folder.root;
  folder.write(names[0], "@a\nACGG\n+\n55II\n@b\nT\n+\n+\n");
  folder.write(names[1], ">a\nGG\n");
  assert.equal(
    await flatdexOutput(["summary", ...names, "--tsv", "--plot", "both.svg"], { cwd }),
    "file\treads\tbases\tmin_length\tmean_length\tmax_length\tN50\tGC%\tmean_quality\tQ20%\tQ30%\n" +
      "a.fq\t2\t5\t1\t2.5\t4\t4\t60.00\t26.00\t80.00\t40.00\n" +
      '"b\\t<c>.fa"\t1\t2\t2\t2.0\t2\t2\t100.00\tNA\tNA\tNA\n',
  );
  const svg = Deno.readTextFileSync(folder.path("both.svg"));
  assert.match(svg, /a\.fq: 2 reads[^]*b\ufffd&#60;c&#62;\.fa: 1 read/);
  assert.doesNotMatch(svg, /NaN|Infinity|undefined/);
  const lines = (await flatdexOutput(["summary", ...names], { cwd })).trimEnd().split("\n");
  assert.deepEqual(lines.map(({ length }) => length), Array(3).fill(lines[0].length));
  const list = JSON.parse(await flatdexOutput(["summary", ...names, "--json"], { cwd }));
  assert.deepEqual(list.map(({ file, bases }) => [file, bases]), [[names[0], 5], [names[1], 2]]);
  assert.equal((await flatdex(["summary", "a.fq", "--json", "--tsv"], { cwd })).code, 2);
  assert.throws(() => plotReadSummary(list, { labels: ["one"] }), /2 summaries but 1 labels/);
  assert.throws(() => plotReadSummary(Promise.resolve(list[0])), /once awaited/);
});
