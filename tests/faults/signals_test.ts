import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { list, scratch } from "../support/files.ts";
import { FLATDEX } from "../support/run.ts";

const start = (line, cwd) =>
  new Deno.Command(Deno.execPath(), {
    args: [...FLATDEX, ...line.split(" ")],
    cwd,
    stdout: "piped",
  })
    .spawn();

Deno.test("Ctrl-C stops a command whose output nobody is reading", async () => {
  using folder = scratch();
  folder.write("r.fq", "@a\nACGT\n+\nIIII\n".repeat(100_000));
  for (const line of ["trim r.fq -o -", "filter r.fq -o -", "bgzip -l0 -c r.fq"]) {
    const child = start(line, folder.root), reader = child.stdout.getReader();
    await reader.read();
    await sleep(100);
    child.kill("SIGINT");
    const timer = setTimeout(() => child.kill("SIGKILL"), 10_000);
    const { code } = await child.status;
    clearTimeout(timer);
    await reader.cancel();
    assert.deepEqual([line, code], [line, 130]);
  }
});

Deno.test("Ctrl-C cleans up from the first moment of an index that a query builds", async () => {
  using folder = scratch();
  Deno.truncateSync(folder.write("x.fa", ">a\nA"), 2 ** 36);
  const child = start("get --quiet x.fa a", folder.root), end = Date.now() + 30_000;
  while (list(folder.root).length === 1 && Date.now() < end);
  child.kill("SIGINT");
  assert.deepEqual([(await child.output()).code, list(folder.root)], [130, ["x.fa"]]);
});
