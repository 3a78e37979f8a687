// The kernel that encodes SAM lines as BAM records.
import * as flatdex from "../../mod.ts";

const TAGS = [
  "XA:A:q\tXi:i:-2147483648\tXI:i:4294967295\tXf:f:-1.5e38\tXZ:Z:some text\tXH:H:1aE3",
  "Xc:B:c,-128,127\tXS:B:S,0,65535\tXI:B:I,4294967295\tXf:B:f,1,nan\tXe:B:C",
];
const BASES = "ACGTNacgu=.RYACGTACGTACGTACGTACGTAC";
const LINES = [
  `a\t99\tc\t1\t255\t5S20M268435455N10=2H\t=\t2147483647\t-2147483648\t${BASES}\t${"~".repeat(35)}`,
  `${"b".repeat(254)}\t65535\td\t2147483646\t0\t1M\tc\t1\t2147483647\tA\t!`,
  "c\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*",
];
const records = LINES.flatMap((line) => [line, ...TAGS.map((tags) => `${line}\t${tags}`)]);

export const TARGETS = {
  "sam-to-bam": {
    files: { data: `@SQ\tSN:c\tLN:2147483647\tAN:e\n${records.join("\n")}\n` },
    uses: [
      "view $/data",
      "view -b $/data",
      "convert $/data --to fastq",
      (desk) => flatdex.readAlignments(desk.path("data")).toArray(),
    ],
  },
};
