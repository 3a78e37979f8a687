import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { LocalFile } from "../../lib/core/files.ts";
import { BioStore, BioStoreFactory } from "../../obda/mod.ts";
import { list, patch, refuses, scratch, seeded } from "../support/files.ts";

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const create = (folder, options) =>
  new BioStoreFactory({ location: folder.path("db"), ...options }).createBioStore();

Deno.test("a store has the bytes that the OBDA specification gives", async () => {
  using folder = scratch();
  const data = folder.write("a.fa", ">B7 x\nACGT\n>A12 y\nGG\n");
  await using store = await create(folder, { sequenceFormat: "fasta", keys: ["ID", "ACC", "GI"] });
  await store.addFile(data, [
    { id: "A12", offset: 11, length: 10, keys: { ACC: "Q1" } },
    { id: "B7", offset: 0, length: 11, keys: { ACC: ["Q1", "Q1"] } },
  ]);
  const read = (name) => Deno.readTextFileSync(folder.path("db", name));
  assert.deepEqual(list(folder.path("db")), ["config.dat", "id_ACC.index", "key_ID.key"]);
  assert.equal(read("key_ID.key"), "0011A12\t0\t11\t10B7\t0\t0\t11  ");
  assert.equal(read("id_ACC.index"), "0006Q1\tA12Q1\tB7 ");
  assert.equal(
    read("config.dat").replace(/^x_.*\n/gm, ""),
    "index\tflat/1\nformat\tfasta\nformat \turn:lsid:open-bio.org:fasta:dna\n" +
      `primary_namespace\tID\nsecondary_namespaces\tACC\nfileid_0\t${data}\t21\n`,
  );
  assert.deepEqual(await store.get("7", { namespace: "GI" }), []);
  assert.deepEqual((await store.get("Q1", { namespace: "accession" })).map(({ id }) => id), [
    "A12",
    "B7",
  ]);
});

Deno.test("lookups equal those of a plain map, through adds and removes", async () => {
  const word = fc.string({ unit: fc.constantFrom(..."Aab.1|µ"), minLength: 1, maxLength: 5 });
  const entries = fc.uniqueArray(
    fc.tuple(word, fc.uniqueArray(word, { maxLength: 3 }), fc.nat(2)),
    {
      selector: ([id]) => id,
      maxLength: 900,
      size: "max",
    },
  );
  const property = fc.property(entries, fc.array(word), word, async (all, others, prefix) => {
    using folder = scratch();
    await using store = await create(folder, { keys: ["ACC"] });
    const model = all.map(([id, keys, file], offset) => ({
      id,
      offset,
      length: 1,
      keys: { ACC: keys },
      file,
    }));
    for (const file of [0, 1, 2]) {
      await store.addFile(
        folder.write(`${file}`, new Uint8Array(999)),
        model.filter((e) => e.file === file),
      );
    }
    await store.removeFile(folder.path("1"));
    const kept = model.filter(({ file }) => file !== 1).sort((a, b) => a.file - b.file);
    const record = ({ id, file, offset }) => ({ id, fileId: file / 2, offset, length: 1 });
    const queries = [...model.map(({ id }) => id), ...others, "", "a\t0"];

    assert.equal(store.size, kept.length);
    assert.deepEqual(
      await store.getMany(queries),
      queries.map((q) => kept.filter((e) => e.id === q).map(record)),
    );
    const byKey = queries.map((q) => kept.filter((e) => e.keys.ACC.includes(q)).map(record));
    assert.deepEqual(await store.getMany(queries, { namespace: "ACC" }), byKey);
    const ids = kept.map(({ id }) => id).sort(byBytes);
    assert.deepEqual(await Array.fromAsync(store.keys()), ids);
    assert.deepEqual(
      (await Array.fromAsync(store.records({ prefix: prefix[0] }))).map(({ id }) => id),
      ids.filter((id) => id.startsWith(prefix[0])),
    );
    const keys = [...new Set(kept.flatMap((e) => e.keys.ACC))].sort(byBytes);
    assert.deepEqual(await Array.fromAsync(store.keys({ namespace: "ACC" })), keys);
  });
  await fc.assert(property, seeded(15));
});

Deno.test("a miss in our own store is a binary search, and a long run of one key is whole", async () => {
  using folder = scratch();
  const entries = Array.from({ length: 60_000 }, (_, i) => ({
    id: `id${i}`,
    offset: 0,
    length: 1,
    keys: { TAXON: i % 3 ? "9606" : `${i}x` },
  }));
  await using built = await create(folder);
  await built.addFile(folder.write("data", "x"), entries);

  const { readSync } = LocalFile.prototype;
  let bytesRead = 0;
  LocalFile.prototype.readSync = function (into, position) {
    bytesRead += into.length;
    readSync.call(this, into, position);
  };
  try {
    await using store = await BioStore.open(folder.path("db"));
    assert.deepEqual(await store.get("id30000x"), []);
    assert.deepEqual(await store.get("5", { namespace: "TAXON" }), []);
    assert.ok(bytesRead > 0 && bytesRead < 10_000, `${bytesRead} bytes were read`);
    assert.equal((await store.get("9606", { namespace: "TAXON" })).length, 40_000);
  } finally {
    LocalFile.prototype.readSync = readSync;
  }

  patch(folder.path("db", "key_ID.key"), 200_000, "\0".repeat(200_000));
  await refuses(built.get("id30000"), "damaged-index", /key_ID\.key/);
});

Deno.test("a refused file leaves the store as it was", async () => {
  using folder = scratch();
  await using store = await create(folder, { keys: { ID: 3 } });
  const entry = (id, more) => ({ id, offset: 0, length: 1, ...more });
  await store.addFile(folder.write("a", "x"), [entry("one")]);
  const add = (...entries) => store.addFile(folder.write("b", "xx"), entries);
  await refuses(
    add(entry("one", { offset: 1 })),
    "duplicate-key",
    /"one" at .*b, byte 1.*a, byte 0/,
  );
  await refuses(add(entry("four")), "invalid-argument", /"four" has 4 bytes, and the limit is 3/);
  await refuses(add(entry("a\tb")), "invalid-argument", /control character/);
  await refuses(add(entry("two", { length: 3 })), "invalid-argument", /do not lie within/);
  await refuses(add(entry("two", { keys: { "../x": "k" } })), "invalid-argument", /namespace/);
  await refuses(store.get("one", { namespace: "GI" }), "invalid-argument", /no namespace "GI"/);
  assert.deepEqual(await Array.fromAsync(store.keys()), ["one"]);
  assert.deepEqual(list(folder.root), ["a", "b", "db"]);
});

Deno.test("the factory keeps keys, names paths and replaces nothing unasked", async () => {
  using folder = scratch();
  const factory = new BioStoreFactory({
    location: folder.path("db"),
    name: "my db",
    primaryNamespace: "LOCUS",
  });
  factory.addKey("LOCUS", 10).addKey("AC").addKey("GI").removeKey("AC");
  assert.deepEqual(factory.getKeys(), ["LOCUS", "GI"]);
  await using store = await factory.createBioStore();
  assert.deepEqual([store.name, store.primaryNamespace, store.secondaryNamespaces], [
    "my db",
    "LOCUS",
    ["GI"],
  ]);
  assert.ok(Deno.statSync(BioStoreFactory.makePrimaryKeyFile(store.location, "LOCUS")).isFile);
  const config = Deno.readTextFileSync(BioStoreFactory.makeConfigFile(store.location));
  assert.ok(config.includes(`\n${BioStoreFactory.KEYS}\t\n`));
  assert.equal(BioStoreFactory.makeSecondaryFile("db", "GI"), "db/id_GI.index");
  // The widths that BioJava writes for 10-byte keys.
  assert.deepEqual([
    BioStoreFactory.calculatePrimRecLen(10),
    BioStoreFactory.calculateSecRecLen(10, 10),
  ], [46, 21]);

  await refuses(factory.createBioStore(), "not-a-store", /overwrite/);
  folder.write("mine/notes.txt", "keep");
  await refuses(create(folder, { location: folder.path("mine"), overwrite: true }), "not-a-store");
  assert.deepEqual(list(folder.path("mine")), ["notes.txt"]);
  assert.throws(() => new BioStoreFactory({ location: "x", name: "a\nindex\tb" }), /name must be/);
  assert.throws(() => new BioStoreFactory({ location: "x", nam: "a" }), /Unknown option "nam"/);
  assert.throws(() => factory.addKey("a/b"), /namespace/);
});

Deno.test("a handle goes on reading its build while the store is replaced", async () => {
  using folder = scratch();
  await using store = await create(folder);
  const entries = (stem) =>
    Array.from({ length: 3000 }, (_, i) => ({ id: stem + i, offset: 0, length: 1 }));
  await store.addFile(folder.write("a", "x"), entries("a"));
  const listing = store.keys();
  await listing.next();
  await using other = await BioStore.open(store.location);
  await Promise.all([
    store.addFile(folder.write("b", "x"), entries("b")),
    other.addFile(folder.write("c", "x"), entries("c")),
  ]);
  assert.equal((await Array.fromAsync(listing)).length, 2999);
  await using last = await BioStore.open(store.location);
  assert.equal(last.size, 9000);
});
