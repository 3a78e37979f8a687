import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { BioIndexedFile, BioStore } from "../../mod.ts";
import { collect, encode, list, refuses, scratch } from "../support/files.ts";

const ENTRIES = [">b 1\nAA\n", ">a\nC\n", ">b 2\nGG\n", ">A\nT\n"];
const FASTA = ENTRIES.join("").trimEnd();
const join = (...indices) => indices.map((i) => ENTRIES[i]).join("");

for (const memoryMappedIndex of [true, false]) {
  Deno.test(`entries come by index and key (memoryMappedIndex ${memoryMappedIndex})`, async () => {
    using folder = scratch();
    const path = folder.write("x.fa", FASTA);
    await using file = await BioIndexedFile.open(path, { memoryMappedIndex });
    assert.deepEqual(
      [
        file.fileFormat,
        file.inputFile,
        file.indexFile,
        file.numEntries,
        file.indexedByKeys,
        file.memoryMappedIndex,
      ],
      ["fasta", path, `${path}.idx`, 4, true, memoryMappedIndex],
    );
    assert.deepEqual(await file.getKeys(), ["b", "a", "b", "A"]);
    assert.equal(await file.getEntryByIndex([3, 0, 3]), join(3, 0, 3));
    assert.equal(await file.getEntryByKey(["A", "none", "b", "A"]), join(3, 0, 2, 3));
    assert.equal(await collect(file.streamByIndex(1)), join(1));
    assert.deepEqual(await file.getIndexByKey(["b", "none", "a"]), {
      indices: [0, 2, 1],
      mask: [false, true, true],
    });
    assert.deepEqual(await file.read("a"), [{ header: "a", sequence: "C" }]);
    assert.deepEqual(await file.read([]), []);
    assert.deepEqual(
      await Promise.all([3, 2, 1, 0].map((i) => file.getEntryByIndex(i))),
      ENTRIES.toReversed(),
    );
    for (const index of [4, -1]) {
      await refuses(file.getEntryByIndex([0, index]), "invalid-argument", /out of range/);
    }
    await refuses(file.getEntryByIndex("0"), "invalid-argument", /whole number/);
    await refuses(file.read(["a", 1]), "invalid-argument", /keys\[1\]/);
    await refuses(file.getDictionary(), "invalid-argument", /SAM/);
  });
}

Deno.test("the key is the primary namespace unless keys repeat", async () => {
  using folder = scratch();
  const namespaces = async (content) => {
    await using file = await BioIndexedFile.open(folder.write("x.fa", content));
    await using store = await BioStore.open(file.indexFile);
    assert.equal(await file.getEntryByKey("P1", { namespace: "ACC" }), content);
    return [store.primaryNamespace, ...store.secondaryNamespaces];
  };
  assert.deepEqual(await namespaces(">sp|P1|A\nM\n"), ["ID", "ACC", "NAME"]);
  assert.deepEqual(await namespaces(">sp|P1|A\nM\n>sp|P1|A\nK\n"), ["UNIQUE", "ACC", "ID", "NAME"]);
});

Deno.test("a subset has its own indices and outlives its parent", async () => {
  using folder = scratch();
  const file = await BioIndexedFile.open(folder.write("x.fa", FASTA));
  await using subset = await file.getSubset([3, 2, 1]);
  await using byKey = await file.getSubset(["b", "A"]);
  await refuses(file.getSubset([1, 1]), "invalid-argument", /index 1 is given twice/);
  await refuses(file.getSubset(["a", "a"]), "invalid-argument", /key "a" is given twice/);
  await file.close();
  await refuses(file.getKeys(), "invalid-argument", /closed/);

  assert.deepEqual([subset.numEntries, await subset.getKeys()], [3, ["A", "b", "a"]]);
  assert.equal(await subset.getEntryByKey("b"), join(2));
  assert.deepEqual((await subset.getIndexByKey(["a", "b"])).indices, [2, 1]);
  assert.equal(await byKey.getEntryByIndex([0, 1, 2]), join(0, 2, 3));
  await using inner = await subset.getSubset("a");
  assert.deepEqual(await inner.read(0), [{ header: "a", sequence: "C" }]);
});

Deno.test("read calls the interpreter once, on the joined text", async () => {
  using folder = scratch();
  const calls = [], path = folder.write("go.tsv", "g1\tGO:1\ng1\tGO:2\ng2\tGO:3\n");
  const interpreter = (text) => (calls.push(text), text.match(/GO:\d+/g));
  await using table = await BioIndexedFile.open(path, { format: "mrtab", interpreter });
  assert.deepEqual(await table.read(["g2", "g1"]), ["GO:3", "GO:1", "GO:2"]);
  assert.equal(calls.length, 1);
  table.interpreter = undefined;
  assert.equal(await table.read(1), "g2\tGO:3\n");
  await using file = await BioIndexedFile.open(folder.write("x.fa", FASTA));
  assert.deepEqual(file.interpreter(join(1, 3)), await file.read([1, 3]));
});

Deno.test("without keys, entries need no names and key methods are errors", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", ">\nA\n>b\nC\n");
  await using file = await BioIndexedFile.open(path, { indexedByKeys: false });
  assert.equal(await file.getEntryByIndex([1, 0]), ">b\nC\n>\nA\n");
  for (const call of [() => file.getKeys(), () => file.read("b"), () => file.getIndexByKey("b")]) {
    await refuses(call(), "invalid-argument", /indexedByKeys/);
  }
  await refuses(BioIndexedFile.open(path), "bad-format", /no name/);
});

Deno.test("getDictionary lists @SQ names, or else those of the records", async () => {
  using folder = scratch();
  const records = ["z", "*", "a", "z"].map((name) => `r\t0\t${name}\t1\t0\t*\t*\t0\t0\t*\t*\n`)
    .join("");
  await using bare = await BioIndexedFile.open(folder.write("bare.sam", records));
  await using full = await BioIndexedFile.open(
    folder.write("full.sam", `@SQ\tSN:q\tLN:5\n${records}`),
  );
  assert.deepEqual([await bare.getDictionary(), await full.getDictionary()], [["z", "a"], ["q"]]);
});

Deno.test("options are checked, recorded, reused, and rebuild when they differ", async () => {
  using folder = scratch();
  const path = folder.write("t.csv", "a,x\nb,y\n"), indexDir = folder.path("indexes");
  const keys = async (options) => {
    await using file = await BioIndexedFile.open(path, { indexDir, ...options });
    return await file.getKeys();
  };
  assert.deepEqual(await keys({ format: "table", tableDelimiter: ",", keyColumn: 2 }), ["x", "y"]);
  assert.deepEqual(await keys({ build: "never" }), ["x", "y"]);
  assert.deepEqual(await keys({ keyColumn: 1 }), ["a", "b"]);
  assert.deepEqual(list(indexDir), ["t.csv.idx"]);
  await refuses(keys({ keyColumn: 2, build: "never" }), "stale-index", /other options/);
  await refuses(
    keys({ format: "fasta", keyColumn: 2 }),
    "invalid-argument",
    /keyColumn is for table/,
  );
  await refuses(keys({ tableDelimiter: "ab" }), "invalid-argument", /tableDelimiter must be/);
  await refuses(keys({ format: "fast" }), "invalid-argument", /Unknown format "fast"/);
  await refuses(keys({ indexFile: "x" }), "invalid-argument", /not both/);
});

Deno.test("a build reports progress, and leaves nothing when aborted", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", `>a\n${"ACGT\n".repeat(200_000)}`),
    abort = new AbortController();
  const onProgress = () => abort.abort(new Error("enough"));
  await assert.rejects(BioIndexedFile.open(path, { signal: abort.signal, onProgress }), /enough/);
  assert.deepEqual(list(folder.root), ["x.fa"]);
  const said = [];
  await using _ = await BioIndexedFile.open(path, {
    verbose: true,
    onWarning: (w) => said.push(w.message),
  });
  assert.ok(said.includes(`Indexing ${path}: scan 100%`));
});

Deno.test("a Latin-1 key is found by its string, and the entry keeps its bytes", async () => {
  using folder = scratch();
  const bytes = new Uint8Array([62, 0xb5, ...encode("g\nAC\n")]);
  await using file = await BioIndexedFile.open(folder.write("x.fa", bytes));
  assert.deepEqual(await file.getKeys(), ["µg"]);
  assert.equal(await file.getEntryByKey("µg"), ">µg\nAC\n");
  assert.deepEqual(await Array.fromAsync(file.streamByKey("µg")), [bytes]);
});

Deno.test("an entry larger than a batch streams, and offsets go past 4 GiB", async () => {
  using folder = scratch();
  const large = `>large\n${"ACGT".repeat(13_000_000)}\n`,
    path = folder.write("x.fa", `${large}>hole\nA`);
  Deno.truncateSync(path, 2 ** 32 + 5);
  Deno.writeTextFileSync(path, "\n>far\nGG\n", { append: true });
  const codes = [];
  await using file = await BioIndexedFile.open(path, { onWarning: ({ code }) => codes.push(code) });
  assert.deepEqual(codes, ["nul-byte"]);
  assert.equal(await file.getEntryByKey("far"), ">far\nGG\n");
  assert.equal(await file.getEntryByIndex(2), ">far\nGG\n");
  const hash = createHash("md5");
  for await (const chunk of file.streamByKey(["large", "far"])) {
    assert.ok(chunk.length <= 1 << 20);
    hash.update(chunk);
  }
  assert.equal(hash.digest("hex"), createHash("md5").update(`${large}>far\nGG\n`).digest("hex"));
  await refuses(file.getEntryByKey("hole"), "bad-format", /too long for a string/);
});

Deno.test("a key with very many entries streams in batches, in file order", async () => {
  using folder = scratch();
  const rows = Array.from({ length: 140_000 }, (_, i) => `k\t${i}\n`).join(""), missing = [];
  await using table = await BioIndexedFile.open(folder.write("t", `${rows}z\t0\n`));
  const chunks = await Array.fromAsync(
    table.streamByKey(["a", "z", "k", "b", "z", "c"], { onMissing: (key) => missing.push(key) }),
  );
  assert.ok(chunks.length > 1 && await collect(chunks) === `z\t0\n${rows}z\t0\n`);
  assert.deepEqual(missing, ["a", "b", "c"]);
  assert.equal((await table.verify()).secondaryKeys, 140_001);
});

Deno.test("options are not taken from another file's index, and a change of them is reported", async () => {
  using folder = scratch();
  const codes = [],
    shared = { indexDir: folder.path("indexes"), onWarning: ({ code }) => codes.push(code) };
  const keys = async (path, options) => {
    await using file = await BioIndexedFile.open(path, { ...shared, ...options });
    return await file.getKeys();
  };
  const [one, two] = [folder.write("1/t", "a\tx\n"), folder.write("2/t", "b\ty\n")];
  assert.deepEqual([await keys(one, { keyColumn: 2 }), await keys(two), codes], [["x"], ["b"], []]);
  assert.deepEqual([await keys(two, { keyColumn: 2 }), codes], [["y"], ["options-changed"]]);
});
