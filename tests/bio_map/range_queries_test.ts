import assert from "node:assert/strict";
import { BioMap, indexBam, sortAlignments } from "../../mod.ts";
import { patch, refuses, scratch } from "../support/files.ts";
import { Random } from "../support/random.ts";
import { randomPosition, randomSam } from "../support/alignments.ts";

const LENGTHS = { a: 70_000, b: 300 };

/** Each read as the list of positions that it covers. */
function plainReads({ reference, start, signature, flag }, name, spliced) {
  return start.flatMap((position, index) => {
    if (reference[index] !== name || flag[index] & 4 || signature[index] === "*") return [];
    const covered = [];
    for (const [, length, kind] of signature[index].matchAll(/(\d+)([MDN=X])/g)) {
      for (let i = 0; i < +length; i++, position++) {
        if (kind !== "N" || !spliced) covered.push(position);
      }
    }
    return [{ index, covered }];
  });
}

function depthsOf(reads) {
  const depths = new Int32Array(90_000);
  for (const { covered } of reads) for (const position of covered) depths[position]++;
  return depths;
}

async function compare(map, random) {
  const all = await map.get();
  let found = 0;
  for (let run = 0; run < 25; run++) {
    const name = random.choice(["a", "a", "b"]),
      spliced = run % 2 === 0,
      reads = plainReads(all, name, spliced);
    const starts = Array.from(
      { length: 1 + random.below(4) },
      () => randomPosition(random, LENGTHS[name]),
    );
    const ends = starts.map((start) => start + random.choice([0, 20, 200, 3000]));
    const wanted = new Set(
      starts.flatMap((start, i) =>
        Array.from({ length: ends[i] - start + 1 }, (_, n) => start + n)
      ),
    );
    const overlap = random.choice([1, 1, 15, "full", "start"]), options = { overlap, spliced };
    const chosen = reads.filter(({ covered }) => {
      const inside = covered.filter((position) => wanted.has(position)).length;
      return overlap === "start"
        ? wanted.has(covered[0])
        : inside >= (overlap === "full" ? covered.length : overlap);
    });
    found += chosen.length;
    assert.deepEqual(
      await map.getIndex(starts, ends, name, options),
      chosen.map(({ index }) => index),
    );
    assert.equal(await map.getCounts(starts, ends, name, options), chosen.length);
    const selected = depthsOf(chosen),
      sum = [...wanted].reduce((sum, position) => sum + selected[position], 0);
    assert.equal(await map.getCounts(starts, ends, name, { ...options, method: "sum" }), sum);

    const depth = 1 + random.below(4), kept = new Int32Array(90_000);
    const thinned = chosen.toSorted((a, b) => a.covered[0] - b.covered[0]).filter(({ covered }) =>
      covered.every((position) => kept[position] < depth) &&
      covered.every((position) => ++kept[position])
    );
    assert.deepEqual(
      await map.getIndex(starts, ends, name, { ...options, depth }),
      thinned.map(({ index }) => index).sort((a, b) => a - b),
    );

    const depths = depthsOf(reads), binWidth = random.choice([1, 7, 500]);
    const { coverage, binStarts } = await map.getBaseCoverage(starts, ends, name, {
      spliced,
      binWidth,
      binType: "mean",
    });
    assert.ok(
      binStarts[0] <= Math.min(...starts) && binStarts.at(-1) + binWidth > Math.max(...ends),
    );
    const means = binStarts.map((start) => {
      let sum = 0, count = 0;
      for (let position = start; position < start + binWidth; position++) {
        if (wanted.has(position)) [sum, count] = [sum + depths[position], count + 1];
      }
      return sum / count;
    });
    assert.deepEqual(coverage, means);
  }
  assert.ok(found > 100);
}

Deno.test("range queries agree with their plain definitions in every kind of object", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", randomSam(7, 2500, LENGTHS, 900)), random = new Random(8);
  for (const name of ["bai.bam", "csi.bam"]) await sortAlignments(sam, folder.path(name));
  await indexBam(folder.path("csi.bam"), { csi: true });
  Deno.removeSync(folder.path("csi.bam.ranks"));
  for (
    const [name, inMemory] of [["a.sam", true], ["a.sam", false], ["bai.bam", false], [
      "csi.bam",
      false,
    ]]
  ) {
    await using map = await BioMap.open(folder.path(name), { inMemory });
    await compare(map, random);
    await using subset = await map.getSubset(
      Array.from({ length: 1500 }, () => random.below(map.nSeqs)),
    );
    if (name !== "csi.bam") await compare(subset, random);
    const queries = [1, 16_000, 33_000].map((start) => () =>
      map.getAlignment(start, start + 500, "a")
    );
    const oneByOne = [];
    for (const query of queries) oneByOne.push(await query());
    assert.deepEqual(await Promise.all(queries.map((query) => query())), oneByOne);
  }
});

Deno.test("damaged or foreign ranks never give wrong indices", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam"), sam = folder.write("a.sam", randomSam(9, 2000, LENGTHS));
  await sortAlignments(sam, bam);
  const indices = async () => {
    await using map = await BioMap.open(bam);
    return await map.getIndex(1, 300, "b");
  };
  const expected = await indices(), ranks = Deno.readFileSync(`${bam}.ranks`);
  await sortAlignments(folder.write("b.sam", randomSam(9, 900, LENGTHS)), folder.path("b.bam"));
  await indexBam(folder.path("b.bam"));
  for (const wrong of [Deno.readFileSync(folder.path("b.bam.ranks")), ranks.subarray(0, -3), ""]) {
    folder.write("a.bam.ranks", wrong);
    assert.deepEqual(await indices(), expected);
    assert.deepEqual(Deno.readFileSync(`${bam}.ranks`), ranks);
  }
  patch(`${bam}.ranks`, 28, "x".repeat(40));
  await refuses(indices(), "damaged-index", /ranks/);
});

Deno.test("a spliced read over two ranges counts once, however far apart they are", async () => {
  using folder = scratch();
  const bam = folder.path("a.bam");
  for (const intron of [50, 40_000]) {
    const read = `r\t0\ta\t101\t9\t10M${intron}N10M\t*\t0\t0\t*\t*\n`;
    const sam = folder.write(`${intron}.sam`, `@SQ\tSN:a\tLN:50000\n${read}`);
    await sortAlignments(sam, bam, { overwrite: true });
    await indexBam(bam);
    const starts = [101, 111 + intron], ends = [110, 120 + intron];
    for (const [path, inMemory] of [[sam, true], [sam, false], [bam, false]]) {
      await using map = await BioMap.open(path, { inMemory });
      for (const spliced of [true, false]) {
        assert.equal(await map.getCounts(starts, ends, { spliced }), 1);
        assert.deepEqual(await map.getCounts(starts, ends, ["g", "g"], { spliced }), [1]);
        assert.deepEqual(await map.getCounts(starts, ends, { spliced, independent: true }), [1, 1]);
        assert.deepEqual(await map.getIndex(starts, ends, { spliced }), [0]);
        assert.equal(await map.getCounts(starts, ends, { spliced, method: "sum" }), 20);
      }
    }
  }
});
