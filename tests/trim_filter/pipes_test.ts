import assert from "node:assert/strict";
import { join } from "node:path";
import { seqfilter } from "../../mod.ts";
import { encode, list, refuses, ROOT, scratch } from "../support/files.ts";
import { run } from "../support/run.ts";

const reads = (count, length) =>
  Array.from(
    { length: count },
    (_, i) => `@r${i}\n${"A".repeat(length)}\n+\n${"I".repeat(length)}\n`,
  ).join("");

/** Runs a script in which `$FLATDEX` is the command. A deadlock ends it with a failure. */
function shell(script, cwd) {
  const env = { FLATDEX: `${Deno.execPath()} run -A ${join(ROOT, "cli.ts")}` };
  return run("timeout", ["60", "bash", "-euc", script], { cwd, env });
}

Deno.test("named pipes on both sides may be served one after the other, in either order", async () => {
  using folder = scratch();
  folder.write("1.fq", reads(20_000, 20));
  folder.write("2.fq", reads(20_000, 100));
  for (const [a, b] of [[1, 2], [2, 1]]) {
    const { code, stderr } = await shell(
      `rm -f in? out?; mkfifo in1 in2 out1 out2
      { gzip -1c ${a}.fq > in${a}; cat ${b}.fq > in${b}; } &
      $FLATDEX trim in1 in2 -m 1 -o out1 -p out2 & job=$!
      cmp out${a} ${a}.fq; cmp out${b} ${b}.fq; wait $job`,
      folder.root,
    );
    assert.equal(code, 0, stderr);
  }
});

Deno.test("a fault in one pipe ends the job, though nobody has opened the others", async () => {
  using folder = scratch();
  const { code, stderr } = await shell(
    `mkfifo in1 in2 out1; printf '@a\\nAC\\n+\\nI\\n' > in1 &
    $FLATDEX filter in1 in2 -m 1 -o out1 -p out2.fq`,
    folder.root,
  );
  assert.deepEqual([code, list(folder.root)], [1, ["in1", "in2", "out1"]]);
  assert.match(stderr, /1 quality scores for 2 bases/);
});

Deno.test("a stream runs only so far ahead of its mate, and the job can be stopped meanwhile", async () => {
  const block = encode(reads(5000, 100)), stop = new AbortController();
  let pulled = 0;
  async function* endless() {
    for (; pulled < 200 << 20; pulled += block.length) yield block;
  }
  const silent = new ReadableStream();
  const job = seqfilter([endless(), silent], {
    pairedFiles: true,
    output: new WritableStream(),
    signal: stop.signal,
  });
  let seen;
  while (seen !== pulled) {
    seen = pulled;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  assert.ok(pulled > 16 << 20 && pulled < 32 << 20, `${pulled}`);
  stop.abort();
  await assert.rejects(job, { name: "AbortError" });
  await refuses(
    seqfilter([block, ReadableStream.from([block, block])], {
      pairedFiles: true,
      output: new WritableStream(),
    }),
    "bad-format",
    /No mate/,
  );
});
