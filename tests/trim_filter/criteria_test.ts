import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fastqread, FilterStream, TrimStream } from "../../mod.ts";
import { corpus, ex1 } from "../support/corpus.ts";
import { collect, encode, inChunks, refuses, residues, seeded, wrap } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { keptSpan, passes } from "../support/plain_criteria.ts";
import { fastqOf } from "./random_reads.ts";

const NUMBER = "MaxNumberLowQualityBases",
  PERCENT = "MaxPercentLowQualityBases",
  MEAN = "MeanQuality";
const by = (method, threshold, windowSize) => ({ method, threshold, windowSize });
const withQuality = (quality, i = 0) => ({
  header: `r${i} x`,
  sequence: residues(quality.length, "ACGTN", i),
  quality,
});
const through = (text, stream, size = 1 << 20) =>
  collect(ReadableStream.from(inChunks(encode(text), size)).pipeThrough(stream));
const lengthsOf = (text) =>
  text.split("\n").filter((_, i) => i % 4 === 1).map(({ length }) => length);

Deno.test("the worked read keeps the worked numbers of bases", async () => {
  const criteria = [
    {},
    by(NUMBER, [1, 10]),
    by(NUMBER, [1, 10], 3),
    by(PERCENT, [25, 10]),
    by(MEAN, 22),
    by(MEAN, 20, 4),
    { windowSize: 11 },
  ];
  const text = fastqOf([withQuality("????&?&&??")]);
  const kept = await Array.fromAsync(
    criteria,
    async (criterion) => lengthsOf(await through(text, new TrimStream(criterion)))[0],
  );
  assert.deepEqual(kept, [4, 6, 4, 6, 7, 3, 0]);
});

testWith(["corpus"], "ex1.fastq has the worked counts", async () => {
  const { fastq } = ex1();
  const trims = [
    [{}, 451, 1050, 43686],
    [by(NUMBER, [3, 20], 25), 363, 1138, 40886],
    [by(PERCENT, [15, 10]), 185, 1316, 47009],
    [by(MEAN, 20), 287, 1214, 43196],
    [by(MEAN, 20, 10), 222, 1279, 47171],
  ];
  for (const [criterion, ...expected] of trims) {
    const stream = new TrimStream(criterion),
      bases = lengthsOf(await through(fastq, stream)).reduce((a, b) => a + b);
    assert.deepEqual([stream.nSeqTrimmed, stream.nSeqUntrimmed, bases], expected);
  }
  const filters = [[{}, 1050], [by(PERCENT, [10, 20]), 1131], [by(MEAN, 20), 1462], [
    by(MEAN, 20, 10),
    1279,
  ], [by("minlength", 36), 174]];
  for (const [criterion, kept] of filters) {
    const stream = new FilterStream(criterion),
      written = lengthsOf(await through(fastq, stream)).length;
    assert.deepEqual([written, stream.nSeqIn, stream.nSeqOut], [kept, kept, 1501 - kept]);
  }
});

const LOWEST = { Illumina18: 33, Sanger: 33, Solexa: 59, Illumina13: 64, Illumina15: 64 };
const score = fc.oneof(fc.nat(45), fc.nat(450).map((n) => n / 10), fc.constant(200));
const qualityCriterion = fc.tuple(
  fc.oneof(
    fc.tuple(fc.constant(NUMBER), fc.tuple(fc.nat(20), score)),
    fc.tuple(fc.constant(PERCENT), fc.tuple(fc.nat(200).map((n) => n / 2), score)),
    fc.tuple(fc.constant(MEAN), score),
  ),
  fc.oneof(fc.constant(undefined), fc.integer({ min: 1, max: 40 })),
).map(([[method, threshold], windowSize]) => by(method, threshold, windowSize));
const trimCriterion = fc.oneof(
  { weight: 4, arbitrary: qualityCriterion },
  fc.tuple(fc.nat(60), fc.nat(60)).map((ends) => by("Termini", ends)),
  fc.tuple(fc.nat(60), fc.oneof(fc.nat(60), fc.constant(Infinity))).map(([a, more]) =>
    by("BasePositions", [a + 1, a + 1 + more])
  ),
);
const filterCriterion = fc.oneof(
  { weight: 4, arbitrary: qualityCriterion },
  fc.nat(80).map((n) => by("MinLength", n)),
);

for (const [encoding, lowest] of Object.entries(LOWEST)) {
  Deno.test(`${encoding}: the kernels equal the definitions, in any layout and chunks`, async () => {
    const code = fc.oneof(
      { weight: 5, arbitrary: fc.integer({ min: lowest + 25, max: lowest + 45 }) },
      fc.integer({ min: lowest, max: lowest + 20 }),
      fc.integer({ min: lowest, max: 126 }),
    );
    const qualities = fc.array(
      fc.array(code, { maxLength: 70, size: "max" }).map((codes) => String.fromCharCode(...codes)),
      { maxLength: 25, size: "max" },
    );
    const layout = fc.record({
      eol: fc.constantFrom("\n", "\r\n"),
      width: fc.constantFrom(30, 99, 99),
      repeats: fc.boolean(),
      // Past the bytes that are gathered first, chunks end anywhere among the reads.
      padding: fc.constantFrom(0, 1 << 16),
      size: fc.integer({ min: 150, max: 900 }),
    });
    const property = fc.property(
      qualities,
      layout,
      trimCriterion,
      filterCriterion,
      async (qualities, { eol, width, repeats, padding, size }, trim, filter) => {
        const reads = qualities.map(withQuality), lines = (text) => wrap(text, width, eol) || eol;
        const text = " ".repeat(padding) + eol +
          reads.map(({ header, sequence, quality }) =>
            `@${header}${eol}${lines(sequence)}+${repeats ? header : ""}${eol}${lines(quality)}`
          ).join("");
        const trimmed = reads.map(({ header, sequence, quality }) => {
          const span = keptSpan(quality, { ...trim, encoding });
          return { header, sequence: sequence.slice(...span), quality: quality.slice(...span) };
        });
        const stream = new TrimStream({ ...trim, encoding });
        assert.equal(await through(text, stream, size), fastqOf(trimmed));
        assert.equal(
          stream.nSeqTrimmed,
          trimmed.filter(({ quality }, i) => quality !== qualities[i]).length,
        );
        const kept = reads.filter(({ quality }) => passes(quality, { ...filter, encoding }));
        assert.equal(
          await through(text, new FilterStream({ ...filter, encoding }), size),
          fastqOf(kept),
        );
      },
    );
    await fc.assert(property, seeded(120));
  });

  Deno.test(`${encoding}: a megabase read is judged to the base, with a window of any size`, async () => {
    const zero = lowest === 33 ? 33 : 64,
      [good, bad] = [40, 10].map((score) => String.fromCharCode(zero + score));
    const long = withQuality(bad + good.repeat(1_999_999) + bad.repeat(1_000_000));
    const text = fastqOf([withQuality(""), long, withQuality("")]);
    const trim = async (criterion) =>
      lengthsOf(await through(text, new TrimStream({ ...criterion, encoding })));
    // A window of 600,000 has a mean below 30 once 200,001 of its bases are bad.
    assert.deepEqual(await trim(by(MEAN, 30, 600_000)), [0, 1_600_001, 0]);
    assert.deepEqual(await trim(by(NUMBER, [1000, 11])), [0, 2_000_999, 0]);
    for (const [mean, kept] of [[29.99999, [long]], [30, []]]) {
      assert.ok(
        await through(text, new FilterStream({ ...by(MEAN, mean - 1e-9), encoding })) ===
          fastqOf(kept),
      );
    }
  });
}

Deno.test("the bulk check refuses every bad byte at every place, with its line", async () => {
  for (const length of [1, 15, 16, 17, 40]) {
    for (let at = 0; at < length - 1 || at === 0; at++) {
      for (
        const [line, char, encoding] of [[6, "\x7f"], [8, "\x7f"], [8, "\x1f"], [6, "\0"], [
          8,
          "?",
          "Illumina13",
        ], [8, ":", "Solexa"]]
      ) {
        const lines = fastqOf([0, 1, 2].map((i) => withQuality("h".repeat(length), i))).split("\n");
        lines[line - 1] = [...lines[line - 1]].with(at === 0 && length > 1 ? length - 1 : at, char)
          .join("");
        await refuses(
          through(lines.join("\n"), new FilterStream({ encoding })),
          "bad-format",
          new RegExp(`"r1" at <input>:${line}: `),
        );
      }
    }
  }
});

testWith(["corpus"], "the corpus's twins agree as far as their encodings allow", async () => {
  const encodings = { sanger: "Sanger", solexa: "Solexa", illumina: "Illumina13" };
  for (
    const stem of ["longreads", "misc_dna", "wrapping", "sanger_full_range", "solexa_full_range"]
  ) {
    // Solexa does not keep Phred scores below 10 apart, nor do the +64 encodings those above 62.
    for (
      const criterion of [by(NUMBER, [2, 15]), by(PERCENT, [30, 20], 8), by(NUMBER, [0, 40], 3)]
    ) {
      const results = await Array.fromAsync(Object.entries(encodings), async ([name, encoding]) => {
        const file = Deno.openSync(corpus("fastq/valid", `${stem}_as_${name}.fastq`));
        return (await fastqread(
          file.readable.pipeThrough(new TrimStream({ ...criterion, encoding })),
        ).toColumns("sequence")).sequence;
      });
      assert.ok(results[0].length > 1);
      assert.deepEqual(results, [results[0], results[0], results[0]], stem);
    }
  }
});

Deno.test("streams chain in one pass, and stop when their reader does", async () => {
  const text = fastqOf(["IIII##", "I#####", "IIIIII"].map(withQuality));
  const chain = (source) =>
    ReadableStream.from(source).pipeThrough(new TrimStream()).pipeThrough(
      new FilterStream(by("MinLength", 2)),
    );
  assert.deepEqual(lengthsOf(await collect(chain([encode(text)]))), [4, 6]);
  let pulled = 0;
  const stopped = Promise.withResolvers();
  function* endless() {
    try {
      for (; pulled < 1000; pulled++) yield encode(text.repeat(1000));
    } finally {
      stopped.resolve();
    }
  }
  for await (const _ of chain(endless())) break;
  await stopped.promise;
  assert.ok(pulled < 20);
});

Deno.test("a criterion that makes no sense is refused by name", () => {
  const cases = [
    [by("MinLength"), /method must be one of/],
    [by(MEAN, [1, 2]), /threshold of MeanQuality must be one score/],
    [by(NUMBER, [1.5, 10]), /whole number/],
    [by(PERCENT, [101, 10]), /percentage/],
    [by("BasePositions", [5, 4]), /two positions/],
    [by("Termini", [0, 0], 4), /window size does not apply/],
    [by(MEAN, 1, 0), /windowSize must be/],
    [{ encoding: "Phred" }, /encoding must be/],
  ];
  for (const [criterion, message] of cases) {
    assert.throws(() => new TrimStream(criterion), { code: "invalid-argument", message });
  }
});

Deno.test("leaving a stream in the middle of a record is no error, and its input's error stays its own", async () => {
  const bytes = encode(fastqOf(Array(20_000).fill(withQuality("IIIIIII"))));
  const reader = ReadableStream.from(inChunks(bytes, 70_001)).pipeThrough(new TrimStream())
    .getReader();
  await reader.read();
  await reader.cancel();
  async function* failing() {
    yield bytes.subarray(0, 70_001);
    throw new RangeError("the source failed");
  }
  await assert.rejects(
    collect(ReadableStream.from(failing()).pipeThrough(new FilterStream())),
    RangeError,
  );
  await refuses(
    collect(ReadableStream.from([undefined]).pipeThrough(new TrimStream())),
    "invalid-argument",
    /chunk/,
  );
});
