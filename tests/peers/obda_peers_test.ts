import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { BioIndexedFile, IndexedSequenceDB } from "../../mod.ts";
import { corpus, expectedRows, md5 } from "../support/corpus.ts";
import { collect, ROOT, scratch, testdata } from "../support/files.ts";
import { BIOJAVA_JARS, testWith } from "../support/needs.ts";
import { flatdexOutput, outputOf } from "../support/run.ts";

const script = (name) => join(ROOT, "tests/peers/scripts", name);
const PEERS = {
  BioJava: (...args) =>
    outputOf("java", [
      "-XX:TieredStopAtLevel=1",
      "-cp",
      BIOJAVA_JARS.join(":"),
      script("Peer.java"),
      ...args,
    ]),
  BioPerl: (...args) => outputOf("perl", [script("peer.pl"), ...args]),
  BioRuby: (...args) => outputOf("ruby", [script("peer.rb"), ...args]),
};

/** For reading, files that every peer's own parser copes with; for writing, harder ones too. */
const SETS = {
  fasta: {
    folder: "fasta",
    files: ["NC_005816.faa", "loveliesbleeding.pro", "fa01"],
    harder: ["protein_lib.fa", "aster_no_wrap.pro"],
  },
  swiss: {
    folder: "uniprot",
    files: ["part1.swiss", "sp012"],
    harder: ["multi_ex.txt", "A0A0A0MSM0.dat", "A0A2E5TRM0.txl"],
  },
  embl: {
    folder: "embl",
    files: ["part1.embl", "part2.embl"],
    harder: ["X56734.embl", "AE017046.embl"],
  },
  genbank: {
    folder: "genbank",
    files: ["cor6_6.gb", "pri1.gb"],
    harder: ["gbvrl1_start.seq", "part1.gb", "DS830848.gb"],
  },
};

/** The paths of some corpus files, and the expected row and raw text of each of their entries. */
function load(format, files) {
  const { folder } = SETS[format], rows = expectedRows(folder);
  const pattern = format === "fasta"
    ? /^>.*\r?\n([^>\r\n].*\r?\n)*/gm
    : /^(ID|LOCUS) {3}[^]*?^\/\/\n/gm;
  const paths = files.map((file) => corpus(folder, file));
  const entries = paths.flatMap((path) => {
    const texts = Deno.readTextFileSync(path).match(pattern);
    return rows.get(basename(path)).map((row, i) => ({ ...row, path, text: texts[i] }));
  });
  if (format === "fasta") {
    for (const entry of entries) {
      entry.accession = /^gi\|\d+\|\w+\|(\w+)/.exec(entry.name)?.[1] ?? "-";
    }
  }
  assert.ok(entries.length >= 4);
  return { paths, entries, withAccession: entries.filter(({ accession }) => accession !== "-") };
}

const column = (entries, name) => entries.map((entry) => entry[name]);
const sums = (output) => output.trimEnd().split("\n").map(md5);

const READS = {
  async BioJava(store, { entries, withAccession }) {
    // Its protein alphabet prints gaps in its own way.
    const plain = entries.filter(({ path }) => !path.endsWith("fa01"));
    assert.deepEqual(
      sums(await PEERS.BioJava("parse", store, ...column(plain, "name"))),
      column(plain, "md5"),
    );
    await readsRaw("BioJava", store, entries, withAccession);
  },
  async BioPerl(store, { entries, withAccession }) {
    assert.deepEqual(
      sums(await PEERS.BioPerl("parse", store, "ID", ...column(entries, "name"))),
      column(entries, "md5"),
    );
    const found = await PEERS.BioPerl("parse", store, "ACC", ...column(withAccession, "accession"));
    assert.deepEqual(sums(found), column(withAccession, "md5"));
  },
  BioRuby: (store, { entries, withAccession }) =>
    readsRaw("BioRuby", store, entries, withAccession),
  async EMBOSS(store, { entries, withAccession }, format, folder) {
    const type = format === "fasta" || format === "swiss" ? "P" : "N",
      as = format === "fasta" ? "pearson" : format;
    folder.write(
      ".embossrc",
      `DB db [ type: ${type} format: ${as} method: obda directory: ${store} fields: "id acc" ]\n`,
    );
    // EMBOSS cannot find an id with "|", and would run such a query as a command.
    const queries = [
      ...entries.filter(({ name }) => !name.includes("|")).map((
        entry,
      ) => [`db-id:{${entry.name}}`, entry]),
      ...withAccession.filter(({ name }) => !name.includes("|")).map((
        entry,
      ) => [`db-acc:${entry.accession}`, entry]),
    ];
    for (const [query, entry] of queries) {
      const fasta = await outputOf("seqret", ["-auto", "-stdout", query], {
        env: { EMBOSSRC: folder.root },
      });
      assert.equal(md5(fasta.replace(/^>.*|\n/g, "")), entry.md5, query);
    }
  },
};

async function readsRaw(peer, store, entries, withAccession) {
  assert.equal(
    await PEERS[peer]("raw", store, "ID", ...column(entries, "name")),
    column(entries, "text").join(""),
  );
  const found = await PEERS[peer]("raw", store, "ACC", ...column(withAccession, "accession"));
  assert.equal(found, column(withAccession, "text").join(""));
}

for (const [format, { files, harder }] of Object.entries(SETS)) {
  for (const [peer, reads] of Object.entries(READS)) {
    testWith(
      ["corpus", peer],
      `${peer} fetches from our ${format} store by id and accession`,
      async () => {
        using folder = scratch();
        const set = load(format, files);
        await flatdexOutput(["index", ...set.paths, "-o", folder.path("db")]);
        await reads(folder.path("db"), set, format, folder);
      },
    );
  }

  for (const [peer, call] of Object.entries(PEERS)) {
    testWith(["corpus", peer], `we fetch every entry from ${peer}'s ${format} store`, async () => {
      using folder = scratch();
      // BioJava cannot write keys as long as these files have.
      const fits = (file) =>
        peer !== "BioJava" || !/NC_005816|lovelies|aster|protein_lib|DS830848/.test(file);
      const extra = peer === "BioJava" && format === "fasta" ? ["ex1.fa"] : [];
      const { paths, entries, withAccession } = load(
        format,
        [...files, ...harder].filter(fits).concat(extra),
      );
      await call("write", folder.path("db"), format, ...paths);
      await using db = await IndexedSequenceDB.open(folder.path("db"));

      const idOf = ({ name, path, record, text }) => {
        if (peer === "BioRuby" && format === "fasta") return `${path}:${Number(record) + 1}`;
        return peer === "BioRuby" && format === "genbank" ? /^VERSION +(\S+)/m.exec(text)[1] : name;
      };
      assert.deepEqual(await Array.fromAsync(db.ids()), entries.map(idOf).sort());
      assert.equal(
        await collect(db.streamByKey(entries.map(idOf))),
        column(entries, "text").join(""),
      );
      assert.equal(await db.has(idOf(entries[0]).slice(0, -1)), false);
      assert.equal((await db.verify()).entries, entries.length);
      // None of them files FASTA accessions, nor BioRuby GenBank's.
      if (format === "fasta" || (peer === "BioRuby" && format === "genbank")) return;
      // BioPerl keeps only the last AC line.
      const filed = withAccession.filter(({ text }) =>
        peer !== "BioPerl" || !/^AC .*\nAC /m.test(text)
      );
      const found = await collect(db.streamByKey(column(filed, "accession"), { namespace: "ACC" }));
      assert.equal(found, column(filed, "text").join(""));
    });
  }
}

testWith(["BioJava"], "BioJava opens a default FILE.idx, with unique keys or not", async () => {
  using folder = scratch();
  await using proteins = await BioIndexedFile.open(testdata("proteins.fa"), {
    indexDir: folder.root,
  });
  assert.equal(
    await PEERS.BioJava("parse", proteins.indexFile, "ZNF3"),
    "MERPYKCEECGKAFSQSSHLIRHQRIHTGEKPYQC\n",
  );
  await using reads = await BioIndexedFile.open(testdata("reads.fastq"), { indexDir: folder.root });
  const expected = Deno.readTextFileSync(testdata("reads.fastq")).split("@single")[0];
  const lines = (text) => text.split("\n").sort();
  assert.deepEqual(
    lines(await PEERS.BioJava("raw", reads.indexFile, "ID", "pair1")),
    lines(expected),
  );
});
