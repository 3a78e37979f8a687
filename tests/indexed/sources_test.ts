import assert from "node:assert/strict";
import {
  buildIndex,
  defineFormat,
  describeSource,
  EntrySource,
  IndexedSequenceDB,
  registerFormat,
  sortAlignments,
  verifySource,
} from "../../mod.ts";

import { collect, patch, refuses, scratch, testdata } from "../support/files.ts";
import { flatdex } from "../support/run.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";

const entry = (n) => `>sp|Q${n}.2|N${n}\nMK\n`;
const range = (count) => Array.from({ length: count }, (_, n) => n);
/** Past the size up to which a file is checksummed whenever it may have changed. */
const FILLER = `>filler\n${"N".repeat(65 << 20)}\n`;

Deno.test("ids, accessions, versions and patterns come in the order asked, in any number", async () => {
  using folder = scratch();
  const numbers = range(140_000), path = folder.write("x.fa", numbers.map(entry).join(""));
  const spell = (n) => [`sp|Q${n}.2|N${n}`, `Q${n}`, `Q${n}.2`, `lost${n}`][n % 4];
  const missing = [];
  await using source = await EntrySource.open(path);
  const onMissing = (key) => missing.push(key);
  const text = await collect(source.streamByKey(numbers.map(spell), { onMissing }));
  assert.ok(text === numbers.filter((n) => n % 4 < 3).map(entry).join(""));
  assert.ok(missing.join() === numbers.filter((n) => n % 4 === 3).map(spell).join());
  const mixed = source.streamByKey(["Q7", "*|N5", "Q13999?.2", "Q1"], { wildcards: true });
  const expected = [7, 5, ...range(10).map((n) => 139_990 + n), 1];
  assert.equal(await collect(mixed), expected.map(entry).join(""));
  assert.equal(await collect(source.streamByKey("Q7", { namespace: "ID" })), "");
});

Deno.test("a fetch that finds a file's index stale rebuilds it, unless told not to", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", ">a\nAA\n");
  await using source = await EntrySource.open(path);
  folder.write("x.fa", ">b\nC\n>a\nGG\n");
  await refuses(collect(source.streamByKey("a", { rebuild: false })), "stale-index");
  const both = await Promise.all(["a", "b"].map((key) => collect(source.streamByKey(key))));
  assert.deepEqual(both, [">a\nGG\n", ">b\nC\n"]);
  folder.write("x.fa", ">b\nC\n>a\nGG\n>z\nT\n");
  assert.equal(await collect(source.streamByIndex((count) => count - 1)), ">z\nT\n");
});

Deno.test("a data file, its index and a store of each layout are sources alike", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", ">a\nAA\n>b\nCC\n");
  assert.equal((await describeSource(path)).status, "none");
  await refuses(verifySource(path), "not-a-store");
  const { indexFile } = await buildIndex(path), stores = [];
  for (const layout of ["obda", "emboss", "tab"]) {
    await using db = await IndexedSequenceDB.create(folder.path(layout), path, { layout });
    stores.push(db.getIndexStore().location);
  }
  for (const location of [path, indexFile, ...stores]) {
    await using source = await EntrySource.open(location);
    assert.equal(await collect(source.streamByKey("b")), ">b\nCC\n");
    assert.equal(source.format, "fasta");
    assert.ok(source.localFiles().includes(path));
    assert.equal((await describeSource(location)).status, "current");
    assert.equal((await verifySource(location)).entries, 2);
  }
  await refuses(EntrySource.open(stores[0], { indexDir: "." }), "invalid-argument", /indexDir/);
  const { code } = await flatdex(["get", path, "a", "-o", `${indexFile}/key_ID.key`]);
  assert.equal(code, 2);
  const misnamed = await flatdex(["get", path, "a", "-o", folder.path("a.gb")]);
  assert.match(misnamed.stderr, /promises GenBank, but the entries are FASTA/);
});

Deno.test("an entry that no longer begins a line is not given out", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", `>a\nAAAA\n>b\nCCCC\n${FILLER}`);
  await using db = await IndexedSequenceDB.create(folder.path("db"), path);
  patch(path, 7, "A");
  await refuses(db.getRawEntry("b"), "stale-index", /"b" is not at byte 8/);
});

Deno.test("a plug-in's records come from getSequence, and fields that it lacks are refused", async () => {
  using folder = scratch();
  const format = defineFormat({
    name: "sources-rows",
    createScanner: (entries) => ({
      scan(lines) {
        while (lines.next()) {
          entries.begin();
          entries.key(lines.text().split(" ")[0]);
        }
      },
    }),
    toSequence: (text) => ({ name: text.split(" ")[0], sequence: text.trim().split(" ")[1] }),
  });
  registerFormat(format);
  const path = folder.write("x", "a ACGT\nb GG\n"), options = { format: format.name };
  await using db = await IndexedSequenceDB.create(folder.path("db"), path, options);
  assert.equal((await db.getSequence("b")).sequence, "GG");
  const fields = { ...options, fields: ["gene"] };
  await refuses(IndexedSequenceDB.create(folder.path("two"), path, fields), "invalid-argument");
  await refuses(buildIndex(path, fields), "invalid-argument", /gene/);
});

Deno.test("a BAM file is indexed under the names that samtools takes, and checked as a source", async () => {
  using folder = scratch();
  const [first, second] = ["a.bam", "b.bam"].map((name) => folder.path(name));
  for (const path of [first, second]) await sortAlignments(testdata("aligned.sam"), path);
  const index = async (...args) => (await flatdex(["index", ...args], { cwd: folder.root })).code;
  const codes = await Promise.all([
    index("a.bam", "one.bai"),
    index("-c", "-b", "a.bam", "-o", "two"),
    index("-c", "a.bam", "three"),
    index("a.bam", "b.bam"),
    index("-m", "12", "a.bam"),
  ]);
  assert.deepEqual(codes, [0, 0, 0, 2, 2]);
  assert.equal((await describeSource(second)).status, "none");
  assert.equal(Deno.readFileSync(folder.path("three"))[0], 0x1f, "a CSI is compressed");
  assert.equal(await index("-M", "a.bam", "b.bam"), 0);
  for (const name of ["one.bai", "two", "b.bam.bai"]) {
    assert.deepEqual(Deno.readFileSync(folder.path(name)), Deno.readFileSync(`${first}.bai`));
  }
  assert.equal((await verifySource(second)).entries, 25);
  await refuses(describeSource(first, { keyColumn: 2 }), "invalid-argument", /not apply to BAM/);
});

testWith(["nginx"], "a remote file is described and checked as a local one is", async () => {
  using folder = scratch();
  folder.write("x.fa", ">a\nAA\n>b\nCC\n");
  await sortAlignments(testdata("aligned.sam"), folder.path("a.bam"));
  await buildIndex(folder.path("a.bam"));
  await using server = await serve(folder.root);
  const { status, entries, ...rest } = await describeSource(`${server.url}/x.fa?key=secret`);
  assert.deepEqual([status, entries], ["none", 2]);
  assert.doesNotMatch(JSON.stringify(rest), /secret/);
  assert.equal((await verifySource(`${server.url}/a.bam`)).entries, 25);
  const signal = AbortSignal.abort(new Error("stopped"));
  await assert.rejects(EntrySource.open(`${server.url}/x.fa`, { signal }), /stopped/);
});

Deno.test("a field that was asked for and gave no key gets a warning", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", ">sp|Q1|A GN=kin\nMK\n"), messages = [];
  const onWarning = ({ code, message }) => code === "empty-field" && messages.push(message);
  await buildIndex(path, { onWarning });
  await buildIndex(path, { fields: ["acc", "sv", "gene", "taxon"], onWarning });
  assert.deepEqual(messages.map((message) => /field (\w+)/.exec(message)[1]), ["sv", "taxon"]);
});
