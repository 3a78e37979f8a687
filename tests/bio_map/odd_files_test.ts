// Headers and records as aligners really write them.
import assert from "node:assert/strict";
import { bamread, BioMap, countGenes, drawReads, samread, sortAlignments } from "../../mod.ts";
import { samtools } from "../support/alignments.ts";
import { encode, scratch } from "../support/files.ts";
import { PYTHON, testWith } from "../support/needs.ts";
import { flatdexOutput, outputOf } from "../support/run.ts";

/** Checks a BioMap over the SAM file and over its BAM, indexed and in memory. */
async function inEveryForm(text, check, options = {}) {
  using folder = scratch();
  const sam = folder.write("a.sam", text), bam = folder.path("a.bam");
  await sortAlignments(sam, bam);
  for (const path of [sam, bam]) {
    for (const inMemory of [false, true]) {
      await using map = await BioMap.open(path, { ...options, inMemory });
      await check(map, path, folder);
    }
  }
}

const record = (reference, start, cigar = "4M", sequence = "ACGT", ...tags) =>
  `${["r", 0, reference, start, 60, cigar, "*", 0, 0, sequence, "*", ...tags].join("\t")}\n`;

Deno.test("a reference is found by its alternative names, and may have brackets", async () => {
  const odd = "gene(w[x])-RA";
  const text = `@SQ\tSN:chr1\tLN:99\tAN:1,one\n@SQ\tSN:${odd}\tLN:99\n` + record("chr1", 5) +
    record("chr1", 6) + record(odd, 5);
  await inEveryForm(text, async (map, path) => {
    assert.deepEqual(map.sequenceDictionary, ["chr1", odd]);
    assert.deepEqual([await map.getCounts(1, 9, "one"), await map.getCounts(1, 9, odd)], [2, 1]);
    assert.deepEqual(await map.getCounts([1, 7], [6, 9], ["g", "g"], ["1", "chr1"]), [2]);
    const [{ counts }] = await countGenes(path, encode("1\t0\t6\tg\nchr1\t5\t9\tg\n"));
    assert.deepEqual(counts, [2]);
  });
  const check = (map) => assert.deepEqual([map.sequenceDictionary, map.nSeqs], [["chr1"], 2]);
  await inEveryForm(text, check, { selectReference: "1" });
});

Deno.test("a CIGAR in the CG tag is the read's CIGAR", async () => {
  const text = "@SQ\tSN:c\tLN:99\n" + record("c", 1, "4S5N", "ACAC", "CG:B:I,32,18,32", "NM:i:1");
  await inEveryForm(text, async (map, path, folder) => {
    assert.deepEqual(await map.getSignature(), ["2M1D2M"]);
    assert.deepEqual((await map.getAlignment(1, 5)).alignment, ["AC-AC"]);
    assert.deepEqual(await drawReads(path, "c:1-5"), ["AC-AC"]);
    const written = await map.write(folder.path("out.sam"), { overwrite: true });
    assert.deepEqual((await samread(written).toArray())[0].tags, { NM: 1 });
  });
});

testWith(["samtools"], "a late @HD line is written first, and once", async () => {
  const text = "@SQ\tSN:c\tLN:99\n@HD\tVN:1.5\tSO:unsorted\tGO:query\n" +
    "@PG\tID:bwa\tCL:bwa mem -R @RG\tID:lane1\n" + record("c", 50) + record("c", 5);
  await inEveryForm(text, async (map, _, folder) => {
    const written = await map.write(folder.path("out.bam"), { overwrite: true });
    const header = await samtools("view", "--no-PG", "-H", written);
    assert.deepEqual(header.match(/^@\w+/gm), ["@HD", "@SQ", "@PG"]);
    assert.match(header, /^@HD\tVN:1.5\tSO:coordinate\n/);
  });
});

testWith(["pysam"], "a mate before the reference's start has no position", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam");
  await outputOf(PYTHON, [
    "-c",
    `import pysam, sys
with pysam.AlignmentFile(sys.argv[1], "wb", reference_names=["c"], reference_lengths=[20]) as out:
    read = pysam.AlignedSegment(out.header)
    read.query_name, read.flag, read.reference_id, read.reference_start = "r", 65, 0, 4
    read.cigarstring, read.next_reference_id, read.next_reference_start = "4M", -1, -5000
    out.write(read)`,
    bam,
  ]);
  for (const open of [BioMap.open(bam), BioMap.fromRecords(bamread(bam))]) {
    await using map = await open;
    assert.deepEqual([await map.getMatePosition(), await map.getCounts(1, 9)], [[0], 1]);
    await map.write(folder.path("out.sam"), { overwrite: true });
  }
});

testWith(["samtools"], "an index under another name serves BioMap and the commands", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam"), index = folder.path("other.bai");
  await sortAlignments(encode(`@SQ\tSN:c\tLN:5\n${record("c", 2)}`), bam);
  await samtools("index", bam, index);
  await using map = await BioMap.open(bam, { index });
  assert.equal(await map.getCounts(1, 5), 1);
  assert.equal(await flatdexOutput(["coverage", "-X", bam, index, "c:1-2"]), "c\t1\t0\nc\t2\t1\n");
  assert.equal(await flatdexOutput(["align", "-X", bam, index, "c"]), " ACGT\n");
  assert.throws(() => Deno.statSync(`${bam}.bai`));
});
