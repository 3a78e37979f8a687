import assert from "node:assert/strict";
import { scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { flatdexOutput, outputOf } from "../support/run.ts";
import { fastqOf, randomReads } from "./random_reads.ts";

const SHORT = "AGATCGGAAGAGC", LONG = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCA", NEXTERA = "CTGTCTCTTATA";
const AMBIGUOUS = "NNACRYTNNGCWAHB", REPEAT = "ACACACCACA";
const ADAPTERS = [SHORT, LONG, NEXTERA, AMBIGUOUS, REPEAT];

function folderOfReads() {
  const folder = scratch(), random = new Random(16);
  const mates = [1, 2].map(() => randomReads(random, 4000, ADAPTERS));
  folder.write("1.fq", fastqOf(mates[0]));
  folder.write("2.fq", fastqOf(mates[1]));
  folder.write("both.fq", fastqOf(mates[0].flatMap((read, i) => [read, mates[1][i]])));
  return folder;
}

/** The same words go to both programs. `OUT` begins the name of each output. */
async function agreesWithCutadapt(folder, line, ours = line) {
  const words = (text, name) => text.replaceAll("OUT", name).split(" "), cwd = folder.root;
  await Promise.all([
    outputOf("cutadapt", ["--no-indels", ...words(line, "theirs")], { cwd }),
    flatdexOutput(["trim", "--overwrite", ...words(ours, "ours")], { cwd }),
  ]);
  for (const name of line.match(/OUT\S*/g)) {
    const [made, wanted] = ["ours", "theirs"].map((who) =>
      Deno.readTextFileSync(folder.path(name.replace("OUT", who))).split("\n")
    );
    assert.ok(wanted.length > 400, `${line} leaves too little to compare`);
    assert.ok(
      wanted.join("\n") !== Deno.readTextFileSync(folder.path("1.fq")),
      `${line} does nothing`,
    );
    const first = wanted.findIndex((text, i) => text !== made[i]);
    assert.deepEqual([line, made[first], made.length], [line, wanted[first], wanted.length]);
  }
}

const ALL = `--max-ee 3 -m 10 -a ${LONG} --max-n 2 -q 10,20 -M 120 --nextseq-trim 15 -a ${NEXTERA}`;

testWith(["cutadapt"], "single reads come out as cutadapt --no-indels writes them", async () => {
  using folder = folderOfReads();
  for (
    const options of [
      "-q 20",
      "-q 25,15",
      "--nextseq-trim 20",
      `-a ${SHORT}`,
      `-a ${AMBIGUOUS} -e 0.25 -O 1`,
      `-a ${REPEAT} -e 0.4 -O 5`,
      `-a ${SHORT} -a ${LONG} -a ${REPEAT} -a ${AMBIGUOUS} -e 2`,
      "-a tail=g{20} -a acacuccaci -e 0",
      "-m 30",
      "-M 50",
      "--max-n 1",
      "--max-n 0.05",
      "--max-ee 1.5",
      ALL,
    ]
  ) await agreesWithCutadapt(folder, `${options} 1.fq -o OUT.fq`);
  const shifted = randomReads(new Random(64), 1000, ADAPTERS).map((read) => ({
    ...read,
    quality: read.quality.replace(/./g, (one) => String.fromCharCode(one.charCodeAt(0) + 31)),
  }));
  folder.write("64.fq", fastqOf(shifted));
  await agreesWithCutadapt(folder, "--quality-base=64 -q 10,20 --nextseq-trim 9 64.fq -o OUT.fq");
  const line = (a, b, c) => `-a ${a} -a ${b} -a ${c} 1.fq -o OUT.fq`;
  await agreesWithCutadapt(
    folder,
    line(SHORT, NEXTERA, "TGGAATTCTCGG"),
    line("illumina", "Nextera", "smallrna"),
  );
});

testWith(["cutadapt"], "pairs do too, in two files or interleaved on either side", async () => {
  using folder = folderOfReads();
  const files = "1.fq 2.fq -o OUT1.fq -p OUT2.fq";
  for (
    const line of [
      `-q 20 --nextseq-trim 10 ${files}`,
      `-a ${SHORT} ${files}`,
      `-A ${SHORT} -m 20:5 -M :100 ${files}`,
      `--max-n 0 --max-ee 4 ${files}`,
      `${ALL} -A ${AMBIGUOUS} ${files}`,
      `${ALL} -A ${SHORT} --interleaved 1.fq 2.fq -o OUT.fq`,
      `${ALL} -A ${REPEAT} --interleaved both.fq -o OUT1.fq -p OUT2.fq`,
      `-a ${SHORT} -A ${NEXTERA} -m 30: --interleaved both.fq -o OUT.fq`,
    ]
  ) await agreesWithCutadapt(folder, line);
});

testWith(
  ["seqkit"],
  "--min-read-quality keeps what seqkit seq -Q keeps, also at the limit",
  async () => {
    using folder = scratch();
    const limits = [5, 7, 8, 10, 12.5, 13, 15, 20, 22, 30];
    // seqkit judges an empty read by the read before it, so there is none.
    const reads = randomReads(new Random(3), 3000, ADAPTERS, { shortest: 1 });
    for (const score of limits) {
      for (let length = 1; length < 60; length++) {
        const quality = String.fromCharCode(33 + score).repeat(length);
        reads.push({ header: `even${length}`, sequence: "A".repeat(length), quality });
      }
    }
    const path = folder.write("r.fq", fastqOf(reads));
    for (const limit of limits) {
      const theirs = await outputOf("seqkit", ["seq", "-Q", `${limit}`, path]);
      assert.ok(theirs.length > 1000);
      const ours = await flatdexOutput([
        "filter",
        path,
        "--min-read-quality",
        `${limit}`,
        "-o",
        "-",
      ]);
      assert.ok(ours === theirs, `at ${limit}`);
    }
  },
);
