import assert from "node:assert/strict";
import { corpus } from "../support/corpus.ts";
import { list, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";
import { read, write } from "../formats/support.ts";

const objects = (text) => text.trimEnd().split("\n").map((line) => JSON.parse(line));
const PLASMID = testdata("plasmid.gb");

Deno.test("convert streams from a file or a pipe, and leaves no partial output", async () => {
  using folder = scratch();
  const records = await read(Deno.readFileSync(PLASMID)), xml = folder.path("a.xml.gz");
  assert.deepEqual(objects(await flatdexOutput(["convert", PLASMID, "--to", "json"])), records);
  await flatdexOutput([
    "convert",
    PLASMID,
    "--to",
    "insdseq",
    "--omit",
    "references,comments",
    "-o",
    xml,
  ]);
  const [piped] = objects(
    await flatdexOutput(["convert", "-", "--to", "json"], { stdin: Deno.readFileSync(xml) }),
  );
  assert.deepEqual([piped.features, piped.references], [records[0].features, []]);
  assert.equal(
    await flatdexOutput([
      "convert",
      xml,
      "--to",
      "fasta",
      "--show",
      "accession,version",
      "-w",
      "0",
    ]),
    `>XX000001.2\n${records[0].sequence}\n`,
  );
  const cut = folder.write("cut.gb", Deno.readTextFileSync(PLASMID).repeat(2).slice(0, -50));
  const failures = [
    [[cut, "--to", "embl"], 1, /cut\.gb:57: the entry is cut off/],
    [
      [folder.write("bad.sam", "@HD\tVN:1.6\nr\tx\t*\t0\t0\t*\t*\t0\t0\tA\tI\n"), "--to", "json"],
      1,
      /bad\.sam:2: /,
    ],
    [[PLASMID, "--to", "fastq"], 1, /no qualities/],
    [[PLASMID, "--to", "gff"], 2, /--to takes one of/],
    [[PLASMID], 2, /--to FORMAT is missing/],
  ];
  for (const [args, status, cause] of failures) {
    const { code, stderr } = await flatdex(["convert", ...args, "-o", folder.path("out")]);
    assert.match(stderr, cause);
    assert.equal(code, status);
  }
  assert.deepEqual(list(folder.root), ["a.xml.gz", "bad.sam", "cut.gb"]);
});

Deno.test("secondary and supplementary alignments are not reads", async () => {
  const line = (flag, bases) => `r\t${flag}\t*\t0\t0\t*\t*\t0\t0\t${bases}\tII\n`;
  const stdin = new TextEncoder().encode(
    `@HD\tVN:1.6\n${line(2052, "CC")}${line(4, "AA")}${line(260, "GG")}${line(2052, "TT")}`,
  );
  assert.equal(
    await flatdexOutput(["convert", "-", "--to", "fastq"], { stdin }),
    "@r\nAA\n+\nII\n",
  );
  assert.equal(await flatdexOutput(["convert", "-", "--to", "fasta"], { stdin }), ">r\nAA\n");
});

Deno.test("get finds an entry by id or else by accession, in the order asked", async () => {
  using folder = scratch();
  const [plasmid] = await read(Deno.readFileSync(PLASMID)), store = folder.path("db");
  // The id of the second is an accession of the first.
  const records = [plasmid, { ...plasmid, name: "XX000002", accessions: ["YY1"] }];
  await flatdexOutput([
    "index",
    folder.write("a.xml", await write(records, "insdseq")),
    "-o",
    store,
  ]);
  const keys = ["YY1", "pDEMO", "none", "XX000002", "XX000001.2", "XX000001"];
  const { code, stdout, stderr } = await flatdex(["get", store, ...keys, "--to", "json"]);
  assert.deepEqual(objects(stdout).map(({ name }) => name), [
    "XX000002",
    "pDEMO",
    "XX000002",
    "pDEMO",
    "pDEMO",
  ]);
  assert.deepEqual([code, stderr], [3, `flatdex: not found in ${store}: "none"\n`]);
  assert.equal((await flatdex(["get", store, "YY1", "-n", "ID"])).code, 3);
  const nothing = await flatdex(["get", store, "none", "--to", "uniprot-xml"]);
  assert.deepEqual([nothing.code, await read(nothing.stdout)], [3, []]);
  const file = folder.write("a.gb", Deno.readFileSync(PLASMID));
  assert.equal(await flatdexOutput(["get", file, "XX000002"]), Deno.readTextFileSync(PLASMID));
  assert.equal(
    await flatdexOutput(["get", file, "--at", "0", "--to", "embl"]),
    await write([plasmid], "embl"),
  );
});

testWith(
  ["corpus", "samtools"],
  "SAM and BAM convert to the reads that samtools gives, and to JSON",
  async () => {
    using folder = scratch();
    const bam = corpus("sam/valid/ex1_header.bam"),
      sam = folder.write("a.sam", await outputOf("samtools", ["view", "-h", bam]));
    const reads = (text) => text.match(/(.*\n){4}/g);
    const expected = reads(await outputOf("samtools", ["fastq", "-N", bam]));
    const lines = (await outputOf("samtools", ["view", bam])).trimEnd().split("\n").map((line) =>
      line.split("\t")
    );
    assert.ok(expected.length > 3000);
    for (const path of [sam, bam]) {
      const ours = reads(await flatdexOutput(["convert", path, "--to", "fastq"]));
      assert.equal(ours.length, lines.length);
      assert.deepEqual([...new Set(ours)], [...new Set(expected)]);
      assert.deepEqual(
        objects(await flatdexOutput(["convert", path, "--to", "json"])).map((
          { name, position, sequence },
        ) => [name, position, sequence]),
        lines.map((fields) => [fields[0], +fields[3], fields[9]]),
      );
    }
  },
);

Deno.test("convert reads a pipe when no file is named, as samtools fastq does", async () => {
  const stdin = "@r\nAC\n+\nII\n";
  assert.equal(await flatdexOutput(["convert", "--to", "fasta"], { stdin }), ">r\nAC\n");
});
