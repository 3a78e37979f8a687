// Users' scripts beside their Python twins. Indexes are built beforehand, on both sides.
import { PYTHON } from "../support/needs.ts";
import { DENO, FEATURE_COUNTS, gzipped, INDEX_BAM, sameAs, script } from "./shell.ts";

function loop(job, title, peer, inputs, more = {}) {
  return {
    name: `Script: ${title}`,
    inputs,
    ours: `${DENO} run -RW ${script("loops.ts")} ${job} > ours.out`,
    onNode: `node node/loops.mjs ${job} > node.out`,
    peers: { [peer]: `${PYTHON} ${script("loops.py")} ${job} > peer.out` },
    check: `test $(cat ours.out) -gt 0; ${sameAs("peer")}; ${sameAs("node")}`,
    ...more,
  };
}

const KEYS = ["proteins.fa", "ids.txt"];
const GENES = ["aligned.sam", "genes.bed"];
const WITH_BAM = { setUp: INDEX_BAM };

export const JOBS = [
  loop("fastq", "every read of FASTQ", "dnaio", ["reads.fastq"]),
  loop("fasta", "every entry of FASTA", "pysam", ["proteins.fa"]),
  loop("bam", "every record of BAM", "pysam", ["aligned.sam"], WITH_BAM),
  loop("file_keys", "50,000 keys of a file", "pyfastx", KEYS),
  loop("database_keys", "50,000 keys of a database", "pyfastx", KEYS, {
    setUp: "flatdex index proteins.fa -o database",
  }),
  loop("gzip_keys", "1,000 keys of a gzip file", "pyfastx", KEYS, {
    setUp: gzipped("proteins.fa"),
  }),
  loop("regions", "100,000 regions of FASTA", "pysam", ["genome.fa", "regions.txt"], {
    setUp: "samtools faidx genome.fa",
  }),
  loop("bam_regions", "the reads of 2,000 genes", "pysam", GENES, WITH_BAM),
  loop("counts", "2,000 counts, one a call", "pysam", GENES, WITH_BAM),
  loop("all_counts", "20,000 counts in one call", "featureCounts", GENES, {
    ...FEATURE_COUNTS,
    check: `awk 'NR > 2 { sum += $7 } END { print sum }' counts.out > peer.out
      test $(cat ours.out) -gt 0; ${sameAs("peer")}; ${sameAs("node")}`,
  }),
];
