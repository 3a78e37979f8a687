import * as alignments from "./alignments.ts";
import * as annotated from "./annotated.ts";
import * as gzip from "./gzip.ts";
import * as layouts from "./layouts.ts";
import * as loops from "./loops.ts";
import * as reads from "./reads.ts";
import { DENO, IDENTICAL } from "./shell.ts";

// Commands run in bash, in the folder of the inputs. `check` must succeed before anything is timed,
// and it runs after one untimed run of every command.
const INDEX_PROTEINS =
  "flatdex index proteins.fa; cdbfasta proteins.fa; samtools faidx proteins.fa";
/** samtools prints no descriptions. */
const SAME_AS_SAMTOOLS = "cmp <(cut -d' ' -f1 ours.out) samtools.out";

export const JOBS = [
  ...loops.JOBS,
  {
    name: "Index 1M proteins",
    inputs: ["proteins.fa"],
    ours: "flatdex index proteins.fa",
    peers: { cdbfasta: "cdbfasta proteins.fa" },
    check:
      "cmp <(flatdex keys proteins.fa) <(cdbyank -l proteins.fa.cidx); flatdex verify proteins.fa",
  },
  {
    name: "Fetch 100,000 keys",
    inputs: ["proteins.fa", "ids.txt"],
    setUp: INDEX_PROTEINS,
    ours: "flatdex get proteins.fa -f ids.txt > ours.out",
    peers: {
      "samtools faidx -r": "samtools faidx proteins.fa -r ids.txt > samtools.out",
      cdbyank: "cdbyank proteins.fa.cidx < ids.txt > cdbyank.out",
    },
    check: `test -s ours.out; cmp ours.out cdbyank.out; ${SAME_AS_SAMTOOLS}`,
  },
  {
    name: "Fetch one key",
    inputs: ["proteins.fa", "ids.txt"],
    setUp: `${INDEX_PROTEINS}; : > empty.ts`,
    ours: "flatdex get proteins.fa $(head -1 ids.txt) > ours.out",
    peers: {
      "samtools faidx": "samtools faidx proteins.fa $(head -1 ids.txt) > samtools.out",
      "An empty Deno program": `${DENO} run empty.ts`,
    },
    check: `test -s ours.out; ${SAME_AS_SAMTOOLS}`,
  },
  {
    name: "Index 1M reads",
    inputs: ["reads.fastq"],
    ours: "flatdex index reads.fastq",
    peers: { "samtools fqidx": "samtools fqidx reads.fastq" },
    check: "cmp <(flatdex keys reads.fastq) <(cut -f1 reads.fastq.fai)",
  },
  {
    name: "Fetch 100,000 regions",
    inputs: ["genome.fa", "regions.txt"],
    setUp: "flatdex faidx genome.fa",
    ours: "flatdex faidx genome.fa -r regions.txt > ours.out",
    peers: { "samtools faidx -r": "samtools faidx genome.fa -r regions.txt > samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Index a genome",
    inputs: ["genome.fa"],
    ours: "flatdex faidx genome.fa --fai-idx ours.out",
    peers: { "samtools faidx": "samtools faidx genome.fa --fai-idx samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Make the .fai of 1M proteins",
    inputs: ["proteins.fa"],
    ours: "flatdex faidx proteins.fa --fai-idx ours.out",
    peers: { "samtools faidx": "samtools faidx proteins.fa --fai-idx samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Index a one-line chromosome",
    inputs: ["one-line.fa"],
    ours: "flatdex faidx one-line.fa --fai-idx ours.out",
    peers: { "samtools faidx": "samtools faidx one-line.fa --fai-idx samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Slice all of it, reversed",
    inputs: ["one-line.fa"],
    setUp: "flatdex faidx one-line.fa",
    ours: "flatdex faidx -i one-line.fa chr1:2- > ours.out",
    peers: { "samtools faidx": "samtools faidx -i one-line.fa chr1:2- > samtools.out" },
    check: IDENTICAL,
  },
  {
    name: "Compress a genome as BGZF",
    inputs: ["genome.fa"],
    ours: "flatdex bgzip -c genome.fa > ours.out",
    peers: { "bgzip -l3 -@CORES": "bgzip -l3 -@$(nproc) -c genome.fa > bgzip.out" },
    check: "cmp <(bgzip -dc ours.out) genome.fa",
  },
  {
    name: "Decompress it",
    inputs: ["genome.fa"],
    setUp: "bgzip -c genome.fa > genome.fa.bgz",
    ours: "flatdex bgzip -dc genome.fa.bgz > ours.out",
    peers: { "bgzip -@CORES": "bgzip -@$(nproc) -dc genome.fa.bgz > bgzip.out" },
    check: "cmp ours.out genome.fa",
  },
  ...gzip.JOBS,
  ...reads.JOBS,
  ...alignments.JOBS,
  ...annotated.JOBS,
  ...layouts.JOBS,
];
