// Stores that are moved, read-only, or not what they seem.
import assert from "node:assert/strict";
import { bgzip, BioIndexedFile, IndexedSequenceDB, mergeStores } from "../../mod.ts";
import { writeWhole } from "../../lib/io/output.ts";
import { encode, list, refuses, scratch } from "../support/files.ts";
import { FLATDEX, flatdexOutput, outputOf, run } from "../support/run.ts";
import { contentsOf } from "../support/stores.ts";

const A = ">sp|P1|a\nACGT\n", B = ">sp|P2|b\nGGCC\n";
const build = async (...args) => (await IndexedSequenceDB.create(...args)).close();

/** Root is held to file permissions only without these capabilities. */
const UNPRIVILEGED = Deno.uid() === 0
  ? ["setpriv", "--bounding-set=-dac_override,-fowner", "--inh-caps=-all"]
  : ["env"];
const asUser = (cwd, ...command) =>
  run(UNPRIVILEGED[0], [...UNPRIVILEGED.slice(1), ...command], { cwd });
const flatdexIn = (cwd, line) => asUser(cwd, Deno.execPath(), ...FLATDEX, ...line.split(" "));
const ignore = !await asUser("/", "true").then(({ code }) => code === 0, () => false);

Deno.test("moved, redated and read-only, every kind of index answers", { ignore }, async () => {
  using folder = scratch();
  const plain = folder.write("old/data/a.fa", A), packed = folder.path("old/data/b.fa.gz");
  await bgzip(encode(B), packed);
  for (const path of [plain, packed]) await (await BioIndexedFile.open(path)).close();
  await flatdexOutput(["faidx", packed]);
  await mergeStores([`${plain}.idx`, `${packed}.idx`], folder.path("old/db"));
  folder.write("old/data/new.fa", A);
  const script = "cp -r old new; rm -r old; touch new/data/*.gz.{fai,gzi}; chmod -R a-w new";
  await outputOf("bash", ["-ec", script], { cwd: folder.root });
  try {
    for (
      const [line, expected] of [
        ["get new/db -n ACC P2 P1", B + A],
        ["get new/data/a.fa sp|P1|a", A],
        ["get new/data/b.fa.gz.idx sp|P2|b", B],
        ["faidx new/data/b.fa.gz sp|P2|b", B],
        ["merge new/db -o copy", ""],
        ["get copy sp|P2|b", B],
      ]
    ) {
      const { code, stdout, stderr } = await flatdexIn(folder.root, `${line} --quiet`);
      assert.deepEqual([line, code, stdout, stderr], [line, 0, expected, ""]);
    }
    const { stderr } = await flatdexIn(folder.root, "get new/data/new.fa a");
    assert.match(stderr, /Permission denied.*--index-dir/);
  } finally {
    await outputOf("chmod", ["-R", "u+w", folder.root]);
  }
});

Deno.test(
  "a write-protected store is kept, and so is a protected output",
  { ignore },
  async () => {
    using folder = scratch();
    const store = folder.path("db"), output = folder.write("out", "old");
    await build(store, folder.write("a.fa", A));
    Deno.chmodSync(store, 0o555);
    const { stderr } = await flatdexIn(folder.root, "index a.fa -o db");
    Deno.chmodSync(store, 0o755);
    assert.match(stderr, /Cannot write the index .*db: Permission denied/);
    Deno.chmodSync(output, 0o400);
    const refused = await flatdexIn(folder.root, "get db sp|P1|a -o out");
    assert.match(refused.stderr, /Cannot write out: Permission denied/);
    assert.deepEqual([refused.code, Deno.readTextFileSync(output)], [1, "old"]);
    assert.deepEqual(list(folder.root), ["a.fa", "db", "out"]);
  },
);

Deno.test("no name in config.dat leads to a write outside the store", async () => {
  using folder = scratch();
  const [a, b] = [folder.write("a.fa", A), folder.write("b.fa", B)];
  const victim = folder.write("outside/x.index", "mine"), store = folder.path("db");
  const edits = [
    ["primary_namespace\tID", "primary_namespace\t/../../outside/x"],
    ["secondary_namespaces\tACC", "secondary_namespaces\t/../../outside/x"],
    ['"keyLengths":{}', '"keyLengths":{"/../../outside/x":null}'],
    ['"parts":{', '"parts":{"../outside/x.index":{"size":4,"crc32":0},'],
  ];
  const add = async () => {
    await using db = await IndexedSequenceDB.open(store);
    await db.addFile(b);
  };
  for (const [from, to] of edits) {
    await build(store, a);
    folder.write("db/config.dat", contentsOf(store)["config.dat"].replace(from, to));
    await refuses(add(), "damaged-index");
    await refuses(mergeStores([store], store), "damaged-index");
  }
  await build(store, a);
  Deno.removeSync(folder.path("db/id_ACC.index"));
  Deno.symlinkSync(victim, folder.path("db/id_ACC.index"));
  await build(store, a);
  assert.deepEqual(contentsOf(folder.path("outside")), { "x.index": "mine" });
  assert.deepEqual(list(folder.root), ["a.fa", "b.fa", "db", "outside"]);
});

Deno.test("a link in place of a temporary file or folder is not followed", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", A),
    store = folder.path("db"),
    work = folder.path(".db.building");
  const victim = folder.write("outside/new", "mine"), outside = folder.path("outside");
  await build(store, path);
  for (const [name, to] of [["", outside], ["/old", outside], ["/lock", `${outside}/made`]]) {
    if (name) Deno.mkdirSync(work);
    Deno.symlinkSync(to, work + name);
    await refuses(build(store, path), "io", /is a link/);
    Deno.removeSync(work, { recursive: true });
  }
  Deno.mkdirSync(work);
  for (const name of ["new", "scratch"]) Deno.symlinkSync(outside, `${work}/${name}`);
  await build(store, path);
  Deno.symlinkSync(victim, folder.path(".x.0.part"));
  Deno.symlinkSync(`${outside}/made`, folder.path(".x.1.part"));
  await writeWhole(folder.path("x"), encode("output"));
  assert.deepEqual(contentsOf(outside), { new: "mine" });
});

Deno.test("a folder that only resembles a store is never replaced", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", A);
  const lookalikes = [
    ["order.dat"],
    ["config.dat", "order.dat", "positions.dat"],
    ["key_ID.key/thesis.txt", "order.dat"],
    ["key_ID.key", "thesis.txt"],
  ];
  for (const [n, names] of lookalikes.entries()) {
    const files = names.map((name) => folder.write(`${n}/${name}`, "mine"));
    await refuses(build(folder.path(`${n}`), path, { overwrite: true }), "not-a-store");
    await refuses(BioIndexedFile.open(path, { indexFile: folder.path(`${n}`) }), "not-a-store");
    for (const file of files) assert.equal(Deno.readTextFileSync(file), "mine");
  }
});

Deno.test("nor is what takes a store's place while it is being built", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", A);
  const onProgress = () => folder.write("db", "mine");
  await refuses(build(folder.path("db"), path, { onProgress }), "io", /a file has been put/);
  assert.deepEqual(contentsOf(folder.root), { "a.fa": A, db: "mine" });
  await build(folder.path("late"), path, { onProgress: () => folder.write("late/note", "mine") });
  assert.equal(contentsOf(folder.path("late")).note, "mine");
});
