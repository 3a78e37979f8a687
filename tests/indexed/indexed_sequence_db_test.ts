import assert from "node:assert/strict";
import { BioIndexedFile, BioStoreFactory, IndexedSequenceDB, NotFoundError } from "../../mod.ts";
import { collect, decode, list, refuses, scratch, testdata } from "../support/files.ts";

const ids = (db, options) => Array.fromAsync(db.ids(options));
const names = (records) => records.map(({ name }) => name);

Deno.test("a factory's store takes files and gives records by id and accession", async () => {
  using folder = scratch();
  const options = {
    location: folder.path("db"),
    name: "test",
    sequenceFormat: "swiss",
    keys: ["AC"],
  };
  const store = await new BioStoreFactory(options).createBioStore();
  await using db = await IndexedSequenceDB.open(store);
  assert.deepEqual([db.size, await ids(db), await db.has("x")], [0, [], false]);
  await db.addFile(testdata("entries.dat"));
  assert.deepEqual([db.getName(), db.getIndexStore(), store.size, store.secondaryNamespaces], [
    "test",
    store,
    2,
    ["AC"],
  ]);
  const { name, accessions, description, sequence } = await db.getSequence("KIN1_TEST");
  assert.deepEqual({ name, accessions, sequence }, {
    name: "KIN1_TEST",
    accessions: ["X00001", "X00002", "X00003"],
    sequence: "MSTNKLVVLGAG",
  });
  assert.match(description, /Made-up kinase/);
  assert.deepEqual(names(await db.lookup("X00002", { namespace: "ACC" })), [
    "KIN1_TEST",
    "GLB2_TEST",
  ]);
  assert.deepEqual(names(await Array.fromAsync(db.sequenceIterator())).sort(), await ids(db));
  assert.match(decode(await db.getRawEntry("GLB2_TEST")), /^ID {3}GLB2_TEST[^]*\n\/\/\n$/);
  await assert.rejects(db.getSequence("KIN1"), NotFoundError);
  await assert.rejects(Array.fromAsync(db.getSequences(["KIN1"])), NotFoundError);
  const missing = [], onMissing = (key) => missing.push(key);
  const found = await Array.fromAsync(
    db.getSequences(["X00004", "no", "X00003"], { namespace: "AC", onMissing }),
  );
  assert.deepEqual([names(found), missing], [["GLB2_TEST", "KIN1_TEST"], ["no"]]);
});

Deno.test("addFile is all or nothing, and follows a file that changed", async () => {
  using folder = scratch();
  const a = folder.write("a.fa", ">x\nA\n>y\nC\n"), b = folder.write("b.fa", ">z\nG\n");
  await using db = await IndexedSequenceDB.create(folder.path("db"), [a, a]);
  const built = () => Deno.statSync(folder.path("db", "config.dat")).ino, first = built();
  const repeat = folder.write("c.fa", ">w\nT\nT\n>y\nT\n");
  await refuses(
    db.addFile([b, repeat]),
    "duplicate-key",
    /"y" at .*c\.fa:4: the same id is at .*a\.fa:3/,
  );
  await refuses(db.addFile([b, testdata("reads.fastq")]), "bad-format", /as FASTA: it is FASTQ/);
  await refuses(db.addFile([b, folder.path("none.fa")]), "io", /none\.fa/);
  await db.addFile(a);
  assert.deepEqual([built(), await ids(db)], [first, ["x", "y"]]);
  assert.deepEqual(list(folder.root), ["a.fa", "b.fa", "c.fa", "db"]);

  await db.addFile(b);
  folder.write("a.fa", ">v\nTT\n");
  await refuses(ids(db), "stale-index", /a\.fa/);
  await db.addFile(a);
  assert.equal(await collect(db.streamByKey(["z", "v", "z"])), ">z\nG\n>v\nTT\n>z\nG\n");
  Deno.removeSync(b);
  await db.removeFile(b);
  assert.deepEqual([await ids(db), (await db.getSequence("v")).sequence], [["v"], "TT"]);
  await refuses(db.removeFile(b), "invalid-argument", /not a file of/);
});

Deno.test("ids come from the name, the URN or a function", async () => {
  using folder = scratch();
  const create = (idMaker) =>
    IndexedSequenceDB.create(folder.path("db"), testdata("entries.dat"), { idMaker });
  await using byUrn = await create("urn");
  assert.deepEqual(await ids(byUrn), [
    "urn:sequence/uniprot:X00001",
    "urn:sequence/uniprot:X00004",
  ]);
  await (await create((record) => record.sequence.slice(0, 3))).close();
  await using db = await IndexedSequenceDB.open(folder.path("db"));
  assert.equal((await db.getSequence("MVL")).name, "GLB2_TEST");
  assert.deepEqual(names(await db.lookup("X00003", { namespace: "ACC" })), ["KIN1_TEST"]);
  await refuses(
    db.addFile(folder.write("more.dat", "ID   N 0 AA.\n//\n")),
    "invalid-argument",
    /idMaker/,
  );
  await refuses(create(() => undefined), "bad-format", /entries\.dat:1: its id must be/);
});

Deno.test("ids are searched by prefix and wildcard", async () => {
  using folder = scratch();
  const all = ["A*01", "A.1", "A1", "AB1", "B1", "a1", `z${"a".repeat(60)}`];
  const path = folder.write("x.fa", all.toReversed().map((id) => `>${id}\nA\n`).join(""));
  await using db = await IndexedSequenceDB.create(folder.path("db"), path);
  assert.deepEqual(await ids(db), all);
  assert.deepEqual(await ids(db, { prefix: "A" }), all.slice(0, 4));
  const patterns = {
    "?1": ["A1", "B1", "a1"],
    "A.*": ["A.1"],
    "*B*": ["AB1", "B1"],
    "A\\**": ["A*01"],
    "A": [],
    [`${"*a".repeat(25)}b`]: [],
  };
  for (const [pattern, expected] of Object.entries(patterns)) {
    assert.deepEqual(await ids(db, { pattern }), expected);
  }
});

Deno.test("accessions and versions are taken from each format's own places", async () => {
  const cases = [
    [">gi|5|ref|NP_1.2| x\nM\n>sp|P1|N\nM\n>gnl|db|x\nM\n>chr|1\nM\n>A|B|C\nM\n", ["NP_1", "P1"], [
      "NP_1.2",
    ]],
    [
      "LOCUS       L\nACCESSION   A1 A2\n            A3 REGION: 1..5\nVERSION     A1.7  GI:9\n//\n",
      ["A1", "A2", "A3"],
      ["A1.7"],
    ],
    ["ID   E1; SV 12; linear; 0 BP.\nXX\n//\nID   OLD standard; 0 BP.\nAC   E2;\nSV   E2.1\n//\n", [
      "E1",
      "E2",
    ], ["E1.12", "E2.1"]],
  ];
  for (const [content, accessions, versions] of cases) {
    using folder = scratch();
    await using db = await IndexedSequenceDB.create(folder.path("db"), folder.write("x", content));
    assert.deepEqual(await ids(db, { namespace: "ACC" }), accessions);
    for (const namespace of ["VERSION", "seqvn"]) {
      assert.deepEqual(await ids(db, { namespace }), versions);
    }
  }
});

Deno.test("a file's index opens as a database, repeated keys and all", async () => {
  using folder = scratch();
  await using file = await BioIndexedFile.open(testdata("reads.fastq"), { indexDir: folder.root });
  await using db = await IndexedSequenceDB.open(file.indexFile);
  assert.deepEqual(await ids(db), ["pair1", "single"]);
  assert.deepEqual((await db.lookup("pair1")).map(({ description }) => description), [
    "first mate",
    "second mate",
  ]);
  await refuses(db.addFile(testdata("reads.fastq")), "not-a-store", /index of one file/);
});

Deno.test("odd file names stay text in config.dat, and peers' limits are warned of", async () => {
  using folder = scratch();
  const path = folder.write("a\tb\nprimary_namespace\tX µ.fa", ">S1\nA\n>S10\nC\n>sp|P1|\n"),
    codes = [];
  await using db = await IndexedSequenceDB.create(folder.path("db"), path, {
    onWarning: ({ code }) => codes.push(code),
  });
  assert.deepEqual(codes, ["peer-path", "peer-case", "peer-prefix"]);
  assert.deepEqual(db.getIndexStore().files, [{ path, size: 21 }]);
  assert.equal((await db.getSequence("S1")).sequence, "A");
  assert.equal(
    Deno.readTextFileSync(folder.path("db/config.dat")).match(/^primary_namespace/gm).length,
    1,
  );
});
