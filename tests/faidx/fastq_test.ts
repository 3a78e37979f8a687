import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bgzip, FaFile } from "../../mod.ts";
import { corpus } from "../support/corpus.ts";
import { decode, encode, refuses, residues, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";

function reads(width, lineEnd = "\n") {
  const lines = (text) => text.match(new RegExp(`.{1,${width}}`, "g")).join(lineEnd);
  return Array.from({ length: 40 }, (_, i) => {
    const length = 1 + 7 * i, bases = residues(length, "ACGTn", i);
    const qualities = residues(length, "@+>!IAcg~", i), title = i % 3 ? "" : `r${i} x`;
    return [`@r${i} x`, lines(bases), `+${title}`, lines(qualities), ""].join(lineEnd);
  }).join("");
}

async function written(file, regions, options) {
  let text = "";
  await file.writeFasta(regions, (bytes) => text += decode(bytes), options);
  return text;
}

testWith(
  ["samtools", "corpus"],
  "FASTQ gets the index and the regions of samtools fqidx",
  async () => {
    using folder = scratch();
    await bgzip(encode(reads(60)), folder.path("packed.fq.gz"));
    const paths = [
      folder.write("one-line.fq", reads(1000)),
      folder.write("wrapped.fq", reads(25).trimEnd()),
      folder.write("dos.fq", reads(30, "\r\n")),
      folder.path("packed.fq.gz"),
      corpus("fastq/valid", "example.fastq"),
    ];
    for (const path of paths) {
      const theirs = ["--fai-idx", folder.path("t.fai"), "--gzi-idx", folder.path("t.gzi"), path];
      await outputOf("samtools", ["fqidx", ...theirs]);
      const file = new FaFile(path, { index: folder.path("o.fai"), gzindex: folder.path("o.gzi") });
      await file.indexFa();
      assert.equal(Deno.readTextFileSync(file.index), Deno.readTextFileSync(folder.path("t.fai")));
      const regions = (await file.seqinfo()).reverse()
        .flatMap(({ name, length }) => [name, `${name}:${1 + (length >> 2)}-${length}`]);
      const styles = [
        [["faidx"], {}],
        [["fqidx"], { fastq: true }],
        [["faidx", "-f", "-i", "-n", "11"], {
          fastq: true,
          reverseComplement: true,
          lineWidth: 11,
        }],
      ];
      for (const [args, options] of styles) {
        const expected = await outputOf("samtools", [...args, ...theirs, ...regions]);
        assert.equal(await written(file, regions, options), expected, `${path} ${args}`);
      }
    }
  },
);

Deno.test("faidx -f prints FASTQ from FASTQ alone, -n 0 one line, and --write-index an index", async () => {
  using folder = scratch();
  const options = { cwd: folder.root }, bases = residues(100);
  folder.write("x.fq.gz", gzipSync(`@e\n\n+\n\n@a\n${bases}\n+\n${"I".repeat(99)}#\n`));
  await flatdexOutput(
    ["faidx", "-f", "-n0", "x.fq.gz", "a", "-o", "a.fq", "--write-index"],
    options,
  );
  assert.equal(Deno.readTextFileSync(folder.path("a.fq.fai")), "a\t100\t3\t100\t101\t106\n");
  assert.equal(await flatdexOutput(["faidx", "-n", "0", "a.fq", "a"], options), `>a\n${bases}\n`);
  folder.write("x.fa", ">a\nAC\n");
  const { code, stdout, stderr } = await flatdex(["faidx", "-f", "x.fa", "a"], options);
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /x\.fa: it is FASTA, without qualities/);
});

Deno.test("a FASTQ file that no longer fits its index gives no other qualities", async () => {
  using folder = scratch();
  const last = "@z\nAC\n+\nII\n", path = folder.write("x.fq", `@a\nACGT\n+a\nABCD\n${last}`);
  const file = await new FaFile(path).indexFa();
  folder.write("x.fq", `@a\nACGT\n+\nABCDE\n${last}`);
  await refuses(written(file, "a:1-2", { fastq: true }), "stale-index", /not where/);
  folder.write("x.fq", `@a\nACGT\n+a\nABCD\n${last}@new\nA\n+\nI\n`);
  await refuses(file.countFa(), "stale-index", /lacks "new"/);
});

Deno.test("numbers in a .fai that cannot be true give a message", async () => {
  using folder = scratch();
  const file = new FaFile(folder.write("x.fq", "@a\nACGT\n+\nABCD\n"));
  folder.write("x.fq.fai", `a\t4\t3\t${"9".repeat(400)}\t5\t10\n`);
  await refuses(file.getSeq("a"), "damaged-index", /line 1/);
  folder.write("x.fq.fai", "a\t5\t3\t4\t5\t10\n");
  await refuses(file.getSeq("a"), "stale-index", /not where|past the file's end/);
});
