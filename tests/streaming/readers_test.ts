import assert from "node:assert/strict";
import { fastaread, fastqread, samread } from "../../mod.ts";
import { encode, refuses, testdata } from "../support/files.ts";

const SAM =
  "@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:c\tLN:90\tSP:yeast\n@RG\tID:g\tPI:300\n@PG\tID:p\tCL:p -x\n" +
  "r1\t99\tc\t7\t30\t2M1I\t=\t37\t-39\tACG\tII#\tRG:Z:g\tXI:i:-5\tXF:f:1.5\tXB:B:s,1,-2\tXH:H:1A\tXA:A:q\n" +
  "r2\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n";

Deno.test("fastaread joins lines, keeps case, and follows its options", async () => {
  const input = encode("\ufeff>a one\rAc-\r g.T\r>b\r>c\tx\rNN");
  assert.deepEqual(await Array.fromAsync(fastaread(input)), [
    { header: "a one", sequence: "Ac-g.T" },
    { header: "b", sequence: "" },
    { header: "c\tx", sequence: "NN" },
  ]);
  const trimmed = fastaread(input, { ignoreGaps: true, trimHeaders: true });
  assert.deepEqual(await trimmed.toColumns("header", "sequence"), {
    header: ["a", "b", "c"],
    sequence: ["AcgT", "", "NN"],
  });
  const latin1 = new Uint8Array([...encode(">a 5 "), 0xb5, ...encode("g\nA\n")]);
  assert.equal((await fastaread(latin1).toArray())[0].header, "a 5 µg");
  await refuses(
    fastaread(encode(">a\nAC\nGT>b\nA\n")).toArray(),
    "bad-format",
    /"a" at <input>:3: ">"/,
  );
});

Deno.test("blockRead is inclusive, capped at the end, and reads no further than it must", async () => {
  const headers = (blockRead, input = testdata("reads.fastq")) =>
    fastqread(input, { blockRead, headerOnly: true, trimHeaders: true }).toArray();
  assert.deepEqual(await headers(2), ["single"]);
  assert.deepEqual(await headers([0, 1]), ["pair1", "pair1"]);
  assert.deepEqual(await headers([1, Infinity]), ["pair1", "single"]);
  assert.deepEqual(await headers([2, 99]), ["single"]);
  await refuses(headers(3), "invalid-argument", /record 3.*only 3/);
  assert.deepEqual(await headers(0, encode("@a\nA\n+\nI\nrubbish\n")), ["a"]);
  async function* endless() {
    while (true) yield encode("@a\nA\n+\nI\n".repeat(1000));
  }
  assert.equal((await headers([5, 100_004], endless())).length, 100_000);
  assert.throws(() => headers([2, 1]), /blockRead must be/);
  assert.throws(() => fastaread("x", { ignoregaps: true }), /Unknown option "ignoregaps"/);
});

Deno.test("samread gives typed fields, tags and header sections", async () => {
  const sam = samread(SAM), [mapped, unmapped] = await sam.toArray();
  assert.deepEqual(mapped, {
    queryName: "r1",
    flag: 99,
    referenceName: "c",
    position: 7,
    mappingQuality: 30,
    cigarString: "2M1I",
    mateReferenceName: "=",
    matePosition: 37,
    insertSize: -39,
    sequence: "ACG",
    quality: "II#",
    tags: { RG: "g", XI: -5, XF: 1.5, XB: [1, -2], XH: "1A", XA: "q" },
  });
  assert.deepEqual([unmapped.sequence, unmapped.quality, unmapped.tags], ["*", "*", {}]);
  assert.deepEqual(await sam.header(), {
    text: SAM.slice(0, SAM.indexOf("r1")),
    header: { version: "1.6", sortOrder: "coordinate" },
    sequenceDictionary: [{ name: "c", length: 90, species: "yeast" }],
    readGroup: [{ id: "g", medianInsertSize: 300 }],
    program: [{ name: "p", commandLine: "p -x" }],
  });
  const grouped = await samread(SAM, { readGroup: "g", tags: false }).toArray();
  assert.deepEqual(grouped.map((record) => [record.queryName, "tags" in record]), [["r1", false]]);
  assert.deepEqual(await samread(SAM, { readGroup: "g", blockRead: 1 }).toArray(), []);
  await refuses(samread("@HD\tVN:1\n@SQ\tSN:c\n").toArray(), "bad-format", /:2: .*no LN/);
});

Deno.test("a stream gives both header and records, once", async () => {
  const many = SAM + "r3\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n".repeat(20_000);
  const sam = samread(ReadableStream.from(many.match(/[^]{1,9000}/g).map(encode)));
  assert.equal((await sam.header()).readGroup[0].id, "g");
  assert.equal((await sam.toArray()).length, 20_002);
  await refuses(sam.toArray(), "invalid-argument", /only once/);
});

Deno.test("a reader names a missing file, and stops when aborted", async () => {
  await refuses(fastaread("no-such.fa").toArray(), "io", /no-such\.fa: No such file/);
  const signal = AbortSignal.abort(new Error("enough"));
  await assert.rejects(fastaread(testdata("proteins.fa"), { signal }).toArray(), /enough/);
});
