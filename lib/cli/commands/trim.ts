import { seqtrim } from "../../trim_filter/trim_and_filter.ts";
import type { Command } from "../command.ts";
import { QUALITY_METHODS_HELP, READ_JOB_OPTIONS, readJob, report } from "../read_job.ts";

export const command: Command = {
  usage: ["trim [OPTIONS] FILE..."],
  about: `Shortens FASTQ reads, and writes r.fastq.gz to r_trimmed.fastq.gz; - is stdin to stdout.
A read is cut before the first window that fails or, without a window, before the base that
makes its beginning fail. Empty reads are written too, so mates stay in step.

Methods and thresholds:
${QUALITY_METHODS_HELP}
  BasePositions A,B              Keep positions A to B (1,Inf)
  Termini A,B                    Remove A bases at the 5' end and B at the 3' end (0,0)`,
  options: READ_JOB_OPTIONS,
  examples: [
    "flatdex trim reads.fastq.gz --method MeanQuality --threshold 20 --window-size 4",
    "flatdex trim r1.fastq r2.fastq --paired --method Termini --threshold 5,0 --output-dir out",
  ],
  async run(args, terminal) {
    const { inputs, options } = readJob(args, terminal);
    const result = await seqtrim(inputs, options);
    const counts = (i: number) =>
      `${result.nSeqTrimmed[i]} trimmed, ${result.nSeqUntrimmed[i]} untrimmed`;
    return await report(result, counts, args, terminal);
  },
};
