// A small clean file of each format, made up for these tests, and the commands that read it.
import { testdata } from "../support/files.ts";
import { Desk } from "./desk.ts";

const genbank = (name, accession) =>
  `LOCUS       ${name}                      70 bp    DNA     circular SYN 01-JAN-2020
DEFINITION  Made-up plasmid NOTE, with a title that goes
            on.
ACCESSION   ${accession} ${accession}9
VERSION     ${accession}.2  GI:77
DBLINK      BioProject: PRJNA1
KEYWORDS    test; made-up.
SOURCE      synthetic construct
  ORGANISM  synthetic construct
            other sequences; artificial sequences.
REFERENCE   1  (bases 1 to 70)
  AUTHORS   Doe,J. and Roe,R.
  TITLE     A title
  JOURNAL   J. Tests 1 (2), 3-4 (2020)
   PUBMED   5
COMMENT     A comment.
FEATURES             Location/Qualifiers
     source          1..70
                     /db_xref="taxon:32630"
     CDS             complement(join(<1..9,20^21,X1.1:3..5,
                     40..>60))
                     /gene="abc"
                     /note="says ""so"" over
                     two lines"
                     /codon_start=1
                     /pseudo
ORIGIN
        1 gatcacagtc tacactgctc actccaaccc cggcccctga gtccgaggag agggtgcttc
       61 agagtatgta
//
`;

const uniprot = (name, accession) =>
  `ID   ${name}               Reviewed;          12 AA.
AC   ${accession}; ${accession}9;
DT   01-JAN-2000, integrated into UniProtKB/Swiss-Prot.
DT   01-JAN-2001, sequence version 2.
DT   01-JAN-2020, entry version 7.
DE   RecName: Full=Made-up kinase NOTE {ECO:0000305};
DE            Short=MK;
DE            EC=2.7.11.1;
DE   Flags: Precursor;
GN   Name=abc; Synonyms=def, ghi;
OS   Homo sapiens (Human).
OC   Eukaryota; Metazoa.
OX   NCBI_TaxID=9606;
RN   [1]
RP   NUCLEOTIDE SEQUENCE.
RC   TISSUE=Liver;
RX   PubMed=5; DOI=10.1/x;
RA   Doe J., Roe R.;
RT   "A title.";
RL   J. Tests 1:3-4(2020).
CC   -!- FUNCTION: Does nothing. {ECO:0000269|PubMed:5}.
CC   -!- SUBCELLULAR LOCATION: Cytoplasm. Nucleus.
DR   EMBL; X1; CAA1.1; -; mRNA.
PE   1: Evidence at protein level;
KW   Kinase; Transferase.
FT   CHAIN           1..12
FT                   /note="Made-up kinase"
FT                   /id="PRO_1"
FT   VARIANT         3
FT                   /note="T -> A (in a test)"
SQ   SEQUENCE   12 AA;  1189 MW;  0000000000000000 CRC64;
     MSTNKLVVLG AG
//
`;

const GENBANK = genbank("ONE", "X00001") + genbank("TWO", "X00002");
const UNIPROT = uniprot("ONE_TEST", "P00001") + uniprot("TWO_TEST", "P00002");

const SAM = `@HD\tVN:1.6\tSO:coordinate
@SQ\tSN:c1\tLN:40
@SQ\tSN:c2\tLN:20
@RG\tID:g\tSM:s
one\t99\tc1\t2\t60\t1S4M1I2M\t=\t9\t20\tACGTACGT\tIIIIHHGG\tRG:Z:g\tXZ:Z:NOTE\tXB:B:s,1,-2
mate\t147\tc1\t9\t20\t2M3N2M1D2M\t=\t2\t-20\tGGCCAA\t*\tXF:f:1.5\tXA:A:a\tXH:H:0AFF\tNM:i:300
far\t16\tc2\t5\t9\t4M\t*\t0\t0\tTTGA\tFFFF
two\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tFFFF
`;

async function converted(content, line) {
  using desk = new Desk();
  desk.write("data", content);
  return (await desk.must(line)).bytes;
}

/** `streams` need no index. `indexed` do, and their first two print the keys and the entries. */
function sample(text, keys, { options = "", streams = [], indexed = [], ...rest }) {
  const withOptions = (line) => `${line} ${options}`.trim();
  return {
    text: String(text),
    keys,
    options,
    streams,
    indexed: [...["keys $/data", `get $/data ${keys.join(" ")}`].map(withOptions), ...indexed],
    ...rest,
  };
}

const JSON_LINES = "convert $/data --to json";

function annotated(text, keys, accession, recordEnd = /(?<=^\/\/\n)/m) {
  const indexed = [`get $/data ${accession} ${keys[1]} --to json`];
  return sample(text, keys, { streams: [JSON_LINES], indexed, recordEnd });
}

/** Each has the word NOTE in free text, and `recordEnd` matches between two records. */
export const SAMPLES = {
  fasta: sample(">one NOTE\nACGTACGTAC\nGGCCAATTGG\nACG\n>two\nTTGACCATGA\nCC\n", ["one", "two"], {
    streams: [JSON_LINES],
    indexed: ["faidx $/data one:8-22 two"],
    recordEnd: /(?=^>)/m,
  }),
  fastq: sample("@one NOTE\nACGTTGCA\n+\n@III##GG\n@two\nGGCC\n+two\nFF#F\n", ["one", "two"], {
    streams: [
      JSON_LINES,
      "trim $/data --method Termini --threshold 1,1 -o -",
      "filter $/data --method MinLength --threshold 5 -o -",
      "summary $/data --json",
    ],
    recordEnd: /(?=^@two)/m,
  }),
  sam: sample(SAM, ["one", "mate", "far", "two"], {
    streams: [JSON_LINES, "view $/data", "sort $/data -m 8M -o $/out.bam", "summary $/data --json"],
    indexed: ["view $/data c1:10-12 c2", "coverage $/data c1:1-20", "align $/data c1:1-20"],
    recordEnd: /(?<=\n)/,
  }),
  table: sample("1\tNOTE\tone\n2\tx\ttwo\n", ["one", "two"], {
    options: "--format table --key-column 3",
    recordEnd: /(?<=\n)/,
  }),
  mrtab: sample("one\tNOTE\none\ty\ntwo\tz\n", ["one", "two"], {
    options: "--format mrtab",
    recordEnd: /(?=^two)/m,
  }),
  flat: sample("ID one\nDE NOTE\n//\nID two\n//\n", ["one", "two"], {
    options: "--format flat --key-token ID",
    recordEnd: /(?<=^\/\/\n)/m,
  }),
  uniprot: annotated(UNIPROT, ["ONE_TEST", "TWO_TEST"], "P00001"),
  genbank: annotated(GENBANK, ["ONE", "TWO"], "X00001"),
  embl: annotated(
    await converted(GENBANK, "convert $/data --to embl"),
    ["ONE", "TWO"],
    "X000019",
  ),
  "uniprot-xml": annotated(
    await converted(UNIPROT, "convert $/data --to uniprot-xml"),
    ["ONE_TEST", "TWO_TEST"],
    "P00001",
    /(?<=<\/entry>\n)/,
  ),
  insdseq: annotated(
    await converted(GENBANK, "convert $/data --to insdseq"),
    ["ONE", "TWO"],
    "X00001",
    /(?<=<\/INSDSeq>\n)/,
  ),
};

export const BAM = await converted(SAM, "view -b $/data");
export const LARGER_BAM = await converted(
  Deno.readFileSync(testdata("aligned.sam")),
  "sort $/data",
);
