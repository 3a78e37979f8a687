import assert from "node:assert/strict";
import { scratch, testdata } from "../support/files.ts";
import { FLATDEX, run } from "../support/run.ts";

const PRINTING = [
  "--help",
  "get a.fa a",
  "keys a.fa",
  "info a.fa",
  "verify a.fa",
  "faidx a.fa a:1-2",
  "bgzip -c a.fa",
  "trim r.fq -o -",
  "filter r.fq -o -",
  "summary r.fq",
  "convert a.fa --to json",
  "view a.sam",
  "sort a.sam",
  "coverage a.sam",
  "align a.sam c:1-4",
];

Deno.test("every command ends quietly when the reader of its output has gone", async () => {
  using folder = scratch();
  folder.write("a.fa", ">a\nACGT\n");
  folder.write("a.sam", "@SQ\tSN:c\tLN:9\nr\t0\tc\t1\t60\t2M\t*\t0\t0\tAC\tII\n");
  Deno.copyFileSync(testdata("reads.fastq"), folder.path("r.fq"));
  // The reader has ended before flatdex starts, so even the shortest output meets a closed pipe.
  const script = 'exec > >(:); wait $!; exec "$@"';
  for (const line of PRINTING) {
    const command = [Deno.execPath(), ...FLATDEX, ...line.split(" ")];
    const { code, stderr } = await run("bash", ["-c", script, "-", ...command], {
      cwd: folder.root,
    });
    assert.deepEqual([line, code, stderr], [line, 0, ""]);
  }
});
