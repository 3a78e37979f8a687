import { seqfilter } from "../../trim_filter/trim_and_filter.ts";
import type { Command } from "../command.ts";
import { READ_JOB_OPTIONS, runReadJob } from "../read_job.ts";
import { METHODS_HELP } from "../read_steps.ts";

export const command: Command = {
  usage: ["filter [OPTIONS] FILE..."],
  about:
    `Keeps the FASTQ reads that pass, and writes r.fastq.gz to r_filtered.fastq.gz; - is stdin to
stdout. With a window, every window must pass. Of pairs, both mates must.

${METHODS_HELP}`,
  options: READ_JOB_OPTIONS,
  examples: [
    "flatdex filter reads.fastq --min-read-quality 15 -m 1000 -o long.fq.gz",
    "flatdex filter r1.fastq r2.fastq --paired --write-singleton --method MeanQuality --threshold 30",
    "flatdex trim reads.fastq -o - | flatdex filter - --method MinLength --threshold 36 -o out.fq.gz",
  ],
  run: (args, terminal) =>
    runReadJob(
      {
        action: "filter",
        run: seqfilter,
        counts: ({ nSeqIn, nSeqOut }, i) => `${nSeqIn[i]} kept, ${nSeqOut[i]} dropped`,
      },
      args,
      terminal,
    ),
};
