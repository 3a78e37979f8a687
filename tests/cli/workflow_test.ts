import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { IndexedSequenceDB } from "../../mod.ts";
import { ROOT, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { FLATDEX, run } from "../support/run.ts";
import { contentsOf } from "../support/stores.ts";

testWith(["snakemake"], "the workflow indexes shards, merges them and trims samples", async () => {
  using outer = scratch();
  const path = (...names) => outer.path("my project", ...names);
  const folder = {
    root: path(),
    path,
    write: (name, text) => outer.write(`my project/${name}`, text),
  };
  const write = (n, id = n) => folder.write(`my data/${n}.fa`, `>sp|P1|s${id}\nACGT\n`);
  const paths = [0, 1, 2, 3].map((n) => write(n)), samples = ["liver", "it's $lung"];
  const read = (sample, mate, cut = 0) =>
    `@${sample}/${mate}\n${"ACGTAC".slice(cut)}\n+\n${"IIIIII".slice(cut)}\n`;
  for (const sample of samples) {
    for (const mate of [1, 2]) folder.write(`reads/${sample}_R${mate}.fq`, read(sample, mate));
  }
  const config = folder.write(
    "config.json",
    JSON.stringify({
      flatdex: [Deno.execPath(), ...FLATDEX].map((word) => `'${word}'`).join(" "),
      files: "my data/*.fa",
      files_per_shard: 2,
      part_size: 100,
      database: "db",
      reads: ["reads/{sample}_R1.fq", "reads/{sample}_R2.fq"],
      trim_options: "--method Termini --threshold 2,0",
    }),
  );
  const snakemake = async (expectedCode) => {
    const args = ["-s", `${ROOT}/workflow/Snakefile`, "--configfile", config, "--cores", "2"];
    const { code, stderr } = await run("snakemake", args, { cwd: folder.root });
    assert.equal(code, expectedCode, stderr);
    return {
      stderr,
      jobs: Array.from(stderr.matchAll(/^rule (\w+):/gm), (match) => match[1]).sort(),
    };
  };
  const assertLikeOneBuild = async () => {
    await (await IndexedSequenceDB.create(folder.path("one"), paths)).close();
    assert.deepEqual(contentsOf(folder.path("db")), contentsOf(folder.path("one")));
  };

  assert.deepEqual((await snakemake(0)).jobs, [
    "index_shard",
    "index_shard",
    "merge",
    "trim",
    "trim",
  ]);
  await assertLikeOneBuild();
  for (const sample of samples) {
    const stem = folder.path("results/trimmed", sample);
    for (const mate of [1, 2]) {
      const text = String(gunzipSync(Deno.readFileSync(`${stem}_${mate}.fastq.gz`)));
      assert.equal(text, read(sample, mate, 2));
    }
    assert.deepEqual(JSON.parse(Deno.readTextFileSync(`${stem}.json`)).nSeqTrimmed, [1, 1]);
  }

  write(4, 0);
  assert.match((await snakemake(1)).stderr, /4\.fa, byte 0: the same id is at .*0\.fa/);
  await assertLikeOneBuild();
  paths.push(write(4));
  assert.deepEqual((await snakemake(0)).jobs, ["index_shard", "merge"]);
  await assertLikeOneBuild();

  const large = Array.from({ length: 20 }, (_, n) => `>large${n}\nACGT\n`).join("");
  paths.push(folder.write("my data/5.fa", large));
  assert.deepEqual((await snakemake(0)).jobs, [...Array(3).fill("index_shard"), "merge"]);
  await assertLikeOneBuild();
});
