// Each peer reads every corpus entry as we write it, in its own format and in the related ones.
import assert from "node:assert/strict";
import { firstWord } from "../../lib/formats/embl/id_line.ts";
import { scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { PEERS } from "./annotated_peers.ts";
import { ANNOTATED, corpusFiles, write } from "./support.ts";

const INSDC = "genbank embl insdseq";

/** By peer: the cause, the formats written, and the corpus files. Each must still be needed. */
const EXCEPTIONS = {
  BioJava: [
    [
      "malformed: a feature has no location, or a negative one",
      INSDC,
      "invalid_misc_feature.gb negative_location.gb",
    ],
    ["malformed: the LOCUS line has only a name", "genbank", "part1.gb part2.gb"],
    ["it knows no bond()", INSDC, "1MRR_A.gp"],
    ["it refuses a join over both strands of a circle", INSDC, "NC_000932.gb NC_000932.gb.bgz"],
    ["it refuses contigs", "embl insdseq", "DS830848.gb NT_019265.gb Human_contigs.embl"],
    ["it refuses contigs", "insdseq", "NP_416719.gbwithparts"],
    [
      "the DT lines are IMGT's or RepBase's own",
      "embl",
      "A04195.imgt hla_3260_sample.imgt RepBase23.02.embl",
    ],
    ["the DR lines are the patent office's own", "embl", "patents.embl"],
    [
      "it takes cross-references only after a reference",
      "insdseq",
      "hla_3260_sample.imgt patents.embl",
    ],
    ["it needs a name of the form X_Y", "uniprot", "AAL039263.em sp012 sp013"],
    ["it drops the version from an IPI name", "uniprot", "sp015"],
    ["it refuses the DT lines of before 2006", "uniprot", "AAC4_HUMAN.sp part1.swiss"],
    ["it refuses a semicolon in a gene's name", "uniprot", "F2CXE6.txt"],
    [
      "it refuses the original too, for its structured comments",
      "uniprot-xml",
      "P84001.xml R5HY77.xml multi_ex.xml uni003",
    ],
    [
      "it takes an isoform's version for the entry's, in the original too",
      "uniprot-xml",
      "Q9Y261.xml Q9Y261_https.xml.gz",
    ],
    ["it predates ligands", "uniprot-xml", "P04439.txt"],
  ],
  BioPerl: [
    ["malformed: a feature has no location", "embl", "invalid_misc_feature.gb"],
    ["it takes UniProt's internal lines for a feature", "uniprot", "Q9CQV8.txl"],
    ["its ID line has a division of three letters", "embl", "empty_embl.embl"],
  ],
  Biopython: [
    ["malformed: a feature has no location", "genbank embl", "invalid_misc_feature.gb"],
    ["it needs residues", "uniprot-xml", "empty_uniprot.pro"],
  ],
  EMBOSS: [],
};

/** The same for whole kinds of entry. */
const BEYOND = {
  // It finds no name on an ID line that ends in AA, ENA's own included.
  BioPerl: ({ to, record }, fault) =>
    fault === "name" && to === "embl" && record.alphabet === "protein",
  // seqret gives no entry that has no residues.
  EMBOSS: ({ record }) => record.sequence === "",
};

async function writeCorpus(folder, formats, options) {
  const jobs = [];
  for (const from of ANNOTATED) {
    const related = formats.filter((to) => to.startsWith("uniprot") === from.startsWith("uniprot"));
    for (const { file, records } of await corpusFiles(from)) {
      for (const [i, record] of records.entries()) {
        for (const to of related) {
          const text = await write([record], to, to === "uniprot" ? options : {});
          jobs.push({ file, to, record, path: folder.write(`${file}.${i}.${to}`, text) });
        }
      }
    }
  }
  return jobs;
}

function faultOf({ record, to }, theirs = { error: "no answer" }) {
  const { sequence, features } = record, name = to === "embl" ? firstWord(record) : record.name;
  if (theirs.error) return theirs.error;
  if (theirs.sequence.toUpperCase() !== sequence.toUpperCase()) return "residues";
  if ((theirs.features ?? features.length) !== features.length) return "features";
  // BioJava keeps the species of a UniProt name apart.
  return [name, name.replace(/_[^_]+$/, "")].includes(theirs.name) ? undefined : "name";
}

for (const [peer, { formats, read }] of Object.entries(PEERS)) {
  testWith(["corpus", peer], `${peer} reads the corpus as we write it`, async () => {
    using folder = scratch();
    const jobs = await writeCorpus(
      folder,
      formats,
      peer === "BioJava" ? { featureStyle: "old" } : {},
    );
    const results = await read(jobs, folder), faults = new Map();
    assert.ok(jobs.length > 300);
    for (const job of jobs) {
      const fault = faultOf(job, results.get(job.path));
      if (fault && !BEYOND[peer]?.(job, fault)) faults.set(`${job.file} as ${job.to}`, fault);
    }
    const excepted = EXCEPTIONS[peer].flatMap(([, formats, files]) =>
      files.split(" ").flatMap((file) => formats.split(" ").map((to) => `${file} as ${to}`))
    );
    assert.deepEqual([...faults].filter(([job]) => !excepted.includes(job)), []);
    assert.deepEqual(excepted.filter((job) => !faults.has(job)), []);
  });
}
