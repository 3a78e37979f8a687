import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { bgzip, BioIndexedFile, FaFile, IndexedSequenceDB } from "../../mod.ts";
import { SAMPLES } from "../real_files/samples.ts";
import {
  collect,
  encode,
  list,
  refuses,
  residues,
  scratch,
  testdata,
  wrap,
} from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";
import { flatdex, flatdexOutput, run } from "../support/run.ts";

const entries = (stem) =>
  Array.from({ length: 300 }, (_, i) => `>${stem}${i}\n${wrap(residues(10 * i + 1, "ACGT", i))}`);
const CLOSE = { checkpointSpacing: 4096 };
const versionOf = (store) =>
  /"version":(\d+)/.exec(Deno.readTextFileSync(`${store}/config.dat`))[1];

Deno.test("a gzip file of any format gives the entries of its plain twin", async () => {
  using folder = scratch();
  const told = Object.entries(SAMPLES).filter(([, { options }]) => !options);
  assert.ok(told.length >= 8);
  for (const [name, { text }] of told) {
    await using plain = await BioIndexedFile.open(folder.write(name, text));
    await using packed = await BioIndexedFile.open(folder.write(`${name}.gz`, gzipSync(text)));
    const keys = await plain.getKeys();
    assert.deepEqual(await packed.getKeys(), keys, name);
    assert.equal(await packed.getEntryByKey(keys), await plain.getEntryByKey(keys), name);
    assert.deepEqual(await packed.verify(), await plain.verify(), name);
  }
});

Deno.test("what gzip, and any other compressor here, writes is fetched from", async () => {
  using folder = scratch();
  const all = entries("s"), plain = folder.write("x.fa", all.join(""));
  for (const [program, level] of [["gzip", "-9"], ["igzip", "-0"], ["libdeflate-gzip", "-12"]]) {
    const made = await run(program, [level, "-c", plain]).catch((error) => {
      if (program === "gzip" || !(error instanceof Deno.errors.NotFound)) throw error;
    });
    if (!made) continue;
    await using file = await BioIndexedFile.open(folder.write(`${program}.gz`, made.bytes), CLOSE);
    for (const i of [299, 0, 150, 151, 17]) assert.equal(await file.getEntryByKey(`s${i}`), all[i]);
    assert.equal((await file.verify()).entries, 300);
  }
});

Deno.test("a database mixes gzip with other files through adds, removes and merges", async () => {
  using folder = scratch();
  const [a, b, c, d] = ["a", "b", "c", "d"].map(entries);
  const packed = (name, all) => folder.write(name, gzipSync(all.join("")));
  const idMaker = ({ name }) => name.toUpperCase(), store = folder.path("db");
  await bgzip(encode(b.join("")), folder.path("b.gz"));
  const files = [packed("a.gz", a), folder.path("b.gz")];
  await using db = await IndexedSequenceDB.create(store, files, { idMaker, ...CLOSE });
  await db.addFile(packed("c.gz", c), CLOSE);
  assert.equal(await collect(db.streamByKey(["C299", "A250", "B3"])), c[299] + a[250] + b[3]);
  await db.removeFile(folder.path("a.gz"));
  assert.deepEqual([(await db.verify()).entries, versionOf(store)], [600, "2"]);
  await db.removeFile(folder.path("c.gz"));
  assert.deepEqual([(await db.verify()).entries, versionOf(store)], [300, "1"]);

  const options = { cwd: folder.root };
  packed("d.gz", d);
  await flatdexOutput(
    ["index", "b.gz", "a.gz", "-o", "ab", "--checkpoint-spacing", "9000"],
    options,
  );
  await flatdexOutput(["index", "d.gz"], options);
  await flatdexOutput(["merge", "d.gz.idx", "ab", "-o", "all"], options);
  assert.equal(
    await flatdexOutput(["get", "all", "a299", "d9", "b7"], options),
    a[299] + d[9] + b[7],
  );
  await flatdexOutput(["verify", "all"], options);
  assert.equal(versionOf(folder.path("all")), "2");
});

Deno.test("get, faidx and view index a download as it is, and refuse a damaged one", async () => {
  using folder = scratch();
  const options = { cwd: folder.root }, all = entries("s"), packed = gzipSync(all.join(""));
  folder.write("x.gz", packed);
  assert.equal(await flatdexOutput(["get", "x.gz", "s200"], options), all[200]);
  assert.equal(await flatdexOutput(["faidx", "x.gz", "s200"], options), all[200]);
  assert.deepEqual(list(folder.root), ["x.gz", "x.gz.fai", "x.gz.gzx", "x.gz.idx"]);
  assert.ok(packed.equals(Deno.readFileSync(folder.path("x.gz"))));

  const rows = Array.from(
    { length: 3000 },
    (_, i) => `r${i}\t0\tc\t${1 + 9 * i}\t9\t2M\t*\t0\t0\tAC\tII\n`,
  );
  folder.write("x.sam.gz", gzipSync(`@SQ\tSN:c\tLN:99999\n${rows.join("")}`));
  await flatdexOutput(["index", "x.sam.gz", "--checkpoint-spacing", "2048"], options);
  assert.equal(
    await flatdexOutput(["view", "x.sam.gz", "c:18001-18010"], options),
    rows[2000] + rows[2001],
  );

  for (const damaged of [packed.subarray(0, -9), packed.with(-99, packed.at(-99) ^ 1)]) {
    folder.write("x.gz", damaged);
    folder.write("new.gz", damaged);
    for (
      const args of [["get", "x.gz"], ["faidx", "x.gz"], ["get", "new.gz"], ["faidx", "new.gz"]]
    ) {
      const { code, stdout, stderr } = await flatdex([...args, "s299"], options);
      assert.deepEqual([code, stdout], [1, ""], stderr);
      assert.match(stderr, /truncated|corrupt/);
    }
  }
  assert.deepEqual(list(folder.root).filter((name) => name.includes("new")), ["new.gz"]);
});

Deno.test("BGZF with ordinary gzip joined to it is fetched from", async () => {
  using folder = scratch();
  const path = folder.path("x.gz");
  await bgzip(encode(">a\nAC\n"), path);
  folder.write("x.gz", Buffer.concat([Deno.readFileSync(path), gzipSync(">b\nGT\n")]));
  await using file = await BioIndexedFile.open(path);
  assert.equal(await file.getEntryByKey(["b", "a"]), ">b\nGT\n>a\nAC\n");
  assert.equal((await (await new FaFile(path).indexFa()).getSeq("b"))[0].sequence, "GT");
});

testWith(
  ["nginx"],
  "gzip is fetched from over HTTP, where only its spans' checksums guard it",
  async () => {
    using folder = scratch();
    const all = entries("s"), packed = gzipSync(all.join(""), { level: 0 });
    const path = folder.write("x.fa.gz", packed);
    await (await BioIndexedFile.open(path, CLOSE)).close();
    await (await IndexedSequenceDB.create(folder.path("db"), [path], CLOSE)).close();
    await new FaFile(path).indexFa(CLOSE);
    // One base of s100 becomes another, which leaves a sound entry.
    const at = packed.indexOf(">s100\n") + 9;
    folder.write("x.fa.gz", packed.with(at, packed[at] === 65 ? 67 : 65));
    await using server = await serve(folder.root);
    await using file = await BioIndexedFile.open(`${server.url}/x.fa.gz`);
    await using db = await IndexedSequenceDB.open(`${server.url}/db`);
    await using fasta = await FaFile.open(`${server.url}/x.fa.gz`);
    assert.equal(await file.getEntryByKey("s250"), all[250]);
    assert.equal((await db.getSequence("s7")).sequence, residues(71, "ACGT", 7));
    assert.equal((await fasta.getSeq("s7"))[0].sequence, residues(71, "ACGT", 7));
    await refuses(file.getEntryByKey("s100"), "stale-index", /changed, or is corrupt/);
    await refuses(db.getSequence("s100"), "stale-index", /changed, or is corrupt/);
    await refuses(fasta.getSeq("s100"), "stale-index", /changed, or is corrupt/);
  },
);

// Never rebuilt: they stand for the ones that users have. The file's three members have dynamic,
// stored and fixed blocks, with checkpoints inside each.
Deno.test("indexes of format version 2 open whole", async () => {
  const sample = (name) => testdata(`store-v2/${name}`), path = sample("proteins.fa.gz");
  await using file = await BioIndexedFile.open(path, { build: "never" });
  await using db = await IndexedSequenceDB.open(sample("database"));
  const fasta = new FaFile(path, {
    index: sample("proteins.index"),
    gzindex: sample("proteins.checkpoints"),
  });
  for (let i = 59; i >= 0; i--) {
    const letters = Array.from(
      { length: 60 + i },
      (_, j) => "ACDEFGHIKLMNPQRSTVWY"[(i * j * j + j + i) % 20],
    );
    const found = [
      await file.read(`P${i}`),
      [await db.getSequence(`P${i}`)],
      await fasta.getSeq(`P${i}`),
    ];
    for (const [{ sequence }] of found) assert.equal(sequence, letters.join(""));
  }
  assert.deepEqual([(await file.verify()).entries, (await db.verify()).entries], [60, 60]);
});
