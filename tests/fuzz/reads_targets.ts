const READS = [
  ["a/1\tMM:Z:C+m,0;", "ACGTTGCAAGATCGGAAGAGCGG", "#IIIIIIIIIIIIIIIIII55##"],
  ["a/2", "TGCANCGTCTGTCTCTT", "IIII#IIIIIIIIIII5"],
  ["b/1", "", ""],
  ["b/2", "GGGGGGGG", "@IIIIIII"],
];
const STEPS = "--nextseq-trim 10 -q 10,20 -a illumina -A nextera -m 1 --max-n 1 --max-ee 2";

export const TARGETS = {
  "read-steps": {
    files: {
      data: READS.map(([title, bases, scores]) => `@${title}\n${bases}\n+\n${scores}\n`).join(""),
    },
    victims: /^data$/,
    uses: [
      `trim $/data --interleaved ${STEPS} -o $/1.fq -p $/2.fq --plot $/plot.svg --overwrite`,
      "filter $/data $/data --paired --min-read-quality 7 -o $/both.fq --overwrite",
      "summary $/data $/data --tsv",
    ],
  },
};
