import assert from "node:assert/strict";
import {
  bamread,
  BioIndexedFile,
  BioMap,
  BioRead,
  fastqread,
  samread,
  sortAlignments,
} from "../../mod.ts";
import { encode, list, refuses, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdexOutput } from "../support/run.ts";
import { ex1Folder, randomSam, samtools } from "../support/alignments.ts";

const numbers = (text) => text.split(" ").map(Number);
const upTo = (count) => [...Array(count).keys()];
const NEEDS = ["corpus", "samtools"];

const FORMS = {
  "indexed SAM": (folder) => BioMap.open(folder.path("ex1.sam")),
  "part of a SAM file": (folder) =>
    BioMap.open(folder.path("ex2.sam"), { selectReference: "seq1" }),
  "indexed BAM": (folder) => BioMap.open(folder.path("ex1.bam"), { selectRef: ["seq1"] }),
  "memory": (folder) =>
    BioMap.open(folder.path("ex1.bam"), { inMemory: true, selectReference: "seq1" }),
  "bamread records": (folder) => BioMap.fromRecords(bamread(folder.path("ex1.bam"), "seq1")),
  "a BioIndexedFile": async (folder) => {
    await using file = await BioIndexedFile.open(folder.path("ex2.sam"));
    await using subset = await file.getSubset(upTo(1501));
    return await BioMap.open(subset);
  },
};

for (const [form, open] of Object.entries(FORMS)) {
  testWith(NEEDS, `a BioMap over ${form} has the worked values`, async () => {
    using folder = await ex1Folder();
    await using map = await open(folder);
    assert.deepEqual([map.nSeqs, map instanceof BioRead], [1501, true]);
    assert.equal(await map.getCounts(1, 25), 12);
    assert.deepEqual(await map.getIndex(1, 25, "seq1"), upTo(12));
    assert.deepEqual(await map.getStart(upTo(12)), numbers("1 3 5 6 9 13 13 15 18 22 22 24"));
    assert.deepEqual(
      await map.getStop(await map.getIndex(1, 50, 0, { overlap: "Full" })),
      numbers("36 37 39 41 43 47 48 49"),
    );
    const covers = async (args, coverage, binStarts) =>
      assert.deepEqual(await map.getBaseCoverage(...args), {
        coverage: numbers(coverage),
        binStarts,
      });
    await covers([1, 12], "1 1 2 2 3 4 4 4 5 5 5 5", upTo(12).map((i) => i + 1));
    const hundreds = upTo(10).map((i) => 100 * i + 1);
    await covers([1, 1000, { binWidth: 100 }], "17 20 41 45 45 49 48 46 46 42", hundreds);
    await covers(
      [1, 1000, { binWidth: 100, binType: "min" }],
      "1 6 19 25 32 36 32 26 23 27",
      hundreds,
    );
    await covers([11, 35, { binWidth: 10 }], "9 13 15", [9, 19, 29]);
    await covers([11, 35, { numberOfBins: 4 }], "8 11 14 15", [10, 17, 24, 31]);
    await covers([[1, 5], [2, 6]], "1 1 NaN NaN 3 4", [1, 2, 3, 4, 5, 6]);
    await covers([[1, 5], [2, 6], { complementRanges: true }], "NaN NaN 2 2 NaN NaN", [
      1,
      2,
      3,
      4,
      5,
      6,
    ]);
    assert.deepEqual(await map.getAlignment(1, 12), {
      alignment: ["CACTAGTGGCTC", "  CTAGTGGCTC", "    AGTGGCTC", "     GTGGCTC", "        GCTC"],
      indices: upTo(5),
    });
    assert.deepEqual((await map.getAlignment(3, 5, { offsetPad: true })).alignment, [
      "  CTA",
      "  CTA",
      "    A",
    ]);
    assert.deepEqual(await map.getHeader([4, 0]), ["EAS56_59:8:38:671:758", "B7_591:4:96:693:509"]);
    assert.deepEqual([await map.getFlag([0, 1, 2]), await map.getSignature(1)], [[73, 73, 137], [
      "35M",
    ]]);
    assert.deepEqual(await map.getSubsequence([0, 2, 4], [1, 2, 3, 4, 5]), [
      "CACTA",
      "AGTGG",
      "GCTCA",
    ]);
    assert.equal(
      (await map.getInfo(2)).replaceAll("\t", " "),
      "EAS51_64:8:5:734:57 137 5 99 35M AGTGGCTCATTGTAAATGTGTGGTTTAACTCGTCC <<<<<<<<<<<7;71<<;<;;<7;<<3;);3*8/5",
    );
    assert.deepEqual(await map.getStart("EAS56_57:6:190:289:82"), await map.getStart([37, 38]));
    const counts = (option, values, ...range) =>
      Promise.all(values.map((value) => map.getCounts(...range, { [option]: value })));
    assert.deepEqual(await counts("overlap", [1, 10, "full", "start"], 100, 200), [53, 43, 25, 45]);
    assert.deepEqual(await counts("independent", [false, true], [1, 71], [50, 100]), [37, [
      20,
      21,
    ]]);
    assert.deepEqual(await map.getCounts([1, 30, 50], [10, 60, 60], [1, 1, 2]), [25, 17]);
    assert.deepEqual(await map.getCounts([1, 30, 50], [10, 60, 60], ["b", "b", "a"], "seq1"), [
      17,
      25,
    ]);
    const reduced = await counts("method", ["sum", "max", "min", "mean", "rpkm"], 1, 25);
    assert.deepEqual(reduced.map((value) => +value.toFixed(2)), [161, 12, 1, 6.44, 323886.64]);
    assert.equal((await map.getIndex([98, 198], [100, 200])).length, 31);
    assert.deepEqual(await map.getIndex(1, 50, { depth: 2 }), [0, 1, 16, 17]);
    const compact = await map.getCompactAlignment(30, 59);
    assert.deepEqual([compact.indices, compact.rows, compact.alignment.length], [upTo(23), [
      ...upTo(17),
      ...upTo(6),
    ], 17]);
    assert.deepEqual([await map.getSignature(151), await map.getStop(151)], [["18M5I12M"], [300]]);
    const flags =
      "pairedInSeq pairedInMap unmappedQuery unmappedMate strandQuery strandMate readIsFirst readIsSecond alnNotPrimary failedQualCheck duplicate";
    const totals = [];
    for (const flag of flags.split(" ")) {
      totals.push((await map.filterByFlag({ [flag]: true })).filter(Boolean).length);
    }
    assert.deepEqual(totals, numbers("1501 1444 19 38 745 744 751 750 0 0 0"));
    assert.deepEqual(await map.filterByFlag([2, 0], { readIsFirst: false, unmappedMate: true }), [
      true,
      false,
    ]);
  });
}

testWith(NEEDS, "two references, and the toy file, have the worked values", async () => {
  using folder = await ex1Folder();
  await using one = await BioMap.open(folder.path("ex1.sam"));
  for (const [name, inMemory] of [["ex2.sam", false], ["ex1.bam", false], ["ex2.sam", true]]) {
    await using map = await BioMap.open(folder.path(name), { inMemory, name: "ex" });
    const summary = await map.getSummary();
    assert.deepEqual(summary, {
      name: "ex",
      container: inMemory ? "in memory" : "indexed",
      totalReads: 3307,
      numberOfReferences: 2,
      references: [{ name: "seq1", reads: 1501, range: [1, 1569] }, {
        name: "seq2",
        reads: 1806,
        range: [1, 1567],
      }],
    });
    assert.match(String(summary), /^seq2 +1806 +1-1567$/m);
    assert.deepEqual(await map.get("sequenceDictionary"), ["seq1", "seq2"]);
    const both = await one.combine(map);
    assert.deepEqual([both.nSeqs, both.sequenceDictionary, await both.getCounts(1, 25, 0)], [4808, [
      "seq1",
      "seq2",
    ], 24]);
    const { alignment, indices } = await map.getAlignment(432, 467, "seq2");
    assert.match(alignment[indices.indexOf(1956)], /^TAAAATCAG-AAG[ACGT]{23}$/);
    assert.deepEqual(await map.getCounts([100, 100], [200, 200], [1, 2], ["seq1", 1]), [53, 78]);
    await refuses(map.getCounts(1, 25), "invalid-argument", /2 references \(seq1, seq2\)/);
    await refuses(map.getIndex(1, 25, "seq3"), "not-found", /seq3/);
    await refuses(map.getIndex(1, 25, 0, "full"), "invalid-argument", /options must be an object/);
    await refuses(map.getAlignment(1, [12], 0), "invalid-argument", /one position/);
    await refuses(
      map.getCounts(1, Infinity, 0, { method: "rpkm" }),
      "invalid-argument",
      /ranges that end/,
    );
    await assert.rejects(map.getBaseCoverage(1, 9, 0, { signal: AbortSignal.abort() }), {
      name: "AbortError",
    });
    await refuses(map.getIndex(5, 4, 0), "invalid-argument", /ends before/);
    await refuses(
      map.getBaseCoverage(1, 9, 0, { binWidth: 2, numberOfBins: 2 }),
      "invalid-argument",
    );
    await refuses(map.getCounts([1], [9], [1], 0, { independent: true }), "invalid-argument");
    await refuses(BioMap.open(folder.path(name), { inMemory, selectReference: "x" }), "not-found");
  }
  await using toy = await BioMap.open(folder.path("toy.sam"));
  await using read = await toy.getSubset("r004");
  assert.deepEqual([await read.getStop(), (await read.getAlignment(16, 40)).alignment], [[40], [
    "ATAGCT..............TCAGC",
  ]]);
  assert.equal(
    (await read.getBaseCoverage(15, 41, { spliced: true })).coverage.join(""),
    "011111100000000000000111110",
  );
  assert.deepEqual(
    (await read.getCompactAlignment(1, 50, { trimAlignment: true, full: true })).alignment,
    ["ATAGCT..............TCAGC"],
  );
});

Deno.test("an object in memory is a value with every setter", async () => {
  const map = new BioMap(["ACGT", "GG"], ["IIII", "II"], ["a", "b"], {
    start: [3, 1],
    signature: ["4M", "2M"],
    reference: ["x", "x"],
  });
  assert.deepEqual([new BioMap().nSeqs, await new BioMap().getCounts(1, 9), await map.getFlag()], [
    0,
    0,
    [],
  ]);
  let changed = await (await map.setStart(10, "a")).setSignature(["1M1N1M"], [false, true]);
  changed = await (await (await changed.setFlag([16, 0])).setMappingQuality([1, 2]))
    .setMatePosition([0, 7]);
  changed = await changed.setReference("y", 0);
  assert.deepEqual(await changed.get(), {
    header: ["a", "b"],
    sequence: ["ACGT", "GG"],
    quality: ["IIII", "II"],
    reference: ["y", "x"],
    signature: ["4M", "1M1N1M"],
    start: [10, 1],
    mappingQuality: [1, 2],
    flag: [16, 0],
    matePosition: [0, 7],
    name: "",
    nSeqs: 2,
    sequenceDictionary: ["x", "y"],
  });
  assert.deepEqual([await map.getIndex(1, 3), await changed.getIndex(1, 3, "x")], [[0, 1], [1]]);
  assert.deepEqual(await changed.getMatePosition("b"), [7]);
  assert.deepEqual((await changed.setReference("z")).sequenceDictionary, ["z"]);
  assert.deepEqual((await changed.set("reference", ["w", "x"])).sequenceDictionary, ["x", "w"]);
  const part = await changed.getSubset([0, 1], { selectReference: "y", name: "part" });
  assert.deepEqual(await part.get(["header", "sequenceDictionary", "name"]), [
    ["a"],
    ["y"],
    "part",
  ]);
  assert.deepEqual(await (await changed.setSubset(part, 1)).getStart(), [10, 10]);
  for (
    const [name, value] of [["start", -1], ["flag", 65536], ["mappingQuality", 256], [
      "signature",
      "4Q",
    ], ["signature", "4M*"]]
  ) {
    await refuses(map.set(name, [value, value]), "invalid-argument", new RegExp(`Each ${name}`));
  }
  await refuses(map.combine(new BioRead(["A"])), "invalid-argument", /a BioMap/);
  await refuses(map.combine(changed), "invalid-argument", /empty in just one/);
});

Deno.test("an indexed object changes only its name and references", async () => {
  using folder = scratch();
  const path = folder.write("a.sam", randomSam(1, 200, { a: 500, b: 500 }, 50));
  await using map = await BioMap.open(path);
  const loaded = await BioMap.open(path, { inMemory: true });
  await refuses(map.setStart(5, 0), "invalid-argument", /inMemory/);
  const changes = [
    (map) => map.setReference("all"),
    (map) => map.setReference("new", upTo(50)),
    (map) => map.set({ reference: upTo(map.nSeqs).map((i) => `r${i % 3}`), name: "thirds" }),
  ];
  for (const change of changes) {
    await using indexed = await change(map);
    const expected = await change(loaded), last = expected.sequenceDictionary.length - 1;
    assert.deepEqual([indexed.isIndexed, await indexed.get()], [true, await expected.get()]);
    assert.deepEqual(await indexed.getIndex(1, 300, last), await expected.getIndex(1, 300, last));
    assert.deepEqual(
      (await indexed.getSummary()).references,
      (await expected.getSummary()).references,
    );
    assert.ok(await indexed.getCounts(1, 300, last) > 0);
  }
  await map.close();
  await refuses(map.getCounts(1, 2, 0), "invalid-argument", /closed/);
});

testWith(["samtools"], "write sorts, and keeps mates, tags and lengths", async () => {
  using folder = scratch();
  const text = randomSam(2, 400, { a: 500, b: 500 }, 50).replace(/^[^@]\S*\t\d+\t\*.*\n/gm, "");
  const sam = folder.write("in.sam", text),
    lines = (await samtools("view", sam)).trimEnd().split("\n");
  const key = (line) => line.split("\t")[2].charCodeAt(0) * 1e4 + +line.split("\t")[3];
  const expected = lines.sort((a, b) => key(a) - key(b)).map((line) => `${line}\n`);
  await using map = await BioMap.open(sam);
  const bam = await map.write("out");
  assert.deepEqual([bam, await samtools("view", bam)], [folder.path("out.bam"), expected.join("")]);
  await refuses(map.write("out"), "io", /exists/);
  await refuses(map.write("out.sam", { format: "bam" }), "invalid-argument", /extension/);

  const part = await BioMap.open(bam, { selectReference: "b", inMemory: true });
  const path = await (await part.setMappingQuality(await part.getMappingQuality())).write("part", {
    format: "SAM",
  });
  assert.equal(
    Deno.readTextFileSync(path),
    "@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:b\tLN:500\n@SQ\tSN:a\tLN:500\n@RG\tID:g\tSM:s\n" +
      expected.filter((line) => line.split("\t")[2] === "b").join(""),
  );
  const again = await BioMap.fromRecords(await samread(path).toArray());
  assert.deepEqual(
    await samread(await again.write(folder.path("again.sam"))).toArray(),
    await samread(path).toArray(),
  );

  assert.equal(
    await samtools("view", folder.path("again.sam")),
    await samtools("view", path),
    "tag types",
  );
  await refuses(
    BioMap.fromRecords(bamread(bam, "b", [200, 200], { zeroBased: true })),
    "invalid-argument",
    /count from 1/,
  );
  await part.write("out", { overwrite: true });
  await using replaced = await BioMap.open(bam);
  assert.equal(replaced.nSeqs, part.nSeqs);

  const made = new BioMap({
    sequence: ["AC"],
    quality: ["II"],
    start: [7],
    signature: ["1M3D1M"],
    reference: ["x"],
    matePosition: [2],
  });
  assert.equal(
    await samtools("view", "--no-PG", "-h", await made.write(folder.path("made"))),
    "@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:x\tLN:11\n0\t0\tx\t7\t255\t1M3D1M\t=\t2\t0\tAC\tII\n",
  );
  assert.deepEqual(await fastqread(await made.write(folder.path("made.fq"))).toArray(), [{
    header: "0",
    sequence: "AC",
    quality: "II",
  }]);
  const before = list(folder.root);
  await refuses(
    (await made.setQuality("I")).write(folder.path("bad")),
    "bad-format",
    /read 0.*1 quality scores for 2/,
  );
  await refuses((await made.setHeader("a\tb")).write(folder.path("bad")), "bad-format", /tab/);
  assert.deepEqual(list(folder.root), before);
});

Deno.test("an unsorted BAM is used through a sorted copy, which follows its source", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam"), copy = folder.path("a.ordered.bam");
  for (const count of [100, 200]) {
    await flatdexOutput(["view", "-", "-o", bam], { stdin: randomSam(3, count, { a: 900 }) });
    await using map = await BioMap.open(bam);
    const starts = await (await BioMap.open(bam, { inMemory: true })).getStart();
    assert.deepEqual([map.sourceFile, await map.getStart()], [
      copy,
      starts.toSorted((a, b) => a - b),
    ]);
    const { ino } = Deno.statSync(copy);
    await (await BioMap.open(bam)).close();
    assert.equal(Deno.statSync(copy).ino, ino);
  }
  await sortAlignments(encode(randomSam(4, 5, { a: 900 })), copy, { overwrite: true });
  await refuses(BioMap.open(bam), "io", /not flatdex's sorted copy/);
});
