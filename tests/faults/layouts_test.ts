// An EMBOSS index and a TabIndexStore are several files, replaced one by one.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { main } from "../../lib/cli/main.ts";
import { IndexedSequenceDB } from "../../mod.ts";
import { list, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { FLATDEX, run } from "../support/run.ts";

const RENAME = "?rename,?renameat,?renameat2";
const traced = (tampering, args) =>
  run("strace", [
    "-o",
    "/dev/null",
    "-e",
    `inject=${RENAME}:${tampering}`,
    Deno.execPath(),
    ...FLATDEX,
    ...args,
  ]);

async function wholeSize(store) {
  await using db = await IndexedSequenceDB.open(store);
  return (await db.verify()).entries;
}

for (const [layout, name] of [["emboss", "db.ent"], ["tab", "db"]]) {
  testWith(["strace"], `an add to the ${layout} layout is whole at every rename`, async () => {
    using folder = scratch();
    const [a, b] = ["a", "b"].map((id) => folder.write(`in/${id}.fa`, `>${id}\nACGT\n`));
    const store = folder.path("out", name), add = ["index", b, "-o", store, "--add", "--quiet"];
    const reset = async () => (await IndexedSequenceDB.create(store, a, { layout })).close();
    await reset();
    const names = list(folder.path("out")), sizes = new Set();
    for (let nth = 1, killed = true; killed; nth++, await reset()) {
      killed = (await traced(`signal=KILL:when=${nth}`, add)).code !== 0;
      // By turns, a reader and the next add are the first to meet what is left.
      if (killed && nth % 2 === 1) sizes.add(await wholeSize(store));
      assert.equal(await main(add), 0);
      assert.deepEqual([await wholeSize(store), list(folder.path("out"))], [2, names]);
      assert.ok(nth < 20);
    }
    assert.deepEqual([...sizes], [1, 2]);

    let running = true;
    const slowed = traced("delay_enter=30000", add).finally(() => running = false);
    for (; running; await sleep(5)) assert.ok([1, 2].includes(await wholeSize(store)));
    assert.equal((await slowed).code, 0);
  });
}

Deno.test("an unfinished build that came with an index reaches no other file", async () => {
  using folder = scratch();
  const store = folder.path("db.ent"), path = folder.write("db.fa", ">a\nACGT\n");
  await (await IndexedSequenceDB.create(store, path)).close();
  const names = list(folder.root);
  folder.write(".db.ent.building/ready/db.ent", Deno.readFileSync(store));
  for (const name of ["db.fa", "db.fa.outdated", "other.xid"]) {
    folder.write(`.db.ent.building/ready/${name}`, "");
  }
  assert.deepEqual([await wholeSize(store), list(folder.root)], [1, names]);
});
