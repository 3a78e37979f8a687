import assert from "node:assert/strict";
import { BioIndexedFile, IndexedSequenceDB } from "../../mod.ts";
import { testdata } from "../support/files.ts";

// These stores are never rebuilt: they stand for the ones that users have.
const openV1 = (name) => BioIndexedFile.open(testdata(`store-v1/${name}`), { build: "never" });

Deno.test("file indexes of format version 1 open whole", async () => {
  const expected = {
    "proteins.fa": [["KIN1", "GLB2", "ZNF3"], "GLB2", [1]],
    "proteins.fa.gz": [["KIN1", "GLB2", "ZNF3"], "ZNF3", [2]],
    "reads.fastq": [["pair1", "pair1", "single"], "pair1", [0, 1]],
    "genes.csv": [["abc", "def"], "def", [1]],
  };
  for (const [name, [keys, key, indices]] of Object.entries(expected)) {
    await using file = await openV1(name);
    assert.deepEqual(await file.getKeys(), keys);
    assert.deepEqual((await file.getIndexByKey(key)).indices, indices);
    assert.equal((await file.verify()).entries, keys.length);
  }
});

Deno.test("a database of format version 1 opens whole", async () => {
  await using db = await IndexedSequenceDB.open(testdata("store-v1/database"));
  assert.deepEqual(await db.verify(), { files: 1, entries: 2, secondaryKeys: 5 });
  const shared = await db.lookup("X00002", { namespace: "ACC" });
  assert.deepEqual(shared.map(({ sequence }) => sequence), ["MSTNKLVVLGAG", "MVLSEAEK"]);
});
