import { PYTHON } from "../support/needs.ts";
import { gzipped, sameAs } from "./shell.ts";

const gunzip = (name, input) => ({
  name,
  inputs: [input],
  setUp: gzipped(input),
  ours: `flatdex bgzip -dc ${input}.gz > ours.out`,
  peers: { "igzip -dc": `igzip -dc ${input}.gz > igzip.out` },
  check: sameAs("igzip"),
});

const PYFASTX = 'import pyfastx; print(len(pyfastx.Fasta("proteins.fa.gz")))';

export const JOBS = [
  {
    name: "Index 1M proteins in gzip",
    inputs: ["proteins.fa"],
    setUp: gzipped("proteins.fa"),
    beforeEach: "rm -f proteins.fa.gz.fxi",
    ours: "flatdex index proteins.fa.gz",
    peers: { pyfastx: `${PYTHON} -c '${PYFASTX}' > pyfastx.out` },
    check:
      "flatdex verify proteins.fa.gz; test $(flatdex keys proteins.fa.gz | wc -l) = $(cat pyfastx.out)",
  },
  gunzip("Decompress ordinary gzip", "reads.fastq"),
  gunzip("Decompress gzip of binned reads", "binned.fastq"),
];
