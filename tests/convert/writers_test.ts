import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import {
  BioRead,
  convert,
  fastaread,
  fastawrite,
  fastqread,
  fastqwrite,
  readSequences,
  samread,
  writeSequences,
} from "../../mod.ts";
import { encode, list, refuses, scratch, testdata } from "../support/files.ts";

const FASTQ = "@a first\nACGT\n+\nII#I\n@b\n\n+\n\n";
const SAM = "a\t16\t*\t0\t0\t*\t*\t0\t0\tACGT\tII#I\nb\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n";

Deno.test("whatever a reader gives, a writer takes", async () => {
  using folder = scratch();
  const written = async (write, name, records, options?) => {
    await write(pathToFileURL(folder.path(name)), records, options);
    return Deno.readTextFileSync(folder.path(name));
  };
  const named = FASTQ.replace(" first", "");
  await using reads = await BioRead.open(encode(FASTQ));
  const sources = [
    [fastqread(encode(FASTQ)), FASTQ],
    [readSequences(encode(FASTQ)), FASTQ],
    [samread(SAM), named],
    [readSequences(encode(SAM)), named],
    [(await Array.fromAsync(reads.batches())).flat(), named],
  ];
  for (const [records, text] of sources) {
    assert.equal(await written(fastqwrite, "a.txt", records), text);
    assert.equal(await written(writeSequences, "a.fq", records), text);
    assert.equal(
      await written(fastawrite, "a.txt", records, { lineWidth: 3 }),
      `>${text.slice(1, text.indexOf("\n"))}\nACG\nT\n>b\n`,
    );
  }
  const proteins = fastaread(testdata("proteins.fa"));
  await writeSequences(folder.path("p.gb"), proteins);
  assert.deepEqual(
    await readSequences(folder.path("p.gb")).toColumns("name", "alphabet"),
    { name: ["KIN1", "GLB2", "ZNF3"], alphabet: ["protein", "protein", "protein"] },
  );
  assert.equal(
    await written(fastawrite, "one.fa", { header: "x\n>y", sequence: "AC" }),
    ">x >y\nAC\n",
  );
});

Deno.test("a writer refuses what could not be read back, and leaves no file", async () => {
  using folder = scratch();
  const out = folder.path("out"), record = { header: "a", sequence: "AC" };
  await refuses(fastqwrite(out, [record]), "bad-format", /"a" as fastq: it has no qualities/);
  await refuses(fastqwrite(out, [{ ...record, quality: "I" }]), "bad-format", /one printable/);
  await refuses(
    fastqwrite(out, samread("a\t4\t*\t0\t0\t*\t*\t0\t0\tAC\t*")),
    "bad-format",
    /no qualities/,
  );
  await refuses(fastawrite(out, [{ header: "a", sequence: "A\n>b" }]), "bad-format", /0x0A/);
  await refuses(
    fastawrite(out, [{ header: "a", seq: "A" }]),
    "invalid-argument",
    /sequence must be/,
  );
  await refuses(fastawrite(out, ["a"]), "invalid-argument", /not a string/);
  await refuses(fastawrite(out, "a", "ACGT"), "invalid-argument", /header, sequence/);
  await refuses(fastawrite(out, Promise.resolve([record])), "invalid-argument", /await/);
  await refuses(fastawrite(out, [record], { width: 3 }), "invalid-argument", /Unknown option/);
  await refuses(writeSequences(out, [record]), "invalid-argument", /does not tell the format/);
  assert.deepEqual(list(folder.root), []);
});

Deno.test("a name that promises a format that is not written is refused", async () => {
  using folder = scratch();
  const cause = /its name promises/;
  const records = [{ name: "a", sequence: "AC" }], input = encode(">a\nAC\n");
  for (const name of ["a.bam", "a.sam", "a.sam.gz", "a.cram", "a.fa.xz", "a.vcf"]) {
    for (const format of ["fasta", undefined]) {
      await refuses(
        writeSequences(folder.path(name), records, { format }),
        "invalid-argument",
        cause,
      );
      await refuses(convert(input, folder.path(name), { to: format }), "invalid-argument", cause);
    }
  }
  assert.deepEqual(list(folder.root), []);
  const codes = [];
  await convert(input, folder.path("a.gb"), {
    to: "fasta",
    onWarning: ({ code }) => codes.push(code),
  });
  assert.deepEqual(codes, ["output-name"]);
});

Deno.test("convert joins inputs of different formats in one file", async () => {
  using folder = scratch();
  const inputs = [testdata("plasmid.gb"), encode(FASTQ.slice(0, 21)), folder.write("a.sam", SAM)];
  await convert(inputs, folder.path("all.xml"), { to: "insdseq" });
  const { name } = await readSequences(folder.path("all.xml")).toColumns("name");
  assert.deepEqual(name, ["pDEMO", "a", "a"]);
  assert.equal(Deno.readTextFileSync(folder.path("all.xml")).split("<INSDSet>").length, 2);
  await refuses(convert(inputs, inputs[2], { to: "fasta" }), "invalid-argument");
  const own = folder.write("own.fa", ">a\nA\n");
  await refuses(convert([inputs[0], own], own), "invalid-argument", /also an input/);
  await refuses(convert([], folder.path("none.fa")), "invalid-argument", /no input/);
});
