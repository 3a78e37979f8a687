import * as alignments from "./alignments.ts";
import * as annotated from "./annotated.ts";
import * as layouts from "./layouts.ts";
import * as loops from "./loops.ts";
import { gzipped, IDENTICAL } from "./shell.ts";

// Commands run in bash, in the folder of the inputs. `check` must succeed before anything is timed,
// and it runs after one untimed run of every command.
const INDEX_PROTEINS =
  "flatdex index proteins.fa; cdbfasta proteins.fa; samtools faidx proteins.fa";
/** samtools prints no descriptions. */
const SAME_AS_SAMTOOLS = "cmp <(cut -d' ' -f1 ours.out) samtools.out";

const TRIM = "flatdex trim --method MeanQuality --threshold 20 --window-size 4";
// The peers trim and filter by other rules, so awk says what is right. `rule` sets how much to keep.
const byAwk = (rule) =>
  `awk 'BEGIN { for (i = 33; i < 127; i++) score[sprintf("%c", i)] = i - 33 }
    NR % 4 == 1 { title = $0 } NR % 4 == 2 { bases = $0 }
    NR % 4 == 0 { n = length; sum = 0; ${rule}
      if (keep >= 0) print title "\\n" substr(bases, 1, keep) "\\n+\\n" substr($0, 1, keep) }' reads.fastq`;
const WINDOW_RULE = `keep = n; for (i = 1; i <= n; i++) { sum += at[i] = score[substr($0, i, 1)]
  if (i > 4) sum -= at[i - 4]; if (i >= 4 && sum < 80) { keep = i - 4; break } }`;
const trimmedByAwk = (output) => `cmp ${output} <(${byAwk(WINDOW_RULE)})`;
const titles = (file) => `awk 'NR % 4 == 1' ${file} | sort`;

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
    setUp: INDEX_PROTEINS,
    ours: "flatdex get proteins.fa $(head -1 ids.txt) > ours.out",
    peers: { "samtools faidx": "samtools faidx proteins.fa $(head -1 ids.txt) > samtools.out" },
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
  {
    name: "Trim 1M reads",
    inputs: ["reads.fastq"],
    ours: `${TRIM} reads.fastq -o ours.out`,
    peers: { "seqtk trimfq": "seqtk trimfq reads.fastq > seqtk.out" },
    check: `${trimmedByAwk("ours.out")}; test $(wc -l < seqtk.out) = $(wc -l < reads.fastq)`,
  },
  {
    name: "Filter 1M reads",
    inputs: ["reads.fastq"],
    ours: "flatdex filter --method MeanQuality --threshold 30 reads.fastq -o ours.out",
    peers: { "seqkit seq -Q 30": "seqkit seq -Q 30 reads.fastq > seqkit.out" },
    // seqkit averages error probabilities, so it keeps only some of what the plain mean keeps.
    check: `cmp ours.out <(${
      byAwk(
        "for (i = 1; i <= n; i++) sum += score[substr($0, i, 1)]; keep = sum >= 30 * n ? n : -1",
      )
    }); ` +
      `test -s seqkit.out; test -z "$(comm -13 <(${titles("ours.out")}) <(${
        titles("seqkit.out")
      }))"`,
  },
  {
    name: "Trim 1M reads, gzip to gzip",
    inputs: ["reads.fastq"],
    setUp: gzipped("reads.fastq"),
    ours: `${TRIM} reads.fastq.gz -o ours.out.gz`,
    peers: {
      fastp:
        "fastp -w 2 -A -G -Q -L --dont_eval_duplication -r -W 4 -M 20 -i reads.fastq.gz -o fastp.out.gz",
    },
    check: `${
      trimmedByAwk("<(zcat ours.out.gz)")
    }; test $((10 * $(wc -c < ours.out.gz))) -le $((11 * $(wc -c < fastp.out.gz)))`,
  },
  ...alignments.JOBS,
  ...annotated.JOBS,
  ...layouts.JOBS,
];
