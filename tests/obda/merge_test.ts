import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import {
  bgzip,
  BioIndexedFile,
  BioStoreFactory,
  IndexedSequenceDB,
  mergeStores,
} from "../../mod.ts";
import {
  collect,
  encode,
  list,
  patch,
  refuses,
  scratch,
  seeded,
  testdata,
} from "../support/files.ts";
import { flatdex } from "../support/run.ts";
import { contentsOf } from "../support/stores.ts";

const build = async (store, paths, options) => {
  await (await IndexedSequenceDB.create(store, paths, options)).close();
  return store;
};
const indexOf = async (path, options) => {
  await (await BioIndexedFile.open(path, options)).close();
  return `${path}.idx`;
};
const fasta = (...names) => names.map((name) => `>${name}\nACGT\n`).join("");

const file = fc.record({
  // Few accessions, so that stores share them; ids of many lengths, so that any file may be widest.
  entries: fc.array(
    fc.tuple(fc.constantFrom("", "P1", "P1.2", "P10", "µ"), fc.nat(9), fc.nat(200)),
    { minLength: 1, maxLength: 4 },
  ),
  compressed: fc.constantFrom(false, false, false, true),
  protein: fc.boolean(),
});

Deno.test("merged shards have the bytes of a single build", async () => {
  const shards = fc.array(fc.array(file, { maxLength: 13, size: "max" }), {
    minLength: 1,
    maxLength: 5,
  })
    .filter((shards) => shards.flat().length > 0);
  const property = fc.asyncProperty(shards, async (shards) => {
    using folder = scratch();
    const stores = [], all = [];
    for (const [n, files] of shards.entries()) {
      for (const { entries, compressed, protein } of files) {
        const text = entries.map(([accession, padding, length], i) =>
          `>${accession && `sp|${accession}|`}${"x".repeat(padding)}${i}_${all.length}\n` +
          `${(protein ? "E" : "A").repeat(length)}\n`
        ).join("");
        all.push(folder.write(`${all.length}.fa`, text));
        if (compressed) await bgzip(encode(text), all.at(-1));
      }
      const paths = all.slice(all.length - files.length);
      stores.push(
        await (paths.length === 1 ? indexOf(paths[0]) : build(folder.path(`s${n}`), paths)),
      );
    }
    const counts = await mergeStores(stores, folder.path("merged"));
    assert.deepEqual(
      contentsOf(folder.path("merged")),
      contentsOf(await build(folder.path("one"), all)),
    );
    const entries = shards.flat().flatMap(({ entries }) => entries).length;
    assert.deepEqual(counts, { entries, files: all.length });
  });
  await fc.assert(property, seeded(25));
});

Deno.test("the width is that of the widest record, whichever file's id gains a digit", async () => {
  for (const widest of [0, 10]) {
    using folder = scratch();
    const paths = Array.from(
      { length: 21 },
      (_, i) => folder.write(`${i}.fa`, fasta(i === 10 + widest ? "the_longest_id" : `s${i}`)),
    );
    const halves = [paths.slice(0, 10), paths.slice(10)];
    const stores = await Promise.all(halves.map((half, i) => build(folder.path(`s${i}`), half)));
    await mergeStores(stores, folder.path("merged"));
    assert.deepEqual(
      contentsOf(folder.path("merged")),
      contentsOf(await build(folder.path("one"), paths)),
    );
  }
});

Deno.test("stores larger than a buffer merge with their data files out of reach", async () => {
  using folder = scratch();
  const names = (shard) =>
    Array.from({ length: 30_000 }, (_, i) => `sp|Q${i % 999}|${3 * i + shard}`);
  const paths = [0, 1, 2].map((n) => folder.write(`data/${n}.fa`, fasta(...names(n))));
  const stores = await Promise.all(paths.map((path, n) => build(folder.path(`s${n}`), path)));
  const expected = contentsOf(await build(folder.path("one"), paths));
  Deno.renameSync(folder.path("data"), folder.path("away"));
  const { code, stderr } = await flatdex(["merge", ...stores, "-o", folder.path("merged")]);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /Another id begins with.*\n.*has 90000 entries from 3 files/);
  assert.deepEqual(contentsOf(folder.path("merged")), expected);

  await mergeStores(stores, folder.path("found"), { dataDir: folder.path("away") });
  await using db = await IndexedSequenceDB.open(folder.path("found"));
  assert.equal(await collect(db.streamByKey("sp|Q7|23")), fasta("sp|Q7|23"));
});

Deno.test("the indexes of annotated and SAM files merge into what one build gives", async () => {
  using folder = scratch();
  const annotated = Deno.readTextFileSync(testdata("entries.dat")).split(/(?<=^\/\/\n)/m);
  const sam = ["r1", "r2"].map((name) =>
    `@SQ\tSN:c\tLN:9\n${name}\t0\tc\t1\t60\t2M\t*\t0\t0\tAC\tII\n`
  );
  for (const texts of [annotated, sam]) {
    assert.ok(texts.length > 1);
    const paths = texts.map((text, i) => folder.write(`${texts === sam}${i}`, text));
    for (const path of paths) assert.equal((await flatdex(["index", path])).code, 0);
    await mergeStores(paths.map((path) => `${path}.idx`), folder.path("merged"));
    assert.deepEqual(
      contentsOf(folder.path("merged")),
      contentsOf(await build(folder.path("one"), paths)),
    );
  }
});

Deno.test("stores keep their rules for keys in a merge, and must share them", async () => {
  using folder = scratch();
  const paths = ["a", "b"].map((name) => folder.write(`${name}.fa`, fasta(`sp|p1|${name} word`)));
  for (
    const options of [{ upperCaseKeys: true }, { idFormat: "ncbi", fields: ["id", "acc", "des"] }]
  ) {
    const stores = await Promise.all(paths.map((path) => build(`${path}.db`, path, options)));
    assert.deepEqual(await mergeStores(stores, folder.path("merged")), { entries: 2, files: 2 });
    assert.deepEqual(
      contentsOf(folder.path("merged")),
      contentsOf(await build(folder.path("one"), paths, options)),
    );
    await build(stores[1], paths[1]);
    await refuses(mergeStores(stores, folder.path("merged")), "not-a-store", /set of options/);
  }
});

Deno.test("a store can be merged into, and doing it twice adds nothing", async () => {
  using folder = scratch();
  const [a, b, c] = ["a", "b", "c"].map((name) => folder.write(`${name}.fa`, fasta(name)));
  const db = await build(folder.path("db"), a, { name: "mine" }), update = await indexOf(b);
  const expected = contentsOf(await build(folder.path("one"), [a, b], { name: "mine" })),
    codes = [];
  for (let turn = 0; turn < 2; turn++) {
    await mergeStores([db, update], db, { onWarning: ({ code }) => codes.push(code) });
    assert.deepEqual(contentsOf(db), expected);
  }
  assert.deepEqual(codes, ["store-repeated"]);
  const overlap = await build(folder.path("overlap"), [c, b]);
  await refuses(mergeStores([db, overlap], db), "not-a-store", /db has ".*b\.fa" too\./);
  folder.write("b.fa", fasta("B"));
  await refuses(mergeStores([db, await indexOf(b)], db), "not-a-store", /content was different/);
  assert.deepEqual(contentsOf(db), expected);
});

Deno.test("a repeated id is refused with both places, as in a single build", async () => {
  using folder = scratch();
  const a = folder.write("a.fa", fasta("x", "y")), b = folder.write("b.fa", fasta("y", "z"));
  const twice = folder.write("twice.fa", fasta("p", "q", "q"));
  const db = await build(folder.path("db"), a), before = contentsOf(db);
  for (const paths of [[a, b], [a, twice]]) {
    const single = await refuses(build(db, paths), "duplicate-key");
    const merged = await refuses(mergeStores([db, await indexOf(paths[1])], db), "duplicate-key");
    assert.equal(merged.record, single.record);
    assert.deepEqual(merged.places, single.places.map(({ path, offset }) => ({ path, offset })));
  }
  assert.deepEqual(contentsOf(db), before);
});

Deno.test("stores that do not belong together are refused, and nothing is written", async () => {
  using folder = scratch();
  const table = (n, keyColumn) =>
    indexOf(folder.write(`${n}.tsv`, `a${n}\tb${n}\n`), { format: "table", keyColumn });
  const plain = await build(folder.path("plain"), folder.write("a.fa", fasta("a")));
  const other = folder.write("b.fa", fasta("b"));
  folder.write("peer/config.dat", "index\tflat/1\nprimary_namespace\tID\n");
  folder.write("work/thesis.txt", "years of work");
  const cases = [
    [
      [plain, await build(folder.path("swiss"), testdata("entries.dat"))],
      /one format.*swiss.*fasta/,
    ],
    [[await table(1, 1), await table(2, 2)], /set of options.*"keyColumn":2.*"keyColumn":1/],
    [[plain, await build(folder.path("urn"), other, { idMaker: "urn" })], /making ids.*urn.*name/],
    [[plain, await indexOf(other, { indexedByKeys: false })], /no keys/],
    [[plain, folder.path("peer")], /another program wrote it/],
    [[folder.path("absent"), plain], /does not exist/],
    [[plain, other], /it is a file.*FILE\.idx/],
    [[plain, folder.path("work")], /has no config\.dat/],
  ];
  const before = list(folder.root), out = folder.path("out");
  for (const [stores, cause] of cases) {
    await refuses(mergeStores(stores, out), "not-a-store", cause);
  }
  await refuses(mergeStores([plain], folder.path("work"), { overwrite: true }), "not-a-store");
  await refuses(mergeStores([plain], folder.path("peer")), "not-a-store", /--overwrite/);
  await refuses(mergeStores([], out), "invalid-argument");
  await refuses(mergeStores([plain], out, { format: "fasta" }), "invalid-argument");
  assert.equal((await flatdex(["merge", plain])).code, 2);
  assert.deepEqual(list(folder.root), before);
});

Deno.test("no damaged byte of a store is copied under a new checksum", async () => {
  using folder = scratch();
  await bgzip(encode(fasta("sp|P1|a", "sp|P2|b")), folder.path("a.gz"));
  const first = await build(folder.path("first"), folder.write("b.fa", fasta("c")));
  const store = await build(folder.path("db"), folder.path("a.gz"));
  const parts = list(store).filter((name) => name !== "config.dat");
  assert.deepEqual(parts, ["blocks.dat", "id_ACC.index", "id_NAME.index", "key_ID.key"]);
  for (const path of parts.map((name) => join(store, name))) {
    const bytes = Deno.readFileSync(path);
    for (let at = 0; at < bytes.length; at++) {
      patch(path, at, String.fromCharCode(bytes[at] ^ 1));
      await refuses(mergeStores([first, store], folder.path("out")), "damaged-index");
      Deno.writeFileSync(path, bytes);
    }
  }
});

Deno.test("a store that is rebuilt during a merge is not mixed with its old build", async () => {
  using folder = scratch();
  const store = await build(folder.path("db"), folder.write("a.fa", fasta("sp|P1|a")));
  const next = await build(folder.path("next"), folder.write("b.fa", fasta("sp|P2|b")));
  const onProgress = ({ done }) => {
    if (done === 0) return;
    Deno.removeSync(store, { recursive: true });
    Deno.renameSync(next, store);
  };
  await refuses(mergeStores([store], folder.path("out"), { onProgress }), "io", /it changed/);
});

Deno.test("namespaces of the caller's own are joined by name, with the looser limit", async () => {
  using folder = scratch();
  const make = async (name, keys) => {
    await using store = await new BioStoreFactory({ location: folder.path(name), keys })
      .createBioStore();
    const entry = { id: name, offset: 0, length: 1, keys: { [Object.keys(keys)[0]]: "K" } };
    await store.addFile(folder.write(`${name}.bin`, "?"), [entry]);
    return store.location;
  };
  await mergeStores(
    [await make("a", { AC: 4, GENE: 2 }), await make("b", { ACC: 9 })],
    folder.path("db"),
  );
  await using db = await IndexedSequenceDB.open(folder.path("db"));
  const store = db.getIndexStore();
  assert.deepEqual(store.secondaryNamespaces, ["AC", "GENE"]);
  assert.deepEqual((await store.get("K", { namespace: "ACC" })).map(({ id }) => id), ["a", "b"]);
  const add = (key) =>
    store.addFile(folder.write("c.bin", "?"), [{
      id: "c",
      offset: 0,
      length: 1,
      keys: { AC: key },
    }]);
  await add("123456789");
  await refuses(add("1234567890"), "invalid-argument", /limit is 9/);
});
