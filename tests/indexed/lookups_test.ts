import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import {
  BioIndexedFile,
  BioStore,
  BioStoreFactory,
  EntrySource,
  IndexedSequenceDB,
  mergeStores,
} from "../../mod.ts";
import { PatternSet } from "../../lib/entries/pattern_set.ts";
import { collect, openFilesIn, patch, refuses, scratch, seeded } from "../support/files.ts";
import { flatdex } from "../support/run.ts";

const range = (count) => Array.from({ length: count }, (_, n) => n);
const fasta = (keys) => keys.map((key) => `>${key}\nMK\n`).join("");

Deno.test("one key at a time gives what a batch gives, at every place in the key file", async () => {
  using folder = scratch();
  const keys = range(5000).map((n) => `k${n * 7919 % 5003}é`);
  const path = folder.write("x.fa", keys.map((key) => `>${key} d\r\nMK\r\n\n`).join("").trimEnd());
  await using file = await BioIndexedFile.open(path);
  await using db = await IndexedSequenceDB.create(folder.path("db"), path);
  let text = "";
  for (const key of keys) {
    text += await file.getEntryByKey(key);
    assert.deepEqual(await file.read(key), [{ header: `${key} d`, sequence: "MK" }]);
    assert.equal((await db.getSequence(key)).name, key);
    assert.equal(await file.getEntryByKey(key.slice(0, -1)), "");
  }
  assert.ok(text === await file.getEntryByKey(keys));
});

Deno.test("a handle that has kept its file open notices any change on the next call", async () => {
  const changes = [
    (folder) => folder.write("x.fa", fasta(["a", "b", "c"])),
    (folder) => Deno.renameSync(folder.write("new", ">a\nGG\n>b\nMK\n"), folder.path("x.fa")),
    (folder) => patch(folder.path("x.fa"), 1, "z"),
    (folder) => folder.write("y.fa", fasta(["y", "z"])),
  ];
  for (const change of changes) {
    using folder = scratch();
    const paths = [folder.write("x.fa", fasta(["a", "b"])), folder.write("y.fa", fasta(["y"]))];
    await using db = await IndexedSequenceDB.create(folder.path("db"), paths);
    for (const id of ["y", ...Array(20).fill("a")]) await db.getSequence(id);
    change(folder);
    await refuses(db.getSequence("a"), "stale-index");
  }
});

Deno.test("a secondary key that leads to another entry is an error", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", fasta(range(9000).map((n) => `sp|Q${1e4 + n}|N`)));
  await (await IndexedSequenceDB.create(folder.path("db"), path)).close();
  const part = folder.path("db", "id_ACC.index");
  patch(part, Deno.readTextFileSync(part).indexOf("sp|Q14321"), "sp|Q14320");
  await using db = await IndexedSequenceDB.open(folder.path("db"));
  assert.equal((await db.lookup("Q14320", { namespace: "ACC" })).length, 1);
  await refuses(db.lookup("Q14321", { namespace: "ACC" }), "stale-index", /ACC key "Q14321"/);
  const byPattern = db.streamByKey("Q*4321", { namespace: "ACC", wildcards: true });
  await refuses(collect(byPattern), "stale-index");
});

Deno.test("a set of patterns matches as regular expressions do", () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  const patterns = fc.array(text("ab.😀**?"), { maxLength: 12 }), keys = fc.array(text("ab.😀"));
  fc.assert(
    fc.property(patterns, keys, (patterns, keys) => {
      const set = new PatternSet(patterns), found = set.match(keys);
      patterns.forEach((pattern, n) => {
        const source = pattern.replace(/[.*?]/g, (c) => ({ ".": "\\.", "*": ".*", "?": "." })[c]);
        const expected = keys.filter((key) => new RegExp(`^${source}$`, "u").test(key));
        assert.deepEqual(found.keys.filter((_, i) => found.patterns[i] === n), expected);
        for (const key of expected) {
          assert.equal(set.prefixes.filter((prefix) => key.startsWith(prefix)).length, 1);
        }
      });
    }),
    seeded(500),
  );
});

Deno.test("patterns with more matches than are held still come in order", async () => {
  using folder = scratch();
  const keys = range(270_000).map((n) => `k${(n * 7919) % 270_001}`);
  await using file = await BioIndexedFile.open(folder.write("x.fa", fasta(keys)));
  const text = await collect(file.streamByKey(["*77", "k*", "k5", "*123"], { wildcards: true }));
  const ending = (end) => keys.filter((key) => key.endsWith(end));
  assert.ok(text === fasta([...ending("77"), ...keys, "k5", ...ending("123")]));
});

Deno.test("a line of a list is no pattern where keys hold a star themselves", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", fasta(["A*01:01", "B*07:02:01", "B*15:07:02", "c1", "c2"]));
  const stdin = "A*01:01\nB*07:02\nc?\nB\\*07*\n";
  const listed = await flatdex(["get", path, "-f", "-"], { stdin });
  assert.deepEqual([listed.code, listed.stdout], [3, fasta(["A*01:01", "c1", "c2", "B*07:02:01"])]);
  assert.match(listed.stderr, /"B\*07:02"\n.*2 lines of standard input were taken as patterns/);
  const literal = await flatdex(["get", path, "--literal", "c?", "A*01:01"]);
  assert.deepEqual([literal.code, literal.stdout], [3, fasta(["A*01:01"])]);
});

Deno.test({
  name: "closing frees the files under unfinished iterators, which then throw",
  ignore: Deno.build.os !== "linux",
  async fn() {
    using folder = scratch();
    const path = folder.write("x.fa", fasta(["a", "b"])), db = folder.path("db");
    await (await IndexedSequenceDB.create(db, path)).close();
    const kinds = [
      [() => BioIndexedFile.open(path), (file) => file.keyBatches()],
      [() => BioIndexedFile.open(path), (file) => file.streamByKey("a")],
      [() => IndexedSequenceDB.open(db), (db) => db.sequenceIterator()],
      [() => BioStore.open(db), (store) => store.records()],
      [() => EntrySource.open(db), (source) => source.streamByKey("a")],
    ];
    for (const [open, iterate] of kinds) {
      const handle = await open(), iterator = iterate(handle);
      await iterator.next();
      assert.ok(openFilesIn(folder) > 0);
      await handle.close();
      assert.equal(openFilesIn(folder), 0);
      await refuses(Array.fromAsync(iterator), "invalid-argument", /closed/);
    }
  },
});

Deno.test("handles take URLs, refuse stray options, and show what they hold", async () => {
  using folder = scratch();
  const url = (name) => pathToFileURL(folder.path(name));
  folder.write("x.fa", ">sp|Q1|A\nMK\n");
  await using file = await BioIndexedFile.open(url("x.fa"), { indexDir: url(".") });
  assert.equal((await file.read("Q1", { namespace: "ACC" })).length, 1);
  assert.deepEqual((await file.getIndexByKey("Q1", { namespace: "ACC" })).indices, [0]);
  await mergeStores([url("x.fa.idx")], url("db"));
  await using db = await IndexedSequenceDB.open(url("db"), { dataDir: url(".") });
  const stray = { namespace: "ACC" };
  for (
    const call of [
      () => file.read(0, stray),
      () => file.getEntryByIndex(0, stray),
      () => file.getSubset(0, stray),
      () => db.getSequence("Q1", stray),
      () => db.getRawEntry("Q1", stray),
    ]
  ) await refuses(call(), "invalid-argument", /Unknown option "namespace"/);
  assert.match(Deno.inspect(file), /fileFormat: "fasta",\s+numEntries: 1/);
  assert.match(Deno.inspect(db), /size: 1/);
  for (const Handle of [BioIndexedFile, IndexedSequenceDB, BioStore, EntrySource]) {
    assert.throws(() => new Handle("x.fa"), /\.open\(/);
  }
  const factory = new BioStoreFactory({ location: url("own"), sequenceFormat: "fasta" });
  assert.deepEqual(
    [factory.getStoreName(), factory.getStoreLocation()],
    ["own", folder.path("own")],
  );
  assert.deepEqual([factory.getSequenceFormat(), factory.getPrimaryKey()], ["fasta", "ID"]);
  await using store = await factory.createBioStore();
  const misspelt = { id: "a", offset: 0, length: 1, key: { ACC: "Q1" } };
  await refuses(store.addFile(url("x.fa"), [misspelt]), "invalid-argument", /Did you mean "keys"/);
});

for (const layout of ["obda", "emboss", "tab"]) {
  Deno.test(`${layout}: adding a file again records where it has moved to`, async () => {
    using folder = scratch();
    const name = layout === "emboss" ? "db.ent" : "db", options = { layout, add: true };
    const add = async (store, file) => {
      await using db = await IndexedSequenceDB.create(folder.path(store, name), file, options);
      const { files, size } = db.getIndexStore();
      assert.deepEqual([files.map(({ path }) => path), size], [[file], 2]);
    };
    await add("old", folder.write("old/x.fa", fasta(["a", "b"])));
    Deno.renameSync(folder.path("old"), folder.path("new"));
    await add("new", folder.path("new/x.fa"));
    Deno.mkdirSync(folder.path("far"));
    Deno.renameSync(folder.path("new/x.fa"), folder.path("far/x.fa"));
    await add("new", folder.path("far/x.fa"));
  });
}

Deno.test("a store file follows a link, and takes no name that promises something else", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", fasta(["a"]));
  const create = (name) => IndexedSequenceDB.create(folder.path(name), path, { layout: "tab" });
  for (const name of ["s.gz", "s.xz", "s.cram"]) await refuses(create(name), "invalid-argument");
  Deno.symlinkSync("target", folder.path("link"));
  await (await create("link")).close();
  assert.ok(Deno.lstatSync(folder.path("link")).isSymlink);
  await using db = await IndexedSequenceDB.open(folder.path("target"));
  const signal = AbortSignal.abort(new Error("stopped"));
  await assert.rejects(db.has("a", { signal }), /stopped/);
  await assert.rejects(Array.fromAsync(db.ids({ signal })), /stopped/);
});
