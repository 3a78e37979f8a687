const DBX = "-auto -dbname db -dbresource dbxresource -filenames entries.fasta -outfile dbx.log";
/** EMBOSS reads the two indexes through these definitions, and uses no other database. */
const DEFINE = ["ours", "theirs"].map((name) =>
  `DB ${name} [ type: P method: emboss format: fasta dbalias: db directory: $PWD ` +
  `indexdirectory: $PWD/dbx-${name} ]`
).join("\n");
const keys = (index, field) => `<(flatdex keys dbx-${index}/db.ent -n ${field} --data-dir .)`;

export const TEXTS = {
  /** 200,000 entries at scale 1, in no order. One accession in 50 is shared by two entries. */
  *"entries.fasta"(count, random) {
    for (const n of random.shuffled(Array.from({ length: Math.ceil(count / 5) }, (_, n) => n))) {
      const length = Math.floor(Math.exp(random.normal(5.6, 0.6))) + 20;
      const residues = random.letters("ACDEFGHIKLMNPQRSTVWY", length).replace(/.{1,60}/g, "$&\n");
      const accession = `Q${String(7 * (n % 50 === 1 ? n - 1 : n)).padStart(7, "0")}`;
      yield `>P${n}_HUMAN ${accession} Uncharacterized protein OS=Homo sapiens\n${residues}`;
    }
  },
};

export const JOBS = [
  {
    name: "Index 200,000 entries for EMBOSS",
    inputs: ["entries.fasta"],
    setUp: `mkdir -p dbx-ours dbx-theirs; echo "${DEFINE}" > .embossrc`,
    ours: `flatdex dbxfasta ${DBX} -indexoutdir dbx-ours > ours.out`,
    peers: { dbxfasta: `dbxfasta ${DBX} -indexoutdir dbx-theirs` },
    check: `for field in id acc; do cmp ${keys("ours", "$field")} ${keys("theirs", "$field")}; done
      flatdex verify dbx-ours/db.ent
      for query in id:P7_HUMAN acc:Q0000350 'id:P12*'; do for db in ours theirs; do
        EMBOSSRC=$PWD entret -auto -stdout "$db-$query" | sort > $db.sorted.out
      done; test -s ours.sorted.out; cmp ours.sorted.out theirs.sorted.out; done`,
  },
];
