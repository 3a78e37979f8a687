import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";
import { run } from "../support/run.ts";
import { entry, GENES, GENOME } from "./support.ts";

const BUILD = `
  await flatdex.bgzip("data/genes.fa", "out/genes.fa.gz");
  await new flatdex.FaFile("out/genes.fa.gz").indexFa();
  await flatdex.BioIndexedFile.open("out/genes.fa.gz");
  await flatdex.IndexedSequenceDB.create("out/db", ["data/genes.fa"]);`;

const query = (base) => `
  const db = await flatdex.IndexedSequenceDB.open("${base}out/db");
  const file = await flatdex.BioIndexedFile.open("${base}out/genes.fa.gz");
  const genome = await flatdex.FaFile.open("${base}out/genes.fa.gz");
  console.log(JSON.stringify([
    (await db.getSequence("gene4")).sequence,
    await file.getEntryByKey("gene5"),
    (await genome.getSeq("gene6:1-9"))[0].sequence,
    (await flatdex.fastaread("${base}out/genes.fa.gz").toArray()).length,
  ]));`;
const ANSWER = `${JSON.stringify([GENES[4], entry(5), GENES[6].slice(0, 9), GENES.length])}\n`;

/** Runs a script in `folder` with these permissions and no others. */
function script(folder, permissions, code) {
  const path = folder.write("script.ts", `import * as flatdex from "@flatdex/flatdex";\n${code}`);
  const args = ["run", "--no-prompt", "--config", join(ROOT, "deno.json"), ...permissions, path];
  return run(Deno.execPath(), args, { cwd: folder.root });
}

async function built() {
  const folder = scratch();
  folder.write("data/genes.fa", GENOME);
  Deno.mkdirSync(folder.path("out"));
  const { code, stderr } = await script(folder, ["-R=data,out", "-W=out"], BUILD);
  assert.equal(code, 0, stderr);
  return folder;
}

Deno.test("building needs read and write on its own folders, and a query only read", async () => {
  using folder = await built();
  const { stdout, stderr } = await script(folder, ["-R=data,out"], query(""));
  assert.equal(stdout, ANSWER, stderr);
});

Deno.test("a missing permission is an IoError that names the flag", async () => {
  using folder = await built();
  assert.match((await script(folder, [], query(""))).stderr, /IoError: .*out\/db.*--allow-read/);
  assert.match((await script(folder, ["-R"], BUILD)).stderr, /IoError: .*genes.*--allow-write/);
});

Deno.test("BGZF is the same when workers may not be loaded", async () => {
  using folder = scratch();
  folder.write("data/big.fa", GENOME.repeat(40));
  const compress = `await flatdex.bgzip("data/big.fa", "data/big.gz");`, outputs = [];
  for (const read of ["-R=data", "-R"]) {
    const { code, stderr } = await script(folder, [read, "-W=data"], compress);
    assert.deepEqual([code, stderr], [0, ""]);
    outputs.push(Deno.readFileSync(folder.path("data/big.gz")));
  }
  assert.deepEqual(outputs[0], outputs[1]);
});

testWith(["nginx"], "a remote query needs its host and nothing else", async () => {
  using folder = await built();
  await using server = await serve(folder.root);
  const remote = query(`${server.url}/`);
  const { stdout, stderr } = await script(folder, [`-N=${new URL(server.url).host}`], remote);
  assert.equal(stdout, ANSWER, stderr);
  assert.match((await script(folder, [], remote)).stderr, /IoError: .*--allow-net/);
});
