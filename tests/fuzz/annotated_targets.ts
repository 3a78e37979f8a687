import { readSequences } from "../../mod.ts";
import { testdata } from "../support/files.ts";

const genbank = Deno.readTextFileSync(testdata("plasmid.gb"));
const [record] = await readSequences(testdata("plasmid.gb")).toArray();
const exception = `/transl_except=(pos:4..6,aa:Sec)\n${" ".repeat(21)}/codon_start`;

export const TARGETS = {
  "json-lines": {
    files: {
      data: `${JSON.stringify(record)}\n${JSON.stringify({ ...record, name: "b" }, null, 2)}\n`,
    },
    victims: /^data$/,
    uses: ["convert $/data --to embl", "convert $/data --to insdseq", "get $/data b --to genbank"],
  },
  extract: {
    files: { data: genbank.replace("/codon_start", exception) },
    victims: /^data$/,
    uses: ["extract $/data --feature CDS --translate"],
  },
};
