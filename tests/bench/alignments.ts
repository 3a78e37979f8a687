import { PYTHON } from "../support/needs.ts";
import { FEATURE_COUNTS, IDENTICAL, INDEX_BAM, made, MAKE_BAM } from "./shell.ts";

const PYSAM = `import pysam, sys
bam = pysam.AlignmentFile("aligned.bam")
print(sum(bam.count(region=line.strip()) for line in open("aligned-regions.txt")))`;

const onContigs = (job, ours, peers, check = IDENTICAL) => ({
  name: `300,000 references: ${job}`,
  inputs: ["contigs.sam"],
  setUp: `${
    made("contigs.bam", "samtools view -b --no-PG contigs.sam")
  }; samtools index contigs.bam`,
  ours,
  peers,
  check,
});

export const JOBS = [
  {
    name: "Depth at every base",
    inputs: ["aligned.sam"],
    setUp: MAKE_BAM,
    ours: "flatdex coverage aligned.bam > ours.out",
    peers: { "samtools depth": "samtools depth -a -J -g 0x700 aligned.bam > samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Build a BAI",
    inputs: ["aligned.sam", "aligned-regions.txt"],
    setUp: MAKE_BAM,
    ours: "flatdex index aligned.bam",
    peers: { "samtools index -@2": "samtools index -@2 aligned.bam samtools.out" },
    check: `for index in aligned.bam.bai samtools.out; do
      samtools view -X aligned.bam $index $(head -200 aligned-regions.txt) > $index.out; done
      test -s samtools.out.out; cmp aligned.bam.bai.out samtools.out.out`,
  },
  {
    name: "BAM to SAM",
    inputs: ["aligned.sam"],
    setUp: MAKE_BAM,
    ours: "flatdex view aligned.bam > ours.out",
    peers: { "samtools view -@2": "samtools view -@2 aligned.bam > samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "BAM to FASTQ",
    inputs: ["aligned.sam"],
    setUp: MAKE_BAM,
    ours: "flatdex convert aligned.bam --to fastq > ours.out",
    peers: { "samtools fastq -@2": "samtools fastq -@2 aligned.bam > samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Index SAM text",
    inputs: ["aligned.sam", "aligned-regions.txt"],
    setUp: INDEX_BAM,
    ours: "flatdex index aligned.sam",
    peers: { "samtools view -c": "samtools view -c aligned.sam > count.out" },
    check: `regions=$(head -200 aligned-regions.txt); flatdex view aligned.sam $regions > ours.out
      samtools view aligned.bam $regions > samtools.out; ${IDENTICAL}`,
  },
  {
    name: "Sort SAM into BAM",
    inputs: ["aligned.sam"],
    ours: "flatdex sort aligned.sam > ours.out",
    peers: { "samtools sort -@2": "samtools sort --no-PG -@2 aligned.sam > samtools.out" },
    check: "cmp <(zcat ours.out) <(zcat samtools.out)",
  },
  {
    name: "Count reads in 10,000 regions",
    inputs: ["aligned.sam", "aligned-regions.txt"],
    setUp: INDEX_BAM,
    ours: "flatdex view -c aligned.bam $(cat aligned-regions.txt) > ours.out",
    peers: { pysam: `${PYTHON} -c '${PYSAM}' > pysam.out` },
    check: "test $(cat ours.out) -gt 0; cmp ours.out pysam.out",
  },
  {
    name: "Count reads per gene",
    inputs: ["aligned.sam", "genes.bed"],
    ours: "flatdex count aligned.bam --annotation genes.bed > ours.out",
    ...FEATURE_COUNTS,
    check:
      `cmp <(awk 'NR > 1 { print $1, $NF }' ours.out) <(awk 'NR > 2 { print $1, $NF }' counts.out)`,
  },
  {
    name: "Mean depth in bins of 1,000",
    inputs: ["aligned.sam"],
    setUp: INDEX_BAM,
    ours: "flatdex coverage aligned.bam --no-spliced --bin-width 1000 --bin-type mean > ours.out",
    // Its fast mode counts from a read's start to its end, as --no-spliced does. It prints two decimals.
    peers: { "mosdepth -x": "mosdepth -t 2 -n -x --by 1000 mosdepth aligned.bam" },
    check: `test -s ours.out; paste ours.out <(zcat mosdepth.regions.bed.gz) |
      awk '$1 != $4 || $2 != $5 + 1 || ($3 - $7) ^ 2 > 0.006 ^ 2 { exit 1 }'`,
  },
  onContigs("print a region", "flatdex view contigs.bam contig77 > ours.out", {
    "samtools view": "samtools view contigs.bam contig77 > samtools.out",
  }),
  onContigs("depth", "flatdex coverage contigs.bam > ours.out", {
    "samtools depth": "samtools depth -a contigs.bam > samtools.out",
  }),
  onContigs("sort", "flatdex sort contigs.bam > ours.out", {
    "samtools sort -@2": "samtools sort --no-PG -@2 contigs.bam > samtools.out",
  }, "cmp <(zcat ours.out) <(zcat samtools.out)"),
  onContigs(
    "index",
    "flatdex index contigs.bam",
    {
      "samtools index -@2": "samtools index -@2 contigs.bam samtools.out",
    },
    `for index in contigs.bam.bai samtools.out; do
      samtools view -X contigs.bam $index contig{1..500} > $index.out; done
      test -s samtools.out.out; cmp contigs.bam.bai.out samtools.out.out`,
  ),
];
