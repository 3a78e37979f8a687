import assert from "node:assert/strict";
import { BioIndexedFile, BioRead, defineFormat, summarizeReads } from "../../mod.ts";
import { refuses, scratch } from "../support/files.ts";

const createScanner = (entries) => ({
  scan(lines) {
    while (lines.next()) {
      entries.begin();
      entries.key(lines.bytes, lines.start, lines.wordEnd(lines.start));
    }
  },
});
const format = defineFormat({
  name: "one-line",
  createScanner,
  toSequence(text) {
    const [name, sequence, quality] = text.trim().split(" ");
    return { name, sequence, quality };
  },
});

Deno.test("a format of one's own gives reads, indexed or loaded, and a summary", async () => {
  using folder = scratch();
  const path = folder.write("r.txt", "a ACGG II55\nb TT II\n");
  await using file = await BioIndexedFile.open(path, { format });
  for (const [source, options] of [[path, { format }], [file, {}]]) {
    for (const inMemory of [false, true]) {
      await using reads = await BioRead.open(source, { ...options, inMemory });
      assert.deepEqual(await reads.getQuality(["b", "a"]), ["II", "II55"]);
      assert.equal(await reads.getInfo(0), "a\tACGG\tII55");
    }
  }
  const { reads, gcPercent, quality } = await summarizeReads(path, { format });
  assert.deepEqual([reads, gcPercent, quality.mean], [2, 50, 200 / 6]);
});

Deno.test("a format without toSequence holds no reads", async () => {
  using folder = scratch();
  const path = folder.write("r.txt", "a ACGG\n"), bare = { name: "bare", createScanner };
  for (const call of [BioRead.open, summarizeReads]) {
    await refuses(call(path, { format: bare }), "bad-format", /it is bare, not .*toSequence/);
  }
});
