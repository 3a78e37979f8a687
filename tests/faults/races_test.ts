import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { openRawOutput } from "../../lib/io/output.ts";
import { IndexedSequenceDB } from "../../mod.ts";
import { collect, encode, list, refuses, scratch } from "../support/files.ts";
import { flatdex, outputOf } from "../support/run.ts";
import { JOBS, Trial } from "./jobs.ts";

Deno.test("while builds and merges race for one store, a reader gets one build's entries", async () => {
  using folder = scratch();
  // The same ids at other offsets, so that one build's keys with another's file would show.
  const entries = (n) =>
    Array.from({ length: 3000 }, (_, i) => `>sp|P${i}|x\n${"A".repeat(n + 1)}\n`);
  const paths = [0, 1, 2, 3, 4].map((n) => folder.write(`in/${n}.fa`, entries(n).join("")));
  const store = folder.path("db"), shard = (n) => folder.path(`in/${n}.db`);
  for (const [n, place] of [[0, store], [3, shard(3)], [4, shard(4)]]) {
    await (await IndexedSequenceDB.create(place, paths[n])).close();
  }
  let running = true;
  const jobs = [["index", paths[1]], ["index", paths[2]], ["merge", shard(3)], ["merge", shard(4)]];
  const results = Promise.all(jobs.map((job) => flatdex([...job, "-o", store])))
    .finally(() => running = false);
  const seen = new Set();
  for (let last = false; !last; await sleep(2)) {
    last = !running;
    await using db = await IndexedSequenceDB.open(store);
    const n = paths.indexOf(db.getIndexStore().files[0].path), all = entries(n);
    assert.equal(
      await collect(db.streamByKey(["P2999", "P7"], { namespace: "ACC" })),
      all[2999] + all[7],
    );
    seen.add(n);
  }
  for (const { code, stderr } of await results) assert.equal(code, 0, stderr);
  assert.ok(seen.size > 1);
  assert.deepEqual(list(folder.root), ["db", "in"]);
});

Deno.test("trims that race for one output all succeed", async () => {
  using trial = await Trial.of(JOBS["a trim"]);
  const [program, ...args] = trial.command;
  await Promise.all([1, 2, 3].map(() => outputOf(program, args)));
  assert.deepEqual([trial.state(), trial.leftovers()], ["new", []]);
});

async function written(path, text) {
  const output = openRawOutput(path);
  await output.write(encode(text));
  await output.seal();
  return output;
}

Deno.test("a writer clears what dead ones left, and not the work of any living one", async () => {
  using folder = scratch();
  const path = folder.path("x"), outputs = [];
  folder.write(".x.0.part", "dead");
  folder.write(".x.5.part", "dead");
  for (let n = 0; n < 12; n++) outputs.push(await written(path, `writer ${n}`));
  assert.equal(list(folder.root).length, 12);
  for (const [n, output] of outputs.entries()) {
    await output.finish();
    assert.equal(Deno.readTextFileSync(path), `writer ${n}`);
  }
  assert.deepEqual(list(folder.root), ["x"]);
});

Deno.test("an output that waits without its lock is never swapped for another's part", async () => {
  using folder = scratch();
  const paths = Array.from({ length: 40 }, (_, n) => folder.path(`${"long".repeat(20)}${n}`));
  const outputs = await Array.fromAsync(paths, (path) => written(path, path));
  await using rival = openRawOutput(paths[39]);
  await rival.write(encode("half"));
  await refuses(outputs.pop().finish(), "io", /another process/);
  for (const output of [...outputs, rival]) await output.finish();
  assert.deepEqual(paths.map((path) => Deno.readTextFileSync(path)), paths.with(39, "half"));
  assert.equal(list(folder.root).length, 40);
});
