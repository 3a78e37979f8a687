import assert from "node:assert/strict";
import {
  AlignmentFile,
  BioMap,
  drawReads,
  plotCoverage,
  readDepths,
  sortAlignments,
  writeCoverage,
} from "../../mod.ts";
import { randomSam, samtools } from "../support/alignments.ts";
import { inChunks, list, refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const DEPTH = ["depth", "-a", "-J", "-g", "0x700"];

async function linesOf(runs) {
  let text = "";
  for (const { reference, start, depths } of await Array.fromAsync(runs)) {
    depths.forEach((depth, i) => text += `${reference}\t${start + i}\t${depth}\n`);
  }
  return text;
}

testWith(["samtools"], "readDepths equals samtools depth on every kind of source", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", randomSam(3, 800, { a: 70_000, b: 50 }, 900));
  const bam = folder.path("a.bam");
  await sortAlignments(sam, bam);
  await using file = await AlignmentFile.open(bam);
  const whole = await samtools(...DEPTH, bam), bytes = Deno.readFileSync(bam);
  for (const source of [sam, new URL(`file://${bam}`), file, bytes, inChunks(bytes, 999)]) {
    assert.ok(await linesOf(readDepths(source)) === whole);
  }
  const expected = await samtools(...DEPTH, "-Q", "30", "-r", "b:5-20", bam) +
    await samtools(...DEPTH, "-Q", "30", "-r", "a:16000-17000", bam);
  for (const source of [sam, bam, file]) {
    const regions = ["b:5-20", { name: "a", start: 16_000, end: 17_000 }].values();
    const runs = readDepths(source, { regions, minMappingQuality: 30 });
    assert.deepEqual([await linesOf(runs), await linesOf(runs)], [expected, expected]);
  }
  assert.equal(await linesOf(readDepths(file, { regions: [] })), "");
});

testWith(["samtools"], "many short references, with names that grow, are written", async () => {
  using folder = scratch();
  const names = Array.from({ length: 3000 }, (_, i) => `c${i}${"x".repeat(i % 7 ? 0 : i / 10)}`);
  const sam = folder.write(
    "a.sam",
    "@HD\tVN:1.6\tSO:coordinate\n" + names.map((name) => `@SQ\tSN:${name}\tLN:25\n`).join("") +
      names.map((name, i) => i % 3 ? `r\t0\t${name}\t${1 + i % 25}\t9\t4M\t*\t0\t0\t*\t*\n` : "")
        .join(""),
  );
  await writeCoverage(sam, folder.path("depth.tsv"));
  assert.ok(Deno.readTextFileSync(folder.path("depth.tsv")) === await samtools(...DEPTH, sam));
});

testWith(["samtools"], "coverage takes the usual flags of samtools depth", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam");
  const text = `@SQ\tSN:first\tLN:7\n${randomSam(6, 60, { a: 900, b: 700 }, 20)}`;
  await sortAlignments(folder.write("a.sam", text.replace("@RG", "@SQ\tSN:last\tLN:3\n@RG")), bam);
  await samtools("index", bam);
  const bed = folder.write("a.bed", "b\t50\t90\na\t300\t340\na\t5\t5\nb\t10\t60\nb\t20\t30\n");
  const lacking = await flatdex(["coverage", "-b", "-", bam], { stdin: "z\t0\t9\nfirst\t0\t1\n" });
  assert.deepEqual([lacking.code, lacking.stdout], [3, "first\t1\t0\n"]);
  for (
    const flags of [["-aa", "-J"], ["-aJ", "-d", "0", "-b", bed], [
      "-aJ",
      "-Q",
      "30",
      "-r",
      "b:5-90",
    ]]
  ) {
    const expected = await samtools("depth", "-g", "0x700", ...flags, bam);
    assert.equal(await flatdexOutput(["coverage", ...flags, bam]), expected);
  }
  const { code, stderr } = await flatdex(["coverage", "-q", "20", "-Q", "30", bam]);
  assert.deepEqual([code, /base qualities/.test(stderr)], [2, true]);
});

Deno.test("writeCoverage saves bins and the plot, or on a mistake nothing", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", Deno.readFileSync(testdata("aligned.sam")));
  const out = folder.path("out/depth.tsv"), plot = folder.path("out/depth.svg");
  Deno.mkdirSync(folder.path("out"));
  await refuses(writeCoverage(sam, out, { regions: ["chr1", "1"], plot }), "not-found", /"chr1"/);
  await refuses(writeCoverage(sam, out, { plot: out }), "invalid-argument", /same file/);
  await refuses(writeCoverage(sam, plot), "invalid-argument", /promises SVG/);
  await refuses(writeCoverage(sam, sam, { overwrite: true }), "invalid-argument", /input/);
  await refuses(writeCoverage(sam, out, { binType: "min" }), "invalid-argument", /binWidth/);
  await refuses(writeCoverage(sam, out, { region: "chr1" }), "invalid-argument", /"regions"/);
  const bytes = Deno.readFileSync(sam);
  await refuses(writeCoverage(bytes, out), "bad-format", /not sorted/);
  await refuses(writeCoverage(bytes, out, { regions: "chr1" }), "invalid-argument", /path or URL/);
  assert.deepEqual(list(folder.path("out")), []);

  const regions = "chr1:1-10";
  await writeCoverage(sam, out, { regions, plot, binWidth: 5, binType: "mean" });
  assert.equal(Deno.readTextFileSync(out), "chr1\t1\t0.8\nchr1\t6\t2\n");
  assert.equal(Deno.readTextFileSync(plot), await plotCoverage(sam, { regions }));
  await refuses(writeCoverage(sam, out), "io", /exists/);
});

Deno.test("drawReads gives the rows of a BioMap's compact alignment", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", randomSam(5, 300, { a: 2000 }, 60));
  await using map = await BioMap.open(sam, { inMemory: true });
  for (const options of [{}, { full: true, trimAlignment: true }]) {
    const { alignment } = await map.getCompactAlignment(300, 900, "a", options);
    assert.ok(alignment.length > 2);
    assert.deepEqual(await drawReads(sam, "a:300-900", options), alignment);
  }
  await refuses(drawReads(sam, "a", { trim: true }), "invalid-argument", /trimAlignment/);
});
