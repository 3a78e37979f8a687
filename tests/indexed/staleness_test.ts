import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { BioIndexedFile, IndexedSequenceDB } from "../../mod.ts";
import { list, patch, refuses, scratch } from "../support/files.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const FASTA = ">a\nAAAA\n>b\nCCCC\n";
/** Past the size up to which a file is checksummed whenever it may have changed. */
const FILLER = `>filler\n${"N".repeat(65 << 20)}\n`;

async function entry(path, key, options) {
  await using file = await BioIndexedFile.open(path, options);
  return await file.getEntryByKey(key);
}

Deno.test("a file's index is reused while current, and rebuilt after any edit", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA);
  let builds = 0;
  const options = { onProgress: ({ phase }) => builds += phase === "scan" };
  await entry(path, "a", options);
  Deno.utimeSync(path, 1e9, 1e9);
  await entry(path, "a", options);
  assert.equal(builds, 1);
  patch(path, 0, ">z");
  assert.equal(await entry(path, "z"), ">z\nAAAA\n");
  folder.write("x.fa", "@z\nA\n+\nI\n");
  assert.equal(await entry(path, "z"), "@z\nA\n+\nI\n");
});

Deno.test("an open handle notices that its file has changed", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA);
  await using file = await BioIndexedFile.open(path);
  patch(path, 0, ">b\nCCCC\n>a\nAAAA\n");
  await refuses(file.getEntryByKey("a"), "stale-index", /x\.fa/);
  folder.write("x.fa", `${FASTA}>c\nG\n`);
  for (
    const call of [
      () => file.getKeys(),
      () => file.getEntryByKey("c"),
      () => file.getEntryByIndex(0),
    ]
  ) {
    await refuses(call(), "stale-index", /had 16 bytes and now has 21/);
  }
});

Deno.test("in a large file with its date put back, the entry itself gives an edit away", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA + FILLER);
  await using db = await IndexedSequenceDB.create(folder.path("db"), path);
  await entry(path, "a");
  for (const edited of [">b\nCCCC\n>a\nAAAA\n", ">a\nAAAA\nAA\n>b\nC\n", ">a\nA\n>c\n>b\nCCCC\n"]) {
    patch(path, 0, edited);
    await refuses(db.getRawEntry("a"), "stale-index", /"a" is not at byte 0/);
  }
  await refuses(db.verify(), "stale-index", /content has changed/);
  assert.equal(await flatdexOutput(["get", path, "a"]), ">a\nA\n");

  patch(path, 0, FASTA.replace(">b", ">c"));
  Deno.utimeSync(path, 1e9, 1e9);
  assert.equal((await db.getSequence("a")).sequence, "AAAA");
  await refuses(db.getSequence("c"), "stale-index", /content has changed/);
  assert.equal(await entry(path, "c"), ">c\nCCCC\n");
});

Deno.test("any damage to a file's index has it rebuilt", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA);
  const damages = [
    (part) => Deno.removeSync(part),
    (part) => Deno.truncateSync(part, 0),
    (part) => Deno.truncateSync(part, Deno.statSync(part).size >> 1),
    (part) => patch(part, 2, "zz"),
  ];
  await entry(path, "a");
  for (const name of list(`${path}.idx`)) {
    for (const damage of damages) {
      damage(`${path}.idx/${name}`);
      assert.equal((await flatdex(["verify", path])).code, 1, name);
      await using file = await BioIndexedFile.open(path);
      assert.equal(
        await file.getEntryByIndex((await file.getIndexByKey("b")).indices),
        ">b\nCCCC\n",
      );
      await file.verify();
    }
  }
});

Deno.test("what is not our index is left alone", async () => {
  using folder = scratch();
  const cases = {
    "file.fa.idx": "MATLAB's index",
    "folder.fa.idx/thesis.txt": "years of work",
    "peer.fa.idx/config.dat": "index\tflat/1\nprimary_namespace\tID\n",
  };
  for (const [name, content] of Object.entries(cases)) {
    const other = folder.write(name, content), path = folder.write(name.split(".idx")[0], FASTA);
    await refuses(entry(path, "a", { build: "always" }), "not-a-store", /is there/);
    assert.equal(Deno.readTextFileSync(other), content);
  }
  const path = folder.write("x.fa", FASTA);
  await entry(path, "a");
  const note = folder.write("x.fa.idx/note.txt", "mine");
  await entry(path, "a", { build: "always" });
  assert.equal(Deno.readTextFileSync(note), "mine");
});

Deno.test("a store copied with its data reads the copy, and lost data is named", async () => {
  using folder = scratch();
  await (await IndexedSequenceDB.create(
    folder.path("old/db"),
    folder.write("old/data/x.fa", FASTA),
  )).close();
  cpSync(folder.path("old"), folder.path("new"), { recursive: true });
  folder.write("old/data/x.fa", "changed");
  const get = async (options) => {
    await using db = await IndexedSequenceDB.open(folder.path("new/db"), options);
    return (await db.getSequence("b")).sequence;
  };
  assert.equal(await get(), "CCCC");
  Deno.removeSync(folder.path("old"), { recursive: true });
  Deno.renameSync(folder.path("new/data"), folder.path("elsewhere"));
  await refuses(get(), "io", /tried .*new\/data\/x\.fa, .*old\/data\/x\.fa.*--data-dir/);
  assert.equal(await get({ dataDir: folder.path("elsewhere") }), "CCCC");
});

Deno.test("a run of rows that has grown in a large table is not served in part", async () => {
  using folder = scratch();
  const path = folder.write("t", `a\t1\nb\t2\nfiller\t${"N".repeat(65 << 20)}\n`);
  await using db = await IndexedSequenceDB.create(folder.path("db"), path, { format: "mrtab" });
  patch(path, 4, "a");
  Deno.utimeSync(path, 1e9, 1e9);
  await refuses(db.getRawEntry("a"), "stale-index");
});

Deno.test("a database that has lost its config.dat is replaced when asked", async () => {
  using folder = scratch();
  const create = (overwrite) =>
    IndexedSequenceDB.create(folder.path("db"), folder.write("x.fa", FASTA), { overwrite });
  await (await create()).close();
  folder.write("db/config.dat", "");
  await refuses(create(), "not-a-store", /--overwrite/);
  await using db = await create(true);
  assert.equal(db.size, 2);
});
