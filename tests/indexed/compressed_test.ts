import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { bgzip, BioIndexedFile, IndexedSequenceDB } from "../../mod.ts";
import { collect, encode, refuses, residues, scratch, wrap } from "../support/files.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const entries = (stem) =>
  Array.from({ length: 300 }, (_, i) => `>${stem}${i}\n${wrap(residues(10 * i + 1, "ACGT", i))}`);

Deno.test("a BGZF file is indexed and fetched as its plain twin is, whatever its name", async () => {
  using folder = scratch();
  const all = entries("s"), path = folder.path("x.fa");
  await bgzip(encode(all.join("").trimEnd()), path);
  await using file = await BioIndexedFile.open(path);
  assert.equal(await file.getEntryByIndex([...all.keys()].reverse()), all.toReversed().join(""));
  assert.equal((await file.verify()).entries, 300);
  await flatdexOutput(["get", path, "s299", "s7", "-o", folder.path("out.fa.gz")]);
  assert.equal(String(gunzipSync(Deno.readFileSync(folder.path("out.fa.gz")))), all[299] + all[7]);

  const packed = Deno.readFileSync(path);
  for (
    const [bytes, cause] of [[packed.subarray(0, -500), /truncated/], [
      packed.with(-500, packed.at(-500) ^ 1),
      /corrupt/,
    ]]
  ) {
    const { code, stdout, stderr } = await flatdex(["get", folder.write("x.fa", bytes), "s1"]);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, cause);
  }
});

Deno.test("a database mixes plain and BGZF files through adds and removes", async () => {
  using folder = scratch();
  const [a, b, c] = ["a", "b", "c"].map(entries), codes = [];
  await bgzip(encode(a.join("")), folder.path("a.gz"));
  await bgzip(encode(c.join("")), folder.path("c.gz"));
  const options = {
    idMaker: ({ name }) => name.toUpperCase(),
    onWarning: ({ code }) => codes.push(code),
  };
  await using db = await IndexedSequenceDB.create(folder.path("db"), [
    folder.path("a.gz"),
    folder.write("b.fa", b.join("")),
  ], options);
  assert.ok(codes.includes("peer-compressed"));
  await db.addFile(folder.path("c.gz"));
  assert.equal(await collect(db.streamByKey(["C299", "A250", "B3"])), c[299] + a[250] + b[3]);
  await db.removeFile(folder.path("a.gz"));
  assert.equal(await collect(db.streamByKey(["C299", "C0"])), c[299] + c[0]);
  assert.equal((await db.verify()).entries, 600);
  await bgzip(encode(">new\nA\n>c5\nA\n"), folder.path("d.gz"));
  await refuses(db.addFile(folder.path("d.gz")), "duplicate-key", /d\.gz:3: .*c\.gz:11/);
});
