import type { Command } from "../command.ts";
import { command as faidx } from "./faidx.ts";

export const command: Command = {
  ...faidx,
  usage: ["fqidx [OPTIONS] FILE [REGION...]"],
  about: `The same as "flatdex faidx --fastq": indexes a FASTQ file, or prints its reads or parts of
them as FASTQ. A region is NAME or NAME:START-END, counted from 1, inclusive.`,
  examples: ["flatdex fqidx reads.fq", "flatdex fqidx reads.fq.gz read7 read9:1-50 -n 0"],
  run(args, terminal) {
    args.add("fastq", "");
    return faidx.run(args, terminal);
  },
};
