import assert from "node:assert/strict";
import { BioStore, IndexedSequenceDB } from "../../mod.ts";
import { collect, refuses, scratch } from "../support/files.ts";

const table = (header, records, pad = " ") =>
  header + records.map((record) => record.slice(0, +header).padEnd(+header, pad)).join("");

const FASTA = ">b x\nAC\n>a\ty\nGG\n>c\nT\n";
const CONFIG = "index\tflat/1\nprimary_namespace\tID\nfileid_0\tdata.fa\t21\n";
const RECORDS = ["a\ty\t0\t8\t8", "b\t0\t0\t8", "c\t0\t16\t5"];

function writeStore(folder, config = CONFIG, records = table("0012", RECORDS)) {
  folder.write("data.fa", FASTA);
  folder.write("db/config.dat", config);
  folder.write("db/key_ID.key", records);
  return folder.path("db");
}

Deno.test("config.dat is read in any order, spelling and line end", async () => {
  const formats = [
    "fasta",
    "urn:lsid:open-bio.org:fasta:dna",
    "URN:LSID:open-bio.org:FASTA/dna",
    "",
  ];
  for (const format of formats) {
    using folder = scratch();
    folder.write("empty.fa", "");
    const config = "index\tflat/1\r\n\r\nfileid_1\tempty.fa\t0\r\nno tab here\r\n" +
      `fileid_0\tdata.fa\t21\r\nformat\tembl\r\nformat \t${format}\r\n` +
      "secondary_namespaces\tAC\tSV\r\nprimary_namespace\tID\r\n";
    folder.write("db/id_SV.index", "0001");
    await using db = await IndexedSequenceDB.open(writeStore(folder, config));
    assert.equal((await db.getSequence("b")).sequence, "AC");
    assert.deepEqual(await db.lookup("b", { namespace: "ACC" }), []);
    assert.deepEqual(await db.lookup("b", { namespace: "VERSION" }), []);
  }
});

Deno.test("key files may be padded either way, out of order, and have tabs in ids", async () => {
  const unsorted = [RECORDS[2], RECORDS[1], RECORDS[0]];
  for (
    const records of [table("12  ", RECORDS), table("0012", RECORDS, "\0"), table("  12", unsorted)]
  ) {
    using folder = scratch();
    await using db = await IndexedSequenceDB.open(writeStore(folder, CONFIG, records));
    assert.equal(await collect(db.streamByKey(["c", "a", "b"])), ">c\nT\n>a\ty\nGG\n>b x\nAC\n");
    assert.deepEqual(await Array.fromAsync(db.ids()), ["a", "b", "c"]);
    assert.equal(await db.has("y"), false);
    assert.equal((await db.verify()).entries, 3);
  }
});

Deno.test("a secondary record that was cut short is confirmed in the entry", async () => {
  using folder = scratch();
  const entries = [["LONG_NAME_00001", "AB000001"], ["LONG_NAME_00002", "AB000002"], [
    "X",
    "AB000003 CDEFGH01001",
  ]];
  const texts = entries.map(([name, keys]) => `LOCUS       ${name}\nACCESSION   ${keys}\n//\n`);
  const offset = (i) => texts.slice(0, i).join("").length;
  folder.write("data.gb", texts.join(""));
  folder.write(
    "db/config.dat",
    `index\tflat/1\nprimary_namespace\tLOCUS\nsecondary_namespaces\tACCESSION\nfileid_0\tdata.gb\t${
      offset(3)
    }\n`,
  );
  folder.write(
    "db/key_LOCUS.key",
    table("46  ", entries.map(([name], i) => `${name}\t0\t${offset(i)}\t${texts[i].length}`)),
  );
  folder.write(
    "db/id_ACCESSION.index",
    table("21  ", entries.map(([name, keys]) => `${keys}\t${name}`)),
  );
  await using db = await IndexedSequenceDB.open(folder.path("db"));
  const names = async (key) => (await db.lookup(key, { namespace: "AC" })).map(({ name }) => name);
  assert.deepEqual(await names("AB000002"), ["LONG_NAME_00002"]);
  assert.deepEqual(await names("AB000003"), ["X"]);
  assert.deepEqual(await names("CDEFGH01001"), ["X"]);
  assert.deepEqual(await names("CDEFGH01002"), []);
  assert.deepEqual(await names("AB00000"), []);
});

Deno.test("a peer's store over changed data gives a message, never another entry", async () => {
  for (
    const changed of [">a\ty\nGG\n>b x\nAC\n>c\nT\n", ">b x\nAC\nT\n>a\nGG\n>c\nT\n", `${FASTA}A\n`]
  ) {
    using folder = scratch();
    await using db = await IndexedSequenceDB.open(writeStore(folder));
    folder.write("data.fa", changed);
    await refuses(db.getSequence("b"), "stale-index", /data\.fa/);
  }
});

Deno.test("a damaged store is named, and one that a peer wrote is not edited", async () => {
  const cases = [
    [CONFIG, "0000abc", /record width/],
    [CONFIG, table("0012", RECORDS).slice(0, -1), /middle of a record/],
    [CONFIG.replace("\tID", "\t../ID"), undefined, /illegal namespace/],
    [CONFIG.replace("fileid_0", "fileid_1"), undefined, /fileid_0/],
    ["", undefined, /no index line/],
  ];
  for (const [config, records, pattern] of cases) {
    using folder = scratch();
    await refuses(BioStore.open(writeStore(folder, config, records)), "damaged-index", pattern);
  }
  using folder = scratch();
  await using store = await BioStore.open(
    writeStore(folder, CONFIG, table("0012", ["a\t0\t20\t8"])),
  );
  await refuses(store.get("a"), "damaged-index", /outside the data files/);
  await refuses(
    store.removeFile(folder.path("data.fa")),
    "not-a-store",
    /another program wrote it/,
  );
  folder.write("db/config.dat", `${CONFIG}x_flatdex\t{"version":99}\n`);
  await refuses(BioStore.open(store.location), "not-a-store", /newer flatdex/);
});

Deno.test("an accession filed under a repeated id finds only the entry that has it", async () => {
  using folder = scratch();
  const [first, second] = ["Q1", "Q9"].map((accession) =>
    `ID   S1 0 AA.\nAC   ${accession};\n//\n`
  );
  folder.write("data", first + second);
  folder.write(
    "db/config.dat",
    `index\tflat/1\nprimary_namespace\tID\nsecondary_namespaces\tAC\nfileid_0\tdata\t52\n`,
  );
  folder.write("db/id_AC.index", table("0005", ["Q1\tS1", "Q9\tS1"]));
  for (const [kept, expected] of [[["S1\t0\t0\t26"], first], [[], ""]]) {
    folder.write("db/key_ID.key", table("0012", [...kept, "S1\t0\t26\t26"]));
    await using db = await IndexedSequenceDB.open(folder.path("db"));
    assert.equal(
      await collect(db.streamByKey(["Q1", "Q9"], { namespace: "AC", onMissing() {} })),
      expected + second,
    );
  }
});

Deno.test("text before the first entry, filed under an empty id, is no entry", async () => {
  using folder = scratch();
  const store = writeStore(
    folder,
    CONFIG.replace("21", "8"),
    table("46  ", ["\t0\t0\t3", "a\t0\t3\t5"]),
  );
  folder.write("data.fa", ";x\n>a\nA\n");
  await using db = await IndexedSequenceDB.open(store);
  assert.deepEqual([
    db.size,
    await Array.fromAsync(db.ids()),
    await db.has(""),
    (await db.verify()).entries,
  ], [1, ["a"], false, 1]);
});
