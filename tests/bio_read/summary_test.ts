import assert from "node:assert/strict";
import { BioRead, plotReadSummary, summarizeReads } from "../../mod.ts";
import { corpus, ex1 } from "../support/corpus.ts";
import { encode, refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdexOutput, outputOf } from "../support/run.ts";

Deno.test("a summary has the values that one counts by hand", async () => {
  const summary = await summarizeReads(encode("@a\nACGN\n+\n+5?I\n@b\ngu\n+\n?I\n@c\n\n+\n\n"));
  assert.deepEqual([summary.reads, summary.bases, summary.length, summary.gcPercent], [3, 6, {
    min: 0,
    mean: 2,
    max: 4,
    n50: 4,
  }, 50]);
  assert.deepEqual(summary.quality, { mean: 170 / 6, q20Percent: 500 / 6, q30Percent: 400 / 6 });
  assert.deepEqual(summary.byPosition[1], {
    start: 2,
    end: 2,
    bases: { A: 0, C: 1, G: 0, T: 1, other: 0 },
    quality: { mean: 30, percentiles: [20, 20, 20, 40, 40] },
  });
  assert.deepEqual([summary.lengthCounts, summary.gcCounts[50]], [[[0, 1], [2, 1], [4, 1]], 2]);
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
      const { reads, bases, length, quality, gcPercent } = JSON.parse(
        await flatdexOutput(["summary", path, "--json"]),
      );
      const ours = [
        reads,
        bases,
        length.min,
        length.max,
        length.n50,
        quality.q20Percent,
        quality.q30Percent,
        gcPercent,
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
