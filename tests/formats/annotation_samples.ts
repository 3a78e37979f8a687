import { testdata } from "../support/files.ts";

const read = (name) => Deno.readTextFileSync(testdata(name));
export const tabbed = (...lines) => lines.map((line) => `${line.replaceAll("~", "\t")}\n`).join("");

/** A small file of each annotation format, with the keys of its rows. */
export const ANNOTATIONS = {
  gaf: { text: read("go.gaf"), keys: ["X00001", "X00003", "X00001"] },
  gpi: {
    text: tabbed(
      "!gpi-version: 2.0",
      "UniProtKB:X00001~KIN1~Kinase 1~K1|K2~PR:1~NCBITaxon:9606~HGNC:1~~~HGNC:1~db_subset=Swiss-Prot",
    ),
    keys: ["UniProtKB:X00001"],
  },
  gff3: {
    text: read("genes.gff3"),
    keys: ["gene1", "rna1", "rna2", "", "", "cds1", "cds1", "gene2", ""],
  },
  gtf: { text: read("genes.gtf"), keys: ["gene1", "gene1", "gene1", "gene2"] },
  vcf: { text: read("variants.vcf"), keys: ["rs1", "", "rs2"] },
  bed: {
    text: tabbed(
      "browser position chr1:1-200",
      'track name="made up"',
      "chr1~10~140~rna1~0~+~20~120~255,0,0~2~50,40,~0,90,",
      "chr2~40~120~peak1~.~.~7.5~-1~-1~30",
      "chr2~5~9",
    ),
    keys: ["rna1", "peak1", ""],
  },
  blast: {
    text: tabbed(
      "# BLASTP 2.15.0+",
      "# Query: KIN1",
      "# Fields: query acc.ver, subject acc.ver, % identity, alignment length, mismatches, " +
        "gap opens, q. start, q. end, s. start, s. end, evalue, bit score",
      "# 2 hits found",
      "KIN1~ZNF3~97.5~40~1~0~1~40~52~13~2e-20~81.3",
      "KIN1~GLB2~30.000~10~7~0~5~14~1~10~0.5~ 20",
      "# BLAST processed 1 queries",
    ),
    keys: ["KIN1", "KIN1"],
  },
};
