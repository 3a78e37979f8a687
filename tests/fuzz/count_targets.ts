import { testdata } from "../support/files.ts";

const counting = (data) => ({
  files: { data, "a.sam": Deno.readTextFileSync(testdata("aligned.sam")) },
  victims: /^(data|a\.sam)$/,
  uses: ["count $/a.sam -a $/data", "count $/a.sam -a $/data -s 2 --lengths --use-index"],
});

export const TARGETS = {
  "count-gff3": counting(Deno.readTextFileSync(testdata("genes.gff3"))),
  "count-gtf": counting(Deno.readTextFileSync(testdata("genes.gtf"))),
  "count-bed": counting("chr1\t10\t140\ta\t0\t+\t10\t140\t0\t2\t50,40,\t0,90,\nchr2\t40\t120\n"),
};
