import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { FilterStream, seqfilter, seqtrim, summarizeReads, TrimStream } from "../../mod.ts";
import { collect, encode, inChunks, list, refuses, scratch, seeded } from "../support/files.ts";
import { keptSpan, leftBy, passes } from "../support/plain_criteria.ts";
import { Random } from "../support/random.ts";
import { flatdex } from "../support/run.ts";
import { fastqOf, randomReads } from "./random_reads.ts";

const through = (text, stream, size = 1 << 20) =>
  collect(ReadableStream.from(inChunks(encode(text), size)).pipeThrough(stream));
const read = (header, quality, sequence = "C".repeat(quality.length)) =>
  fastqOf([{ header, sequence, quality }]);

const by = (method, threshold, rest = {}) =>
  fc.record({ method: fc.constant(method), threshold, ...rest });
const letters = (alphabet) =>
  fc.array(fc.constantFrom(...alphabet), { minLength: 4, maxLength: 40 }).map((some) =>
    `ACA${some.join("")}`
  );
const adapterStep = fc.record({
  method: fc.constant("Adapters"),
  adapters: fc.array(fc.oneof(letters("AC"), letters("ACGT"), letters("ACGTNNRYSWKMBDHV")), {
    minLength: 1,
    maxLength: 3,
  }),
  errorRate: fc.constantFrom(undefined, 0, 0.2, 0.45, 1, 2),
  minOverlap: fc.constantFrom(undefined, 1, 8, 99),
});
const step = fc.oneof(
  { weight: 4, arbitrary: adapterStep },
  by("QualityCutoff", fc.tuple(fc.nat(30), fc.nat(40))),
  by("NextSeqTrim", fc.nat(35)),
  by("MinLength", fc.nat(30)),
  by("MaxLength", fc.nat(150)),
  by("MaxN", fc.constantFrom(0, 0.1, 0.5, 1, 3)),
  by("MaxExpectedErrors", fc.nat(50).map((n) => n / 10)),
  by("MinReadQuality", fc.nat(25).map((n) => n + 0.37)),
  by("Termini", fc.tuple(fc.nat(5), fc.nat(5))),
  by("MeanQuality", fc.nat(25), {
    action: fc.constantFrom("trim", "filter"),
    windowSize: fc.constantFrom(undefined, 4),
  }),
);

function plainSpan(read, step, encoding) {
  const criterion = { ...step, encoding };
  if (step.method === "Termini" || step.action === "trim") return keptSpan(read.quality, criterion);
  if (step.action === "filter") return passes(read.quality, criterion) ? [0, Infinity] : undefined;
  return leftBy(read, step, encoding);
}

for (const [encoding, zero] of [["Sanger", 33], ["Illumina13", 64], ["Solexa", 59]]) {
  Deno.test(`${encoding}: any steps equal their definitions one after another, with their counts`, async () => {
    const steps = fc.array(fc.tuple(step, fc.constantFrom(undefined, undefined, 1, 2)), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.property(
      steps,
      fc.boolean(),
      fc.nat(),
      async (drawn, interleaved, seed) => {
        const steps = drawn.map(([step, mate]) => ({
          ...step,
          mate: interleaved ? mate : undefined,
        }));
        const adapters = ["ACGTAC", ...steps.flatMap(({ adapters }) => adapters ?? [])];
        const reads = randomReads(new Random(seed), 60, adapters, { zero });
        const removed = steps.map(() => [0, 0]);
        const left = reads.map((read, i) => {
          for (const [n, step] of steps.entries()) {
            if (step.mate === 2 - i % 2) continue;
            const span = plainSpan(read, step, encoding), { length } = read.sequence;
            const [sequence, quality] = [read.sequence, read.quality].map((text) =>
              span ? text.slice(...span) : ""
            );
            removed[n][0] += Number(!span || sequence.length < length);
            removed[n][1] += length - sequence.length;
            if (!span) return undefined;
            read = { ...read, sequence, quality };
          }
          return read;
        });
        const kept = left.filter((read, i) => read && (!interleaved || left[i ^ 1]));
        const stream = new (seed % 2 ? TrimStream : FilterStream)({ steps, encoding, interleaved });
        assert.equal(await through(fastqOf(reads), stream), fastqOf(kept));
        const { report } = stream,
          basesOf = (reads) => reads.map(({ sequence }) => sequence).join("").length;
        assert.deepEqual(report.steps.map(({ reads, bases }) => [reads, bases]), removed);
        assert.deepEqual(
          [
            report.readsIn,
            report.basesIn,
            report.readsOut,
            report.basesOut,
            report.singletons?.reads ?? 0,
          ],
          [
            60,
            basesOf(reads),
            kept.length,
            basesOf(kept),
            left.filter(Boolean).length - kept.length,
          ],
        );
      },
    );
    await fc.assert(property, seeded(120));
  });
}

Deno.test("cutadapt's options trim before any filter, and replace the default method", () => {
  const order = (options) =>
    new TrimStream(options).report.steps.map(({ method }) => method).join();
  const options = {
    maxN: 0,
    adapters: "illumina",
    minLength: 5,
    qualityCutoff: 20,
    nextSeqTrim: 1,
  };
  assert.equal(order(options), "NextSeqTrim,QualityCutoff,Adapters,MinLength,MaxN");
  assert.equal(
    order({
      maxN: 0,
      qualityCutoff: 20,
      steps: [{ method: "Termini" }, { method: "minlength" }, {}],
    }),
    "Termini,QualityCutoff,MinLength,MaxNumberLowQualityBases,MaxN",
  );
  assert.equal(order({ method: "Termini", minReadQuality: 7 }), "Termini,MinReadQuality");
});

Deno.test("a step that makes no sense is refused by name", () => {
  const cases = [
    [{ steps: [] }, /one step or more/],
    [{ steps: ["MinLength"] }, /Each step must be an object/],
    [{ steps: [{ method: "MinLength", treshold: 3 }] }, /"treshold".*threshold/],
    [{ steps: [{}], threshold: 3 }, /threshold belongs in one/],
    [{ minLength: 3, windowSize: 4 }, /windowSize needs a method/],
    [{ steps: [{ method: "MaxN" }] }, /MaxN needs a threshold/],
    [{ steps: [{ method: "MinLength", action: "trim" }] }, /can only filter/],
    [{ steps: [{ method: "Termini", errorRate: 0 }] }, /errorRate does not apply/],
    [{ qualityCutoff: 20.5 }, /QualityCutoff must be a whole score/],
    [{ minOverlap: 4 }, /needs -a/],
    [{ adapters: [] }, /needs adapters/],
    [{ adapters: "ilumina" }, /"L" is no IUPAC code.*illumina/],
    [{ adapters: "ACGTX" }, /"X" is no IUPAC/],
    [{ adapters: "ACGT$" }, /anchors/],
    [{ adapters: "NNN" }, /other than N/],
    [{ adapters: "A{1001}" }, /more than 1000 letters/],
    [{ adapters: "A{1000}", errorRate: 0.2 }, /more than 127 errors/],
    [{ adapters: "ACG", errorRate: 3 }, /match anything/],
    [{ mateAdapters: "ACGT" }, /one mate needs paired/],
    [{ minLength: [1, 2] }, /one mate needs paired/],
  ];
  for (const [options, message] of cases) {
    assert.throws(() => new TrimStream(options), { code: "invalid-argument", message });
  }
});

Deno.test("the longest adapter is found in a megabase read, with the most errors", async () => {
  const adapter = new Random(1).letters("ACGT", 1000), insert = "C".repeat(1_000_003);
  const withErrors = (count) =>
    read("r", "I".repeat(1_001_003), insert + "N".repeat(count) + adapter.slice(count));
  const trimmed = (text) =>
    through(text, new TrimStream({ adapters: adapter, errorRate: 0.1275, minOverlap: 20 }));
  assert.ok(await trimmed(withErrors(127)) === read("r", "I".repeat(insert.length)));
  assert.ok(await trimmed(withErrors(128)) === withErrors(128));
});

Deno.test("a default that removes nearly all, and tags that a cut makes wrong, are warned of", async () => {
  const warnings = async (Stream, text, options) => {
    const said = [];
    await through(
      text,
      new Stream({ ...options, onWarning: ({ code, message }) => said.push(`${code} ${message}`) }),
    );
    return said.join("\n");
  };
  const noisy = read("a", `5&${"5".repeat(98)}`);
  assert.match(
    await warnings(TrimStream, noisy),
    /^default-removes-most .*99% of the bases.*--min-read-quality/,
  );
  assert.match(await warnings(FilterStream, noisy), /100% of the reads/);
  for (const options of [{ method: "MeanQuality", threshold: 30 }, { minReadQuality: 30 }]) {
    assert.equal(await warnings(FilterStream, noisy, options), "");
  }
  for (const text of ["", read("a", "5555&")]) assert.equal(await warnings(TrimStream, text), "");

  const crop = { qualityCutoff: [20, 20] }, tagged = "with-a-long-name\tMM:Z:C+m?,2;\tML:B:C,250";
  const harmless = read(tagged, "5555") + read("SUMM:Z:", "#555") + read("b MM:Z", "#555");
  assert.equal(await warnings(TrimStream, harmless, crop), "");
  assert.match(
    await warnings(TrimStream, harmless + read(`c${tagged}`, "555#").repeat(2), crop),
    /^modification-tags [^\n]*"cwith-a-long-name"[^\n]*$/,
  );
});

Deno.test("a job reports each input, and can summarize before and after", async () => {
  using folder = scratch();
  const random = new Random(5), url = (name) => pathToFileURL(folder.path(name));
  const inputs = [1, 2].map((mate) =>
    folder.write(`${mate}.fq`, fastqOf(randomReads(random, 9000, ["CTGTCTCTTATA"])))
  );
  const { outFiles, reports } = await seqtrim(inputs, {
    pairedFiles: true,
    mateAdapters: "nextera",
    minLength: 20,
    writeSingleton: true,
    summarize: true,
    outputDir: url(""),
  });
  assert.deepEqual(reports.map(({ steps }) => steps.length), [1, 2]);
  for (const [i, { before, after, singletons, steps, basesIn, basesOut }] of reports.entries()) {
    assert.deepEqual([before, after], [
      await summarizeReads(inputs[i]),
      await summarizeReads(outFiles[i]),
    ]);
    const { reads, bases } = await summarizeReads(outFiles[2 + i]);
    assert.deepEqual(singletons, { reads, bases });
    assert.equal(steps.reduce((left, step) => left - step.bases, basesIn - bases), basesOut);
  }
  const joined = await seqfilter(inputs, { pairedFiles: true, maxN: 999, output: url("both.fq") });
  assert.deepEqual(joined.reports.map(({ outFiles }) => outFiles), [
    joined.outFiles,
    joined.outFiles,
  ]);
  const split = await seqfilter(joined.outFiles, {
    interleaved: true,
    maxN: 999,
    output: [url("a"), url("b")],
  });
  assert.ok(
    split.outFiles.every((path, i) =>
      Deno.readTextFileSync(path) === Deno.readTextFileSync(inputs[i])
    ),
  );
  await refuses(
    seqtrim(inputs[0], { output: url("r.fa.gz") }),
    "invalid-argument",
    /promises FASTA/,
  );
});

Deno.test("on the command line, each --method begins a step", async () => {
  using folder = scratch();
  folder.write("r.fq", read("short", "III") + read("poor", "++++++") + read("good", "IIIIII##"));
  const run = (line) => flatdex(line.split(" "), { cwd: folder.root });
  const steps = "--threshold 20 --method MeanQuality --method MinLength --threshold 4";
  assert.equal((await run(`filter r.fq -o - ${steps}`)).stdout, read("good", "IIIIII##"));
  const { stdout, stderr } = await run(
    "filter r.fq -o - --method trim:MeanQuality --threshold 30 --window-size 1 -m 4 --plot p.svg",
  );
  assert.equal(stdout, read("good", "IIIIII"));
  assert.deepEqual(stderr.trimEnd().split("\n").map((line) => line.slice(9).trim().split(/  +/)), [
    ["r.fq: 1 kept, 2 dropped"],
    ["Reads", "Bases"],
    ["In", "3", "100.0%", "17", "100.0%"],
    ["Trimmed by MeanQuality 30, window 1", "2", "66.7%", "8", "47.1%"],
    ["Dropped by MinLength 4", "2", "66.7%", "3", "17.6%"],
    ["Out", "1", "33.3%", "6", "35.3%"],
  ]);
  assert.match(Deno.readTextFileSync(folder.path("p.svg")), /before: 3 reads[^]*after: 1 read/);
  for (const options of ["--method MinLength --threshold 4", "-m 4", "--report"]) {
    const { reports } = JSON.parse((await run(`trim r.fq -o /dev/null --json ${options}`)).stdout);
    assert.equal(reports[0].basesIn, 17);
  }
  for (
    const options of [
      `${steps} --threshold 5`,
      "-q 20 --threshold 0,20",
      "-m 1:2:3",
      "-p x.fq",
      "-o x --plot x",
    ]
  ) {
    assert.equal((await run(`trim r.fq ${options}`)).code, 2, options);
  }
  assert.deepEqual(list(folder.root), ["p.svg", "r.fq"]);
});
