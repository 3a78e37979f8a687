// About 200 MB of each annotated format at scale 1, shaped like Swiss-Prot and like GenBank's divisions.
import { completed } from "../../lib/formats/shared/record/types.ts";
import { formatSequences, parseLocation } from "../../mod.ts";
import { PYTHON } from "../support/needs.ts";
import { DENO, script } from "./shell.ts";

const AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY";
const WORDS =
  ("binding of the membrane protein kinase in cells and its role for transport with a " +
    "conserved domain subunit complex activity expression sequence analysis").split(" ");
const LINEAGE =
  "Eukaryota Metazoa Chordata Craniata Vertebrata Euteleostomi Mammalia Eutheria Primates Hominidae Homo"
    .split(" ");

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const words = (random, count) => times(count, () => random.choice(WORDS)).join(" ");
const some = (random, mean, make) => times(1 + Math.floor(random.exponential(mean)), make);
const feature = (key, location, qualifiers) => ({
  key,
  location: parseLocation(location),
  qualifiers: Object.entries(qualifiers).map(([name, value]) => ({ name, value })),
});

function common(random, separator) {
  return {
    version: 1,
    entryVersion: 7,
    dates: { created: "2001-05-14", sequenceUpdated: "2001-05-14", updated: "2020-11-02" },
    organism: { name: "Homo sapiens", commonName: "Human", taxonId: 9606, lineage: LINEAGE },
    references: some(random, 2, (i) => ({
      number: i + 1,
      scope: "NUCLEOTIDE SEQUENCE [MRNA].",
      authors: some(random, 10, () => `N${random.letters("aeilnorst", 6)}${separator}A.B.`),
      title: `On ${words(random, 14)}.`,
      journal: `J. Biol. Chem. ${1 + random.below(290)}:1021-1029(1999).`,
      crossReferences: [{ database: "PubMed", id: String(1e6 + random.below(3e7)) }],
    })),
  };
}

function protein(n, random) {
  const length = 60 + Math.floor(Math.exp(random.normal(5.5, 0.6))),
    tag = "ECO:0000269|PubMed:1234567";
  const span = (from = 1 + random.below(length - 30)) => `${from}..${from + 20}`;
  return completed({
    ...common(random, " "),
    format: "uniprot",
    name: `P${n}_HUMAN`,
    namespace: "sp",
    accessions: [`A${String(n).padStart(7, "0")}`],
    description: `RecName: Full=${words(random, 4)}; AltName: Full=${words(random, 3)};`,
    genes: [{ name: `GEN${n}`, synonyms: [`SYN${n}`] }],
    proteinExistence: 1,
    keywords: [...new Set(some(random, 7, () => `Keyword ${random.below(900)}`))],
    comments: some(
      random,
      4,
      () => ({ topic: "FUNCTION", text: `It is ${words(random, 22)}. {${tag}}.` }),
    ),
    crossReferences: some(random, 35, () => ({
      database: random.choice(["InterPro", "Pfam", "RefSeq", "Ensembl", "GO"]),
      id: `ID${random.below(1e7)}`,
      details: [words(random, 2)],
    })),
    features: some(
      random,
      8,
      () =>
        feature(random.choice(["DOMAIN", "REGION", "TRANSMEM"]), span(), {
          note: words(random, 3),
          evidence: tag,
        }),
    ),
    sequence: random.letters(AMINO_ACIDS, length),
  });
}

function nucleotide(n, random) {
  const length = 400 + Math.floor(Math.exp(random.normal(7.4, 0.9))),
    name = `AB${String(n).padStart(8, "0")}`;
  const genes = times(Math.ceil((length - 300) / 1800), (i) => {
    const from = 1 + 1800 * i, to = Math.min(length, from + 899), gene = `gen${n}x${i}`;
    const location = random.choice([
      `${from}..${to}`,
      `complement(${from}..${to})`,
      `join(${from}..${from + 1},${from + 2}..${to})`,
    ]);
    return [
      feature("gene", `${from}..${to}`, { gene }),
      feature("CDS", location, {
        gene,
        codon_start: "1",
        product: words(random, 4),
        protein_id: `BAA${n}.1`,
        db_xref: `GeneID:${n}`,
        translation: `M${random.letters(AMINO_ACIDS, Math.floor((to - from + 3) / 3))}`,
      }),
    ];
  });
  const shared = common(random, ",");
  for (const reference of shared.references) reference.locations = [parseLocation(`1..${length}`)];
  return completed({
    ...shared,
    name,
    accessions: [name],
    description: `Homo sapiens ${words(random, 8)}, complete cds.`,
    topology: "linear",
    moleculeType: "genomic DNA",
    division: "PRI",
    comments: [{ text: words(random, 20) }],
    features: [
      feature("source", `1..${length}`, {
        organism: "Homo sapiens",
        mol_type: "genomic DNA",
        db_xref: "taxon:9606",
      }),
      ...genes.flat(),
    ],
    sequence: random.letters("acgt", length),
  });
}

const entries = (make, format) =>
  async function* (count, random) {
    let size = 0;
    function* records() {
      for (let n = 0; size < 200 * count; n++) yield make(n, random);
    }
    for await (const text of formatSequences(records(), { format })) {
      size += text.length;
      yield text;
    }
  };

export const TEXTS = {
  "uniprot.dat": entries(protein, "uniprot"),
  "uniprot.xml": entries(protein, "uniprot-xml"),
  "genbank.gb": entries(nucleotide, "genbank"),
  "embl.dat": entries(nucleotide, "embl"),
  "insdseq.xml": entries(nucleotide, "insdseq"),
};

const tally = (file) => `${DENO} run --allow-read ${script("tally.ts")} ${file} > ours.out`;
const biopython = (task, file, format) =>
  `${PYTHON} ${script("biopython.py")} ${task} ${file} ${format} > biopython.out`;

const WITH_BIOPYTHON = [
  ["UniProt text", "uniprot.dat", "swiss"],
  ["UniProt XML", "uniprot.xml", "uniprot-xml"],
  ["GenBank", "genbank.gb", "genbank"],
  ["EMBL", "embl.dat", "embl"],
];

export const JOBS = [
  ...WITH_BIOPYTHON.flatMap(([title, file, format]) => [
    {
      name: `Parse ${title}`,
      inputs: [file],
      ours: tally(file),
      peers: { "Biopython SeqIO.parse": biopython("parse", file, format) },
      check: "test -s ours.out; cmp ours.out biopython.out",
    },
    {
      name: `Index ${title}`,
      inputs: [file],
      ours: `flatdex index ${file}`,
      peers: { "Biopython SeqIO.index_db": biopython("index", file, format) },
      // Biopython's keys are the accessions, with their versions where the format has those.
      check: `flatdex verify ${file}; ${biopython("keys", file, format)}; test -s biopython.out; ` +
        `cmp <(flatdex keys ${file} -n ACC) <(cut -d. -f1 biopython.out)`,
    },
  ]),
  // Biopython has no INSDSeq format, so Python's own XML parser stands in.
  {
    name: "Parse INSDSeq",
    inputs: ["insdseq.xml"],
    ours: tally("insdseq.xml"),
    peers: { "Python ElementTree": biopython("parse", "insdseq.xml", "insdseq") },
    check: "test -s ours.out; cmp ours.out biopython.out",
  },
  {
    name: "Index INSDSeq",
    inputs: ["insdseq.xml"],
    ours: "flatdex index insdseq.xml",
    peers: { "grep -b": "grep -b '<INSDSeq_locus>' insdseq.xml > grep.out" },
    check:
      "flatdex verify insdseq.xml; test -s grep.out; cmp <(flatdex keys insdseq.xml) <(cut -d'>' -f2 grep.out | cut -d'<' -f1)",
  },
];
