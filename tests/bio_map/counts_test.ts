import assert from "node:assert/strict";
import { BioMap, indexBam, sortAlignments } from "../../mod.ts";
import { randomPosition, randomSam, samtools } from "../support/alignments.ts";
import { refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";

const LENGTHS = { a: 70_000, b: 300 };

/** The stretches that each mapped read covers, counted from 1 and inclusive. */
function plainReads({ reference, start, signature, flag }, spliced) {
  return start.flatMap((position, i) => {
    if (flag[i] & 4 || signature[i] === "*") return [];
    const covered = [];
    for (const [, length, kind] of signature[i].matchAll(/(\d+)([MDN=X])/g)) {
      for (let n = 0; n < +length; n++, position++) {
        if (kind !== "N" || !spliced) covered.push(position);
      }
    }
    return [{ name: reference[i], covered }];
  });
}

function plainCount(reads, ranges, { overlap, method }) {
  const depths = { a: new Map(), b: new Map() };
  for (const { name, start, end } of ranges) {
    for (let position = start; position <= end; position++) depths[name].set(position, 0);
  }
  let count = 0;
  for (const { name, covered } of reads) {
    const inside = covered.filter((position) => depths[name].has(position));
    const least = overlap === "full" ? covered.length : overlap;
    if (overlap === "start" ? inside[0] !== covered[0] : inside.length < least) continue;
    count++;
    for (const position of inside) depths[name].set(position, depths[name].get(position) + 1);
  }
  const all = [...depths.a.values(), ...depths.b.values()], sum = all.reduce((a, b) => a + b);
  return {
    raw: count,
    rpkm: count * 1e9 / (all.length * reads.length),
    sum,
    mean: sum / all.length,
    max: Math.max(...all),
    min: Math.min(...all),
  }[method];
}

Deno.test("many groups in one call each get their plain count, by every method", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", randomSam(11, 500, LENGTHS, 200)), random = new Random(12);
  await sortAlignments(sam, folder.path("a.bam"));
  await using memory = await BioMap.open(sam, { inMemory: true });
  await using indexed = await BioMap.open(folder.path("a.bam"));
  const all = await memory.get(), tried = new Set();
  for (const overlap of [1, 12, "full", "start"]) {
    for (const method of ["raw", "rpkm", "sum", "mean", "max", "min"]) {
      const options = { overlap, method, spliced: random.below(2) === 0 };
      const ranges = Array.from({ length: 30 }, () => {
        const name = random.choice(["a", "b"]), start = randomPosition(random, LENGTHS[name]);
        const end = start + random.choice([0, 20, 60, 900]);
        return { name, start, end, label: `g${random.below(16)}` };
      });
      const [starts, ends, labels, names] = ["start", "end", "label", "name"].map((field) =>
        ranges.map((range) => range[field])
      );
      const reads = plainReads(all, options.spliced);
      const expected = Array.from(
        Map.groupBy(ranges, ({ label }) => label),
        ([label, group]) => [label, plainCount(reads, group, options)],
      );
      if (expected.some(([, value]) => value > 0)) tried.add(method);
      for (const map of [memory, indexed]) {
        const found = await map.getCountsByGroup(starts, ends, labels, names, options);
        assert.deepEqual([...found], expected);
        assert.deepEqual(
          await map.getCounts(starts, ends, labels, names, options),
          [...found.keys()].sort().map((label) => found.get(label)),
        );
      }
    }
  }
  assert.equal(tried.size, 6);
});

testWith(["samtools"], "a mapped read of zero span counts as in samtools", async () => {
  using folder = scratch();
  const records = [[5, "4M"], [10, "4I"], [10, "4S"], [11, "2S2I"], [16_385, "4I"]]
    .map(([start, cigar]) => `r\t0\ta\t${start}\t9\t${cigar}\t*\t0\t0\tACGT\t*\n`);
  const sam = folder.write("a.sam", `@SQ\tSN:a\tLN:20000\n${records.join("")}`);
  const bam = folder.path("a.bam");
  await sortAlignments(sam, bam);
  await indexBam(bam);
  const ranges = [[1, 9], [10, 10], [9, 11], [11, 12], [12, 16_384], [16_385, 16_385]];
  const expected = [];
  for (const range of ranges) {
    expected.push(+await samtools("view", "-c", bam, `a:${range.join("-")}`));
  }
  assert.deepEqual(expected, [1, 2, 3, 1, 0, 1]);
  const depths = (await samtools("depth", "-a", "-r", "a:1-12", bam)).match(/\d+$/gm).map(Number);
  for (const [path, inMemory] of [[sam, true], [sam, false], [bam, false]]) {
    await using map = await BioMap.open(path, { inMemory });
    for (const [i, [start, end]] of ranges.entries()) {
      assert.equal(await map.getCounts(start, end), expected[i]);
      assert.equal((await map.getIndex(start, end, { spliced: true })).length, expected[i]);
    }
    assert.equal(await map.getCounts(10, 10, { overlap: "full" }), 2);
    assert.equal(await map.getCounts(1, 12, { method: "sum" }), 4);
    assert.deepEqual((await map.getBaseCoverage(1, 12)).coverage, depths);
    assert.equal((await map.getCompactAlignment(1, 12)).alignment[0], "    ACGT    ");
  }
});

Deno.test("thinning a deep pile of spliced reads keeps the first that fit", async () => {
  const start = Array.from({ length: 20_000 }, (_, i) => 1 + Math.floor(i / 100));
  const map = new BioMap({ start, signature: start.map((_, i) => `300M${1 + i % 90}N20M`) });
  const kept = await map.getIndex(1, 1000, { depth: 15_000, spliced: true });
  assert.deepEqual(kept, [...Array(15_000).keys()]);
});

Deno.test("reads that were given new references are found under those", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", Deno.readFileSync(testdata("aligned.sam")));
  await using map = await BioMap.open(sam);
  await using all = await map.setReference("x");
  await using some = await map.setReference("chr1", [0]);
  assert.equal(await all.getCounts(1, 400), 24);
  assert.deepEqual([await some.getCounts(1, 400, 0), await some.getCounts(1, 400, 1)], [21, 3]);
});

Deno.test("mistakes in a call are named", async () => {
  assert.throws(() => new BioMap("x.sam"), /await BioMap\.open/);
  assert.throws(() => new BioMap(new URL("file:///x.sam")), /await BioMap\.open/);
  const map = new BioMap({ start: [1], signature: ["4M"], reference: ["chr1"] });
  const bad = (promise, pattern) => refuses(promise, "invalid-argument", pattern);
  await bad(map.getCounts([1], [4], ["chr1"], { independent: true }), /references comes after/);
  await bad(map.getCountsByGroup([1, 2], [4, 5], ["a"]), /one for each range/);
  await bad(map.getCountsByGroup([1], [4], ["a"], { splice: true }), /"spliced"/);
  await bad(map.getCountsByGroup([1], [4], ["a"], "chr1", "raw"), /options/);
  await bad(map.getStart([0], { zeroBased: true }), /getStart/);
  await bad(map.getSummary({ reference: "chr1" }), /getSummary/);
  await bad(BioMap.open(testdata("aligned.sam"), { inMemory: true, index: "x" }), /no index/);
  assert.match(Deno.inspect(map), /^BioMap \{.*nSeqs: 1.*sequenceDictionary: \["chr1"\]/s);
  await refuses(map.getCountsByGroup([1], [4], ["a"], "1"), "not-found", /"chr1"/);
});
