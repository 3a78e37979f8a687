import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { IndexedSequenceDB } from "../../mod.ts";
import { corpus, expectedRows, md5 } from "../support/corpus.ts";
import { refuses, ROOT, scratch } from "../support/files.ts";
import { BIOJAVA_JARS, testWith } from "../support/needs.ts";
import { outputOf } from "../support/run.ts";

const biojava = (commands) =>
  outputOf("java", [
    "-XX:TieredStopAtLevel=1",
    "-cp",
    BIOJAVA_JARS.join(":"),
    join(ROOT, "tests/peers/scripts/Tab.java"),
  ], {
    stdin: commands.map((words) => `${words.join("\t")}\n`).join(""),
  });

const SETS = {
  fasta: ["fasta", "NC_005816.faa", "loveliesbleeding.pro"],
  swiss: ["uniprot", "part1.swiss", "sp012"],
  embl: ["embl", "part1.embl", "part2.embl", "X56734.embl"],
  genbank: ["genbank", "cor6_6.gb", "pri1.gb", "gbvrl1_start.seq"],
};

function load() {
  return Object.entries(SETS).map(([format, [folder, ...files]]) => {
    const paths = files.map((file) => corpus(folder, file)), expected = expectedRows(folder);
    return { format, paths, rows: paths.flatMap((path) => expected.get(basename(path))) };
  });
}

testWith(
  ["corpus", "BioJava"],
  "BioJava parses every entry of our TabIndexStores, and extends one",
  async () => {
    using folder = scratch();
    const sets = load(), more = folder.write("more.fa", ">added\nMKLF\n");
    for (const { format, paths } of sets) {
      await (await IndexedSequenceDB.create(folder.path(format), paths, { layout: "tab" })).close();
    }
    const reads = sets.map((
      { format, rows },
    ) => ["read", folder.path(format), ...rows.map(({ name }) => name), "none"]);
    const lines = (await biojava([...reads, ["add", folder.path("fasta"), more]])).trimEnd().split(
      "\n",
    );
    for (const { rows } of sets) {
      const [count, ...sequences] = lines.splice(0, rows.length + 2);
      assert.deepEqual([Number(count), sequences.pop()], [rows.length, "absent"]);
      assert.deepEqual(sequences.map(md5), rows.map((row) => row.md5));
    }
    await using db = await IndexedSequenceDB.open(folder.path("fasta"));
    assert.equal((await db.getSequence("added")).sequence, "MKLF");
    assert.equal((await db.verify()).entries, sets[0].rows.length + 1);
  },
);

testWith(["corpus", "BioJava"], "we fetch every entry from BioJava's TabIndexStores", async () => {
  using folder = scratch();
  const sets = load();
  await biojava(sets.map(({ format, paths }) => ["write", folder.path(format), format, ...paths]));
  for (const { format, paths, rows } of sets) {
    await using db = await IndexedSequenceDB.open(folder.path(format));
    const ids = rows.map((row) => format === "swiss" ? row.accession : row.name);
    assert.deepEqual([db.layout, db.getName(), await Array.fromAsync(db.ids())], [
      "tab",
      "theirs",
      ids.toSorted(),
    ]);
    const records = await Array.fromAsync(db.getSequences(ids));
    assert.deepEqual(records.map(({ sequence }) => md5(sequence)), rows.map((row) => row.md5));
    assert.equal(await db.has(ids[0].slice(0, -1)), false);
    const prefix = ids[0].slice(0, 2);
    const matched = await Array.fromAsync(db.getSequences(`${prefix}*`, { wildcards: true }));
    assert.equal(matched.length, ids.filter((id) => id.startsWith(prefix)).length);
    assert.equal((await db.verify()).entries, rows.length);
    await refuses(db.removeFile(paths[0]), "not-a-store", /another program wrote it/);
    await refuses(
      IndexedSequenceDB.create(folder.path(format), paths, { layout: "tab" }),
      "not-a-store",
      /--overwrite/,
    );
  }
});
