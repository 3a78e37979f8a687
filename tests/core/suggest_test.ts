import assert from "node:assert/strict";
import * as fc from "fast-check";
import { suggestion } from "../../lib/core/suggest.ts";
import { seeded } from "../support/files.ts";

const meant = (word, names) => /^\. Did you mean "(.*)"\?$/.exec(suggestion(word, names))?.[1];
const COMMANDS = ["index", "info", "get", "view", "verify", "coverage", "convert"];

Deno.test("slips, other cases and beginnings find the name that was meant", () => {
  const cases = { veiw: "view", indx: "index", gett: "get", GET: "get", cov: "coverage" };
  for (const [word, name] of Object.entries(cases)) assert.equal(meant(word, COMMANDS), name);
  assert.equal(meant("key_column", ["keyColumns", "keyColumn"]), "keyColumn");
  assert.equal(meant("Chr1", ["1", "chr1"]), "chr1");
});

Deno.test("chromosomes are matched across naming conventions", () => {
  assert.equal(meant("1", ["chr10", "chr11", "chr1"]), "chr1");
  assert.equal(meant("chrX", ["1", "X", "Y"]), "X");
  assert.equal(meant("MT", ["chr1", "chrM"]), "chrM");
  assert.equal(meant("chrM", ["1", "MT"]), "MT");
  assert.equal(meant("NC_000913", ["NC_000964.3", "NC_000913.3"]), "NC_000913.3");
});

Deno.test("nothing is suggested when nothing is close", () => {
  for (const word of ["", "x", "assemble", "x".repeat(1e5)]) {
    assert.equal(suggestion(word, COMMANDS), "");
  }
  assert.equal(suggestion("chr23", ["chr2", "chr3", "chr22"]), "");
  assert.equal(suggestion("view", []), "");
});

function plainDistance(a, b) {
  const d = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) {
    d[0][j] = j;
    for (let i = 1; i <= a.length; i++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      d[i][j] = Math.min(
        d[i - 1][j] + 1,
        d[i][j - 1] + 1,
        d[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swap ? d[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return d[a.length][b.length];
}

Deno.test("the suggestion is the first of the nearest names, by a plain edit distance", async () => {
  const word = fc.stringMatching(/^[ab]{6,9}$/);
  await fc.assert(
    fc.property(word, fc.array(word), (typed, all) => {
      const names = all.filter((name) => name !== typed);
      const nearest = [1, 2]
        .flatMap((slips) => names.filter((name) => plainDistance(typed, name) === slips));
      assert.equal(meant(typed, names), nearest[0] ?? names.find((name) => name.startsWith(typed)));
    }),
    seeded(1000),
  );
});

Deno.test("a slip in the chr of a name leads to that chromosome and no other", () => {
  const names = ["chr1", "chr2", "chr12", "chrX", "chrM"];
  const cases = { chrr1: "chr1", crh2: "chr2", ch12: "chr12", cjrX: "chrX", "chr 2": "chr2" };
  for (const [word, name] of Object.entries(cases)) assert.equal(meant(word, names), name);
  assert.equal(meant("Chromosome_2", ["1", "2"]), "2");
  assert.equal(meant("car1", ["chr1", "car2"]), "car2");
  for (const word of ["chr3", "crh3", "seq1"]) assert.equal(meant(word, names), undefined);
});
