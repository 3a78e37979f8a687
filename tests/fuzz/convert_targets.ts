// The kernels that convert without making records.
import { gunzipSync } from "node:zlib";
import * as flatdex from "../../mod.ts";
import { BAM } from "../real_files/samples.ts";

const repeated = (entry) => Array.from({ length: 12 }, (_, i) => entry(i)).join("");
const conversions = (...formats) =>
  formats.flatMap((to) => [`convert $/data --to ${to}`, `convert $/data --to ${to} -w 3`]);

export const TARGETS = {
  "plain-fasta": {
    files: { data: repeated((i) => `>s${i} made up\nACGTACGTACGTACGTACGT\nAC*\n`) },
    uses: [...conversions("fasta"), (desk) => flatdex.fastaread(desk.path("data")).toArray()],
  },
  "plain-fastq": {
    files: {
      data: repeated((i) => `@r${i} made up\n${"ACGT".repeat(i)}\n+\n${"I@+#".repeat(i)}\n`),
    },
    uses: [
      ...conversions("fasta", "fastq"),
      (desk) => flatdex.fastqread(desk.path("data")).toArray(),
    ],
  },
  "bam-to-reads": { files: { data: gunzipSync(BAM) }, uses: conversions("fasta", "fastq") },
};
