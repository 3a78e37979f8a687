import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { BioMap } from "../../mod.ts";
import { scratch, testdata } from "../support/files.ts";

// These indexes are never rebuilt: they stand for the ones that users have.
Deno.test("positions and ranks of format version 1 are used as they are", async () => {
  using folder = scratch();
  cpSync(testdata("store-v1"), folder.root, { recursive: true });
  for (const [name, part] of [["aligned.sam", ".idx/positions.dat"], ["aligned.bam", ".ranks"]]) {
    const path = folder.path(name), { ino } = Deno.statSync(path + part);
    await using map = await BioMap.open(path);
    const loaded = await BioMap.open(path, { inMemory: true });
    assert.deepEqual(
      await map.getAlignment(40, 60, "chr1"),
      await loaded.getAlignment(40, 60, "chr1"),
    );
    assert.deepEqual([map.nSeqs, Deno.statSync(path + part).ino], [24, ino]);
  }
});

Deno.test("ranks of format version 2 are used as they are", async () => {
  using folder = scratch();
  cpSync(testdata("store-v2"), folder.root, { recursive: true });
  const path = folder.path("aligned.bam"), { ino } = Deno.statSync(`${path}.ranks`);
  assert.match(Deno.readTextFileSync(`${path}.ranks`), /"version":2/);
  await using map = await BioMap.open(path);
  const loaded = await BioMap.open(path, { inMemory: true });
  for (const name of ["chr1", "chr2"]) {
    assert.deepEqual(await map.getIndex(40, 120, name), await loaded.getIndex(40, 120, name));
  }
  assert.deepEqual((await map.getSummary()).references, (await loaded.getSummary()).references);
  assert.deepEqual([map.nSeqs, Deno.statSync(`${path}.ranks`).ino], [24, ino]);
});
