// Files as archives and programs give them out, opened with no options.
import assert from "node:assert/strict";
import { BioIndexedFile, IndexedSequenceDB, readRecords } from "../../mod.ts";
import { encode, refuses, scratch } from "../support/files.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

async function keysOf(text, options) {
  using folder = scratch();
  await using file = await BioIndexedFile.open(folder.write("data", text), options);
  return await file.getKeys();
}

Deno.test("CSV and tables under comments are told", async () => {
  for (
    const text of [
      "a,1,x\nb,2,y\n",
      'a,"1,5"\nb,2\n',
      "a;1,5\nb;2\n",
      "sep=|\na|1\nb|2\n",
      "# made up\n#id\tvalue\tmore\na\t1\nb\t2\n",
      "!one\n# two\na\t1\nb\t2\n",
      "# made up\na,1\n# between\nb,2\n",
    ]
  ) assert.deepEqual(await keysOf(text), ["a", "b"], text);
  assert.deepEqual(await keysOf("# c\n1,a\n2,b\n", { keyColumn: 2 }), ["a", "b"]);
  assert.deepEqual(await keysOf("a,1\n#2,b\n"), ["a", "#2"]);
});

Deno.test("a row that begins as an entry of another format does leaves the file a table", async () => {
  assert.deepEqual(await keysOf("LOCUS\tPOS\nL1\t5\n"), ["LOCUS", "L1"]);
  assert.deepEqual(await keysOf("# c\nLOCUS name,POS\nL1,5\n"), ["LOCUS name", "L1"]);
  assert.deepEqual(await keysOf("@id\tn\nA\t1\n"), ["@id", "A"]);
  assert.deepEqual(await keysOf(">a\t\nACGT\t\n"), ["a"]);
});

Deno.test("a table of counts under a comment is not taken for BED", async () => {
  assert.deepEqual(await keysOf("# c\ng1\t1\t2\t5\ng2\t5\t30\t9\n"), ["g1", "g2"]);
  assert.deepEqual(await keysOf("# c\n1\t9\t2\tx\n2\t5\t30\ty\n"), ["1", "2"]);
  assert.deepEqual(await keysOf("# c\nchr1\t1\t2\t5\nchr2\t5\t30\t9\n"), ["5", "9"]);
  assert.deepEqual(await keysOf("# c\ns1\t1\t2\tx\ns2\t5\t30\ty\n"), ["x", "y"]);
});

Deno.test("GTF is told from AUGUSTUS, and under GFF3's header", async () => {
  const row = (attributes) => `c\tx\tCDS\t1\t9\t.\t+\t0\t${attributes}\n`;
  const coding = row('transcript_id "t1"; gene_id "g1";');
  assert.deepEqual(await keysOf(`# c\n${row("g1")}${coding}`), ["", "g1"]);
  assert.deepEqual(await keysOf(`##gff-version 3\n${coding}`), ["g1"]);
  assert.deepEqual(await keysOf(`##gff-version 3\n${row("ID=a;Note=its gene_id is b")}`), ["a"]);
});

Deno.test("an XMFA alignment is not read as FASTA", async () => {
  const reading = readRecords(encode(">1:1-4 + a\nACGT\n=\n")).toArray();
  await refuses(reading, "bad-format", /XMFA/);
});

Deno.test("a table in doubt gets the options that settle it", async () => {
  await refuses(keysOf("a;1,5\nb;2,5\n"), "bad-format", /";" or ",".*--table-delimiter/);
  await refuses(keysOf("Title\na\t1\nb\t2\n"), "bad-format", /--format.*--header-prefix/);
  await refuses(keysOf("Hello, world\n"), "bad-format", /may be a table/);
  await refuses(keysOf("# only\n# comments\n"), "bad-format", /--comment-prefix/);
  await refuses(keysOf("m\n\n\n  0  0\nM  END\n$$$$\n"), "bad-format", /SDF.*--entry-delimiter/);
  await refuses(keysOf("just words\n"), "bad-format", /fit none/);
});

Deno.test("an SDF entry keeps its empty first line, and other flat files do on request", async () => {
  const molecule = (name, id) => `${name}\n  prog\n\n  0  0\nM  END\n> <ID>\n${id}\n\n$$$$\n`;
  const entries = [molecule("", "m1"), molecule("named", "m2"), molecule("", "m3")];
  const options = { entryDelimiter: "$$$$", keyToken: "<ID>", format: "flat" };
  using folder = scratch();
  const text = `${entries.join("")}\n\n`;
  await using file = await BioIndexedFile.open(folder.write("a.sdf", text), options);
  assert.equal(await file.getEntryByKey(["m3", "m1"]), entries[2] + entries[0]);
  assert.deepEqual(await readRecords(encode(text), options).toArray(), entries);

  const flat = (more) =>
    readRecords(encode("a\n//\n\nb\n//\n"), { format: "flat", ...more }).toArray();
  assert.deepEqual(await flat(), ["a\n//\n", "b\n//\n"]);
  assert.deepEqual(await flat({ leadingBlankLines: true }), ["a\n//\n", "\nb\n//\n"]);
});

Deno.test("the number on an SDF data header, as RDKit writes it, is not the key", async () => {
  const text = "\n  RDKit\n\n  0  0\nM  END\n>  <ID>  (1) \nm1\n\n$$$$\n";
  using folder = scratch();
  const path = folder.write("a.sdf", text);
  for (const options of [{ entryDelimiter: "$$$$", keyToken: "<ID>" }, {}]) {
    await using file = await BioIndexedFile.open(path, options);
    assert.equal(await file.getEntryByKey("m1"), text);
  }
});

Deno.test("every archive's form of accession is found without its version", async () => {
  using folder = scratch();
  const names = ["Q9Y261.1", "A0A0A0MSM0.1", "ARR12345.1", "SRR12345.1", "NZ_CAAAAA010000001.10"];
  const path = folder.write("a.fa", names.map((name) => `>${name} x\nMF\n`).join(""));
  const found = await flatdexOutput(["get", path, ...names.map((name) => name.split(".")[0])]);
  assert.deepEqual(found.match(/(?<=^>)\S*/gm), names);
});

const HEADERS = [
  "NP_900001.2 made-up protein [Demo animal]",
  "NZ_ABCD01000001.1 contig",
  "ENA|ZZ000001|ZZ000001.3 made up",
  "sp|X00001|KIN1_TEST Kinase OS=Demo animal OX=9606 GN=KIN1 PE=1 SV=1",
  "tr|X00002|X00002_TEST Other OS=Demo plant OX=3702 GN=cox 1",
  "SRR000001.1 a read",
];
const FASTA = HEADERS.map((header) => `>${header}\nMKVL\n`).join("");

Deno.test("today's FASTA headers are found by accession, version and entry name", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", FASTA);
  const keys = ["NP_900001", "NZ_ABCD01000001", "ZZ000001", "ZZ000001.3", "KIN1_TEST", "X00002"];
  assert.deepEqual(
    (await flatdexOutput(["get", path, ...keys])).match(/(?<=^>).*/gm),
    [0, 1, 2, 2, 3, 4].map((i) => HEADERS[i]),
  );
  assert.equal((await flatdex(["get", path, "NP_900001.1", "SRR000001"])).stdout, "");
});

Deno.test("the fields gene and taxon come from UniProt's GN= and OX=", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", FASTA), fields = ["gene", "taxon"];
  for (const idFormat of [undefined, "simple", "header"]) {
    const text = idFormat === "simple" ? FASTA.replace(/^>(sp|tr)\|/gm, ">") : FASTA;
    folder.write("a.fa", text);
    await using db = await IndexedSequenceDB.create(folder.path(`db-${idFormat}`), path, {
      fields,
      idFormat,
    });
    assert.deepEqual(await Array.fromAsync(db.ids({ namespace: "GENE" })), ["KIN1", "cox 1"]);
    assert.deepEqual(await Array.fromAsync(db.ids({ namespace: "TAXON" })), ["3702", "9606"]);
  }
});

Deno.test("the whole header can be the key", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", ">Homo sapiens COX1\nAC\n>Homo sapiens\tCOX2 \nGG\n");
  await using db = await IndexedSequenceDB.create(folder.path("db"), path, { idFormat: "header" });
  assert.equal((await db.getSequence("Homo sapiens COX2")).sequence, "GG");
  await db.verify();
  const forEmboss = IndexedSequenceDB.create(folder.path("db.ent"), path, { idFormat: "header" });
  await refuses(forEmboss, "invalid-argument", /no place for whole headers/);
});
