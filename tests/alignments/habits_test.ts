import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { indexBam, readAlignments, sortAlignments } from "../../mod.ts";
import { randomPosition, randomRegions, randomSam, samtools } from "../support/alignments.ts";
import { encode, list, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const LENGTHS = { a: 60_000, b: 900 };
const dataOf = (path) => gunzipSync(Deno.readFileSync(path));

testWith(["samtools"], "view -L and -M keep the reads that samtools keeps", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam"), random = new Random(3);
  await sortAlignments(encode(randomSam(1, 2000, LENGTHS, 3000)), bam, { writeIndex: true });
  const lines = Array.from({ length: 60 }, () => {
    const name = random.choice("ab"), start = randomPosition(random, LENGTHS[name]);
    const end = start + random.choice([1, 20, 700]);
    // BED, with or without a sixth field that is no strand; a list of positions; VCF.
    const rest = random.choice([`\t${end}`, `\t${end}\tx\t0\t7`, "", "\trs1\tA\tC"]);
    return `${name}\t${start}${rest}\n`;
  });
  const bed = folder.write("a.bed", `${lines.join("")}chrA\t1\t2\n`);
  const regions = randomRegions(4, 15, LENGTHS, 5000);
  for (
    const words of [
      ["-L", bed, bam],
      ["-L", bed, bam, ...regions],
      ["-M", bam, ...regions],
      ["-M", "-L", bed, bam],
      ["-M", "-L", bed, bam, ...regions],
      ["--region-file", bed, bam],
    ]
  ) {
    const expected = await samtools("view", ...words), ours = await flatdex(["view", ...words]);
    assert.ok(expected.length > 1000);
    assert.ok(ours.stdout === expected, words.join(" "));
    assert.equal(/no reference "chrA"/.test(ours.stderr), words.includes(bed));
  }
});

testWith(["samtools"], "filters by flags and choices of the header are samtools'", async () => {
  const sam = testdata("aligned.sam");
  const lines = ["-G 0x410", "--rf 0x404", "--excl-flags 16", "-h --no-header", "--no-header -H"];
  await Promise.all(lines.map(async (line) => {
    const words = ["view", "--no-PG", ...line.split(" "), sam];
    assert.equal(await flatdexOutput(words), await samtools(...words), line);
  }));
  assert.equal(
    await flatdexOutput(["view", "-cG", "16", sam]),
    await samtools("view", "-cF16", sam),
  );
  assert.equal(await flatdexOutput(["view", "-cH", sam]), "25\n");
});

Deno.test("BAM whose index cannot be made replaces neither the old file nor its index", async () => {
  using folder = scratch();
  const bam = folder.write("a.bam", "old"), bai = folder.write("a.bam.bai", "old");
  const farRead = `far\t0\tb\t${2 ** 30}\t9\t1M\t*\t0\t0\tA\tI\n`;
  const sorting = (text, writeIndex) =>
    sortAlignments(encode(text), bam, { writeIndex, overwrite: true });
  await assert.rejects(sorting(randomSam(1, 50, LENGTHS) + farRead, bai), /limit of a BAI/);
  await assert.rejects(sorting(randomSam(1, 50, LENGTHS), folder.path("no/a.csi")), /no\/a\.csi/);
  // The fault comes long before the last record is written.
  const unsorted = readAlignments(encode(randomSam(1, 60_000, LENGTHS)));
  await assert.rejects(unsorted.write(bam, { writeIndex: bai, overwrite: true }), /not sorted/);
  assert.deepEqual(list(folder.root), ["a.bam", "a.bam.bai"]);
  assert.deepEqual([bam, bai].map((path) => Deno.readTextFileSync(path)), ["old", "old"]);
});

Deno.test("an index that is written with its BAM equals one that is built afterwards", async () => {
  using folder = scratch();
  const [bam, first, second] = ["a.bam", "1.bai", "2.bai"].map((name) => folder.path(name));
  await sortAlignments(encode(randomSam(1, 30_000, LENGTHS)), bam, { writeIndex: first });
  await indexBam(bam, { output: second });
  assert.deepEqual(Deno.readFileSync(first), Deno.readFileSync(second));
});

testWith(["samtools"], "sort -n equals samtools', in memory and through spilled runs", async () => {
  using folder = scratch();
  const random = new Random(5), [ours, theirs] = [folder.path("a.bam"), folder.path("b.bam")];
  const nameOf = () =>
    random.letters("ab:/-", 1) + random.letters("123456789a:", random.below(5)) +
    random.choice(["", "10", "a0"]);
  const sam = folder.write("a.sam", randomSam(2, 9000, LENGTHS).replace(/^r\d+/gm, nameOf));
  await samtools("sort", "-n", "--no-PG", "-o", theirs, sam);
  for (const memory of ["1M", "1G"]) {
    await flatdexOutput(["sort", "-n", "-m", memory, "-T", folder.path("part"), "-o", ours, sam]);
    assert.ok(dataOf(ours).equals(dataOf(theirs)), memory);
  }
});

testWith(["samtools"], "samtools' spellings of the output have its meanings", async () => {
  using folder = scratch();
  const text = randomSam(1, 300, LENGTHS),
    sam = folder.write("a.sam", text),
    out = folder.path("out");
  await samtools("view", "-b", "--no-PG", "-o", out, sam);
  const expected = dataOf(out);
  for (const flags of [["-bS"], ["-u"], ["-1"], ["-O", "BAM"], ["-O", "bam,level=0"]]) {
    const { bytes } = await flatdex(["view", ...flags], { stdin: text });
    assert.ok(gunzipSync(bytes).equals(expected), flags[0]);
    assert.equal(bytes.length > expected.length, /-u|=0/.test(flags.at(-1)), flags[0]);
  }
  const bam = folder.path("s.bam"), part = folder.path("part.bam");
  await flatdexOutput(["sort", "--write-index", "-l", "1", "-o", bam], { stdin: text });
  await flatdexOutput(["view", "--write-index", "-o", `${part}##idx##${part}.bai`, bam, "b"]);
  assert.equal(await samtools("view", part, "b:1-400"), await samtools("view", bam, "b:1-400"));
  assert.deepEqual(list(folder.root), [
    "a.sam",
    "out",
    "part.bam",
    "part.bam.bai",
    "s.bam",
    "s.bam.csi",
  ]);
});

Deno.test("what cannot be written as asked is refused, and nothing is left", async () => {
  using folder = scratch();
  folder.write("a.sam", randomSam(1, 50, LENGTHS));
  const cases = [
    ["view -O cram", 2, /bam or sam/],
    ["view -b -O sam", 2, /--bam does not apply to SAM/],
    ["view -o x.fq", 2, /promises FASTQ/],
    ["sort -O sam -o x.bam", 2, /promises BAM/],
    ["view -b --write-index", 2, /goes to a file/],
    ["view --write-index -o x.bam", 1, /not sorted/],
    ["sort --write-index -o x.bam##idx##a.sam.bai", 2, /also an input/],
    ["sort -n --write-index -o x.bam", 2, /order of position/],
    ["sort -l 12 -o x.bam", 2, /0 to 9/],
  ];
  await Promise.all(cases.map(async ([line, status, pattern]) => {
    const { code, stdout, stderr } = await flatdex([...line.split(" "), "a.sam"], {
      cwd: folder.root,
    });
    assert.deepEqual([code, stdout], [status, ""], `${line}: ${stderr}`);
    assert.match(stderr, pattern);
  }));
  assert.deepEqual(list(folder.root), ["a.sam"]);
});

testWith(["samtools"], "view -T and -t declare the references of SAM that has none", async () => {
  using folder = scratch();
  const text = randomSam(1, 100, { b: 900, a: 900 }), out = folder.path("out.bam");
  const fasta = folder.write(
    "g.fa",
    ["a", "z", "b"].map((name) => `>${name}\n${"A".repeat(950)}\n`).join(""),
  );
  const bare = text.replace(/^@SQ.*\n/gm, "");
  for (
    const [input, ...flags] of [[bare, "-T", fasta], [bare, "-t", `${fasta}.fai`], [
      text,
      "-T",
      fasta,
    ]]
  ) {
    const { bytes, stderr } = await flatdex(["view", "-b", ...flags], { stdin: input });
    await samtools("view", "--no-PG", ...flags, "-o", out, folder.write("a.sam", input));
    assert.ok(gunzipSync(bytes).equals(dataOf(out)), `${flags[0]} ${stderr}`);
  }
});
