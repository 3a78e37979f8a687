import { seqtrim } from "../../trim_filter/trim_and_filter.ts";
import type { Command } from "../command.ts";
import { READ_JOB_OPTIONS, runReadJob } from "../read_job.ts";
import { METHODS_HELP } from "../read_steps.ts";

export const command: Command = {
  usage: ["trim [OPTIONS] FILE..."],
  about: `Shortens FASTQ reads, and writes r.fastq.gz to r_trimmed.fastq.gz; - is stdin to stdout.
A quality method cuts a read before the first window that fails or, without a window, before the
base that makes its beginning fail. Empty reads are written too, unless a step drops them. Mates
are dropped together, so they stay in step.

${METHODS_HELP}`,
  options: READ_JOB_OPTIONS,
  examples: [
    "flatdex trim reads.fastq.gz -q 20 -a illumina -m 30 --plot reads.svg",
    "flatdex trim r1.fastq r2.fastq -a nextera -A nextera -m 30 -o out1.fq -p out2.fq",
    "flatdex trim reads.fastq.gz --method MeanQuality --threshold 20 --window-size 4",
    "flatdex trim r1.fastq r2.fastq --paired --method Termini --threshold 5,0 --output-dir out",
  ],
  run: (args, terminal) =>
    runReadJob(
      {
        action: "trim",
        run: seqtrim,
        counts: ({ nSeqTrimmed, nSeqUntrimmed }, i) =>
          `${nSeqTrimmed[i]} trimmed, ${nSeqUntrimmed[i]} untrimmed`,
      },
      args,
      terminal,
    ),
};
