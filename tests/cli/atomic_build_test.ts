import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { IndexedSequenceDB } from "../../mod.ts";
import { list, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { FLATDEX, flatdex, flatdexOutput, run } from "../support/run.ts";

const entries = (stem, count) =>
  Array.from({ length: count }, (_, i) => `>sp|${stem}${i}|\nM\n`).join("");

async function wholeSize(store) {
  await using db = await IndexedSequenceDB.open(store);
  const { entries, secondaryKeys } = await db.verify();
  assert.equal(secondaryKeys, entries);
  return entries;
}

testWith(["strace"], "a build killed at any step leaves the old store or the new one", async () => {
  using folder = scratch();
  const [before, after] = [
    folder.write("old.fa", entries("o", 2)),
    folder.write("new.fa", entries("n", 3)),
  ];
  const store = folder.path("db"), outcomes = new Set();
  await flatdexOutput(["index", before, "-o", store]);
  for (
    const calls of [
      "flock",
      "?mkdir,?mkdirat",
      "fsync",
      "?rename,?renameat,?renameat2",
      "unlinkat",
      "?rmdir",
    ]
  ) {
    for (let nth = 1, killed = true; killed; nth++) {
      const inject = ["-o", "/dev/null", "-e", `inject=${calls}:signal=KILL:when=${nth}`];
      killed =
        (await run("strace", [...inject, Deno.execPath(), ...FLATDEX, "index", after, "-o", store]))
          .code !== 0;
      const size = await wholeSize(store);
      assert.ok(size === 3 || (killed && size === 2));
      if (killed) outcomes.add(`${size} ${existsSync(store) ? "in place" : "parked"}`);
      await (await IndexedSequenceDB.create(store, before)).close();
      assert.deepEqual(list(folder.root), ["db", "new.fa", "old.fa"]);
      assert.ok(nth < 40);
    }
  }
  assert.deepEqual([...outcomes].sort(), ["2 in place", "2 parked", "3 in place"]);
});

Deno.test("Ctrl-C removes the unfinished build", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", ">a\nA");
  Deno.truncateSync(path, 2 ** 36);
  const child = new Deno.Command(Deno.execPath(), { args: [...FLATDEX, "index", "--quiet", path] })
    .spawn();
  for (let waits = 0; waits < 3000 && !existsSync(folder.path(".x.fa.idx.building/new")); waits++) {
    await sleep(10);
  }
  child.kill("SIGINT");
  assert.equal((await child.status).code, 130);
  assert.deepEqual(list(folder.root), ["x.fa"]);
});

Deno.test("racing builders all succeed, and a reader always sees a whole store", async () => {
  using folder = scratch();
  const paths = [1, 2, 3, 4].map((n) => folder.write(`${n}.fa`, entries(`f${n}x`, 500)));
  const store = folder.path("db");
  await flatdexOutput(["index", paths[0], "-o", store]);
  let running = true;
  const builds = Promise.all([
    ...paths.slice(1).map((path) => flatdex(["index", path, "-o", store, "--add"])),
    ...paths.map(() => flatdex(["get", paths[0], "sp|f1x7|"])),
  ]).finally(() => running = false);
  for (; running; await sleep(1)) assert.equal(await wholeSize(store) % 500, 0);
  for (const { code, stderr } of await builds) assert.equal(code, 0, stderr);
  assert.equal(await wholeSize(store), 2000);
  assert.deepEqual(list(folder.root), ["1.fa", "1.fa.idx", "2.fa", "3.fa", "4.fa", "db"]);
});
