import { gzipped, sameAs } from "./shell.ts";

const TRIM = "flatdex trim --method MeanQuality --threshold 20 --window-size 4";
// The peers trim and filter by other rules, so awk says what is right. `rule` sets how much to keep.
const byAwk = (rule, input = "reads.fastq") =>
  `awk 'BEGIN { for (i = 33; i < 127; i++) score[sprintf("%c", i)] = i - 33 }
    NR % 4 == 1 { title = $0 } NR % 4 == 2 { bases = $0 }
    NR % 4 == 0 { n = length; sum = 0; ${rule}
      if (keep >= 0) print title "\\n" substr(bases, 1, keep) "\\n+\\n" substr($0, 1, keep) }' ${input}`;
const WINDOW_RULE = `keep = n; for (i = 1; i <= n; i++) { sum += at[i] = score[substr($0, i, 1)]
  if (i > 4) sum -= at[i - 4]; if (i >= 4 && sum < 80) { keep = i - 4; break } }`;
const trimmedByAwk = (output, input) => `cmp ${output} <(${byAwk(WINDOW_RULE, input)})`;
const titles = (file) => `awk 'NR % 4 == 1' ${file} | sort`;

const STEPS = "-q 20 -a AGATCGGAAGAGC -m 30";

const adapters = (name, input) => ({
  name,
  inputs: [input],
  ours: `flatdex trim ${STEPS} ${input} -o ours.out`,
  peers: {
    fastp: "fastp -w 2 -G -Q --dont_eval_duplication -3 -a AGATCGGAAGAGC -l 30 " +
      `-i ${input} -o fastp.out`,
  },
  check: `cutadapt -j 0 --quiet --no-indels ${STEPS} ${input} > cutadapt.out; ${
    sameAs("cutadapt")
  }`,
});

const gzipToGzip = (name, input) => ({
  name,
  inputs: [input],
  setUp: gzipped(input),
  ours: `${TRIM} ${input}.gz -o ours.out.gz`,
  peers: {
    fastp: "fastp -w 2 -A -G -Q -L --dont_eval_duplication -r -W 4 -M 20 " +
      `-i ${input}.gz -o fastp.out.gz`,
  },
  check: `${trimmedByAwk("<(zcat ours.out.gz)", input)}
    test $((4 * $(wc -c < ours.out.gz))) -le $((5 * $(wc -c < fastp.out.gz)))`,
});

export const JOBS = [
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
  adapters("Trim by quality, adapter and length", "reads.fastq"),
  adapters("The same, with adapters in a third", "adapters.fastq"),
  gzipToGzip("Trim 1M reads, gzip to gzip", "reads.fastq"),
  gzipToGzip("Trim binned reads, gzip to gzip", "binned.fastq"),
  {
    name: "Summarize 1M reads",
    inputs: ["reads.fastq"],
    ours: "flatdex summary --tsv reads.fastq > ours.out",
    peers: { "seqkit stats -a": "seqkit stats -a -T reads.fastq > seqkit.out" },
    check: `for value in $(tail -1 seqkit.out | cut -f 4,5); do grep -qw $value ours.out; done
      test $(wc -l < seqkit.out) = 2`,
  },
  {
    name: "FASTQ to FASTA",
    inputs: ["reads.fastq"],
    ours: "flatdex convert reads.fastq --to fasta > ours.out",
    peers: { "seqtk seq -A": "seqtk seq -A -l 80 reads.fastq > seqtk.out" },
    check: sameAs("seqtk"),
  },
];
