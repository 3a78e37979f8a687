import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import * as fc from "fast-check";
import { bgzip, FaFile } from "../../mod.ts";
import { corpus } from "../support/corpus.ts";
import {
  decode,
  encode,
  list,
  refuses,
  residues,
  scratch,
  seeded,
  wrap,
} from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, outputOf, run } from "../support/run.ts";

/** Indexes a file both ways and compares the indexes, then some regions on both strands. */
async function compare(folder, path, picks, lineWidth) {
  const theirs = ["--fai-idx", folder.path("theirs.fai"), "--gzi-idx", folder.path("theirs.gzi")];
  await outputOf("samtools", ["faidx", path, ...theirs]);
  const fa = await new FaFile(path, {
    index: folder.path("ours.fai"),
    gzindex: folder.path("ours.gzi"),
  }).indexFa();
  for (const kind of path.endsWith(".gz") ? ["fai", "gzi"] : ["fai"]) {
    assert.deepEqual(
      Deno.readFileSync(folder.path(`ours.${kind}`)),
      Deno.readFileSync(folder.path(`theirs.${kind}`)),
      path,
    );
  }
  const records = (await fa.seqinfo()).filter(({ length }) => length > 0);
  const regions = records.flatMap(({ name, length }) => [
    `{${name}}`,
    ...picks.map(([a, b]) => [1 + a % length, 1 + b % length].sort((x, y) => x - y)).map((
      [start, end],
    ) => `{${name}}:${start}-${end}`),
  ]);
  const file = folder.write("regions", regions.join("\n"));
  for (const reverseComplement of [false, true]) {
    let text = "";
    await fa.writeFasta(regions, (bytes) => text += decode(bytes), {
      reverseComplement,
      lineWidth,
    });
    const flags = ["-r", file, "-n", `${lineWidth}`, ...(reverseComplement ? ["-i"] : [])];
    assert.ok(
      text.length > 0 && text === await outputOf("samtools", ["faidx", path, ...theirs, ...flags]),
      path,
    );
  }
}

testWith(
  ["samtools", "bgzip", "corpus"],
  "the corpus gives samtools' indexes and regions, plain and BGZF",
  async () => {
    using folder = scratch();
    const refused = [];
    for (const name of list(corpus("fasta")).filter((name) => name !== "expected.tsv")) {
      const path = name.endsWith(".gz")
        ? folder.write("plain", gunzipSync(Deno.readFileSync(corpus("fasta", name))))
        : corpus("fasta", name);
      if (
        (await run("samtools", ["faidx", path, "--fai-idx", folder.path("try.fai")])).code !== 0
      ) {
        await refuses(
          new FaFile(path, { index: folder.path("no.fai") }).indexFa(),
          "bad-format",
          /cannot describe/,
        );
        refused.push(name);
        continue;
      }
      const packed = folder.write("packed.gz", (await run("bgzip", ["-c", path])).bytes);
      for (const file of [path, packed]) {
        await compare(folder, file, [[0, 0], [59, 60], [
          7,
          70_001,
        ]], 60);
      }
    }
    assert.deepEqual(refused, ["aster_blast.pro", "aster_pearson.pro"]);
  },
);

testWith(
  ["samtools"],
  "seeded random files give samtools' indexes and regions, plain and BGZF",
  async () => {
    using folder = scratch();
    const record = fc.record({
      name: fc.string({ unit: fc.constantFrom(..."ab1:-|µ"), minLength: 1, maxLength: 3 }),
      rest: fc.constantFrom("", " x", "\ty z"),
      length: fc.oneof(fc.nat(130), fc.nat(140_000)),
      width: fc.oneof(fc.integer({ min: 1, max: 80 }), fc.constant(1e6)),
      eol: fc.constantFrom("\n", "\r\n"),
      blanks: fc.nat(2),
    });
    const picks = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 4 });
    const property = fc.property(
      fc.array(record, { maxLength: 5 }),
      fc.boolean(),
      picks,
      fc.integer({ min: 1, max: 90 }),
      async (records, cut, picks, lineWidth) => {
        const texts = records.map(({ name, rest, length, width, eol, blanks }, i) =>
          `>${name}${rest}${eol}${
            wrap(residues(length, "ACGTUNRYKMBVDHSWacgtunry*-", i), width, eol)
          }${eol.repeat(blanks)}`
        );
        const text = `${texts.join("")}> last\nACG\nT${cut ? "" : "\n"}`;
        await bgzip(encode(text), folder.path("x.fa.gz"));
        for (const path of [folder.write("x.fa", text), folder.path("x.fa.gz")]) {
          await compare(
            folder,
            path,
            picks,
            lineWidth,
          );
        }
      },
    );
    await fc.assert(property, seeded(60));
  },
);

const FASTA = ">b x\nACGTU\nacgtn\nRY\n>d:1-2\nGG\n>d\nTTT\n";

testWith(["samtools"], "the faidx command stands in for samtools faidx", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  folder.write("x.fa", FASTA);
  folder.write("regions", "d:2\r\nb:1,0-1e1\n");
  const calls = [
    ["b", "{d}:1-2", "b:-3", "b:3-", "-n", "4"],
    ["-i", "b:2-9", "-r", "regions", "--length=5"],
    ["--mark-strand", "sign", "b"],
    ["-i", "--mark-strand", "custom,P,N", "b"],
    ["-i", "--mark-strand", "no", "-n0", "b"],
    ["-c", "zz", "b:10-20", "b:13", "b:5-2", "d:1-2", "d"],
    [],
  ];
  for (const args of calls) {
    const { code, stdout } = await flatdex(["faidx", "x.fa", ...args], options);
    assert.deepEqual([code, stdout], [
      0,
      await outputOf("samtools", ["faidx", "x.fa", ...args], options),
    ]);
  }
});

Deno.test("faidx names each bad region, prints the rest, and reads BED", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA),
    bad = ["zz:1-2", "b:10-13", "b:13", "b:5-4", "b:9-5", "b:0-3", "d:1-2", "b:x"];
  const { code, stdout, stderr } = await flatdex(["faidx", path, ...bad, "d"]);
  assert.deepEqual([code, stdout], [3, ">d\nTTT\n"]);
  assert.deepEqual(stderr.match(/region "[^"]+"/g), bad.map((region) => `region "${region}"`));

  const bed = "track name=x\nb\t0\t3\nd:1-2\t0\t2\tn\t0\t-\n";
  assert.equal(
    (await flatdex(["faidx", path, "--bed", "-"], { stdin: bed })).stdout,
    ">b:1-3\nACG\n>d:1-2:1-2/rc\nCC\n",
  );
  const broken = await flatdex([
    "faidx",
    path,
    "--bed",
    folder.write("x.bed", `${bed}\nb\t5\n`),
    "-o",
    folder.path("out"),
  ]);
  assert.deepEqual([broken.code, existsSync(folder.path("out"))], [1, false]);
  assert.match(broken.stderr, /x\.bed:5: /);
  assert.equal((await flatdex(["faidx", path, "b", "-o", path])).code, 2);
});
