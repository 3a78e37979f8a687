import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { StoreLock } from "../../obda/store_folder.ts";
import { StoreWriter } from "../../obda/store_writer.ts";
import { BioIndexedFile, FaFile, IndexedSequenceDB, mergeStores } from "../../mod.ts";
import { collect, decode, encode, list, scratch } from "../support/files.ts";
import { FLATDEX, outputOf } from "../support/run.ts";
import { contentsOf } from "../support/stores.ts";

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const withFewFiles = (cwd, ...args) =>
  outputOf("bash", ["-c", 'ulimit -n 100; exec "$@"', "-", Deno.execPath(), ...FLATDEX, ...args], {
    cwd,
  });

Deno.test("a database of 5,000 files is built, extended and read with 100 open files", async () => {
  using folder = scratch();
  const entries = times(5000, (i) => `>sp|P1|s${i}\nACGT\n`), names = times(5000, (i) => `${i}.fa`);
  names.forEach((name, i) => folder.write(name, entries[i]));
  const flatdex = (...args) => withFewFiles(folder.root, ...args);
  await flatdex("index", ...names.slice(0, -1), "-o", "db");
  await flatdex("index", names.at(-1), "-o", "db", "--add");
  assert.equal(await flatdex("get", "db", "-n", "ACC", "P1"), entries.join(""));
  assert.match(await flatdex("verify", "db"), /OK, 5000 entries in 5000 files/);
});

Deno.test("more stores are merged, and more files trimmed, than can be open at once", async () => {
  using folder = scratch();
  const paths = times(120, (i) => folder.write(`in/${i}.fq`, `@r${i}\nAC\n+\nII\n`));
  for (const path of paths) await (await BioIndexedFile.open(path)).close();
  await withFewFiles(folder.root, "merge", ...paths.map((path) => `${path}.idx`), "-o", "db");
  await (await IndexedSequenceDB.create(folder.path("one"), paths)).close();
  assert.deepEqual(contentsOf(folder.path("db")), contentsOf(folder.path("one")));
  Deno.mkdirSync(folder.path("out"));
  await withFewFiles(folder.path("out"), "trim", ...paths, "--output-suffix", ".t");
  const trimmed = contentsOf(folder.path("out"));
  assert.deepEqual(
    trimmed,
    Object.fromEntries(times(120, (i) => [`${i}.t.fq`, `@r${i}\nAC\n+\nII\n`])),
  );
});

Deno.test("a store built from spilled runs has the bytes of one sorted in memory", async () => {
  using folder = scratch();
  for (const distinct of [40_000, 999]) {
    for (const sortBudget of [1 << 18, 1 << 24]) {
      using lock = await StoreLock.acquire(folder.path(`${sortBudget}`));
      using writer = await StoreWriter.create(lock, {
        primaryNamespace: "ID",
        order: "keyed",
        sortBudget,
      });
      for (let i = 0; i < 40_000; i++) {
        const id = encode(`s${i * 7919 % distinct}`);
        writer.add(id, 0, id.length, 0, i * 2 ** 20, 2 ** 20);
        writer.addSecondary("ACC", id, 0, Math.min(3, id.length), id, 0, id.length);
      }
      assert.deepEqual(list(lock.scratch), sortBudget === 1 << 18 ? ["ACC", "ID"] : []);
      await writer.commit();
    }
    assert.deepEqual(contentsOf(folder.path(`${1 << 18}`)), contentsOf(folder.path(`${1 << 24}`)));
  }
});

Deno.test("an entry of over 4 GiB, and one beyond it, are indexed, merged and fetched", async () => {
  using folder = scratch(), cleanUp = new DisposableStack();
  // A hole is read without filling the page cache there, in a fraction of the time.
  const path = Deno.makeTempFileSync({ dir: existsSync("/dev/shm") ? "/dev/shm" : folder.root });
  cleanUp.defer(() => rmSync(path));
  const [first, far] = [">first\nAC\n", ">sp|P1|far\nGGTT\n"], length = 2 ** 32 + 1000;
  Deno.writeTextFileSync(path, `${first}>huge\nA`);
  Deno.truncateSync(path, first.length + length - 2);
  Deno.writeTextFileSync(path, `T\n${far}`, { append: true });

  await using file = await BioIndexedFile.open(path, { indexDir: folder.root });
  assert.equal(await file.getEntryByIndex(2), far);
  await mergeStores([file.indexFile], folder.path("db"));
  await using db = await IndexedSequenceDB.open(folder.path("db"));
  assert.equal(await collect(db.streamByKey("P1", { namespace: "ACC" })), far);
  let size = 0, head, tail;
  for await (const chunk of db.streamByKey("huge")) {
    size += chunk.length;
    head ??= decode(chunk.subarray(0, 7));
    tail = decode(chunk.subarray(-3));
  }
  assert.deepEqual([size, head, tail], [length, ">huge\nA", "\0T\n"]);

  const offset = first.length + length + ">sp|P1|far\n".length;
  const index = folder.write("x.fai", `first\t2\t7\t2\t3\nsp|P1|far\t4\t${offset}\t4\t5\n`);
  await using fasta = await FaFile.open(path, { index });
  assert.equal((await fasta.scanFa("sp|P1|far:2-3"))[0].sequence, "GT");
});
