import { seqfilter } from "../../trim_filter/trim_and_filter.ts";
import type { Command } from "../command.ts";
import { QUALITY_METHODS_HELP, READ_JOB_OPTIONS, readJob, report } from "../read_job.ts";

export const command: Command = {
  usage: ["filter [OPTIONS] FILE..."],
  about:
    `Keeps the FASTQ reads that pass, and writes r.fastq.gz to r_filtered.fastq.gz; - is stdin to
stdout. With a window, every window must pass. Of pairs, both mates must.

Methods and thresholds:
${QUALITY_METHODS_HELP}
  MinLength N                    The read must have at least N bases (1)`,
  options: {
    ...READ_JOB_OPTIONS,
    "write-singleton": { help: "Write a passing read whose mate fails to r_singleton.fastq" },
  },
  examples: [
    "flatdex filter r1.fastq r2.fastq --paired --write-singleton --method MeanQuality --threshold 30",
    "flatdex trim reads.fastq -o - | flatdex filter - --method MinLength --threshold 36 -o out.fq.gz",
  ],
  async run(args, terminal) {
    const { inputs, options } = readJob(args, terminal);
    const result = await seqfilter(inputs, {
      ...options,
      writeSingleton: args.flag("write-singleton"),
    });
    return await report(
      result,
      (i) => `${result.nSeqIn[i]} kept, ${result.nSeqOut[i]} dropped`,
      args,
      terminal,
    );
  },
};
