import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { BioIndexedFile, BioRead, seqfilter, seqtrim } from "../../mod.ts";
import { collect, list, refuses, residues, scratch } from "../support/files.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const read = (name, quality) => `@${name}\n${"A".repeat(quality.length)}\n+\n${quality}\n`;
const textOf = (path) =>
  path.endsWith(".gz") ? String(gunzipSync(Deno.readFileSync(path))) : Deno.readTextFileSync(path);
const READS = read("a", "II#I") + read("b", "II");
const TRIMMED = read("a", "II") + read("b", "II");

Deno.test("each input gets an output named after it, compressed as it is", async () => {
  using folder = scratch();
  const inputs = [
    folder.write("in/r.v2.fastq", READS),
    folder.write("in/s.fq.gz", gzipSync(read("c", "#"))),
    folder.write("in/none", ""),
  ];
  const result = await seqtrim(inputs, { outputDir: folder.root });
  const outFiles = ["r.v2_trimmed.fastq", "s_trimmed.fq.gz", "none_trimmed"].map((name) =>
    folder.path(name)
  );
  assert.deepEqual(result, { outFiles, nSeqTrimmed: [1, 1, 0], nSeqUntrimmed: [1, 0, 0] });
  assert.deepEqual(outFiles.map(textOf), [TRIMMED, read("c", ""), ""]);
  const filtered = await seqfilter(inputs[0], { outputDir: folder.root, outputSuffix: ".ok" });
  assert.deepEqual(filtered, {
    outFiles: [folder.path("r.v2.ok.fastq")],
    nSeqIn: [1],
    nSeqOut: [1],
  });
});

Deno.test("all names are checked before anything is written", async () => {
  using folder = scratch();
  const [a, b] = ["a.fq", "b.fq"].map((name) => folder.write(name, READS)), outputDir = folder.root;
  const old = folder.write("b_trimmed.fq", "old");
  await refuses(seqtrim([a, b], { outputDir }), "io", /b_trimmed\.fq: it exists/);
  await refuses(
    seqtrim(a, { outputDir, outputSuffix: "", overwrite: true }),
    "invalid-argument",
    /also an input/,
  );
  await refuses(
    seqtrim([a, folder.write("sub/a.fq", READS)], { outputDir }),
    "invalid-argument",
    /the same file/,
  );
  await refuses(seqtrim(a, { outputDir: folder.path("none") }), "io", /no such folder/);
  await refuses(seqtrim(new Uint8Array(0)), "invalid-argument", /no file name/);
  await refuses(
    seqfilter(a, { outputDir, writeSingleton: true }),
    "invalid-argument",
    /Singletons need/,
  );
  await refuses(seqfilter(a, { outputDir, pairedFiles: true }), "invalid-argument", /in twos/);
  assert.deepEqual([list(folder.root), textOf(old)], [
    ["a.fq", "b.fq", "b_trimmed.fq", "sub"],
    "old",
  ]);
  await seqtrim([a, b], { outputDir, overwrite: true });
  assert.equal(textOf(old), TRIMMED);
});

Deno.test("a fault in any input names its record, and leaves no output at all", async () => {
  using folder = scratch();
  const good = folder.write("good.fq", READS), outputDir = folder.root;
  const cases = [
    [READS.slice(0, -2), {}, /"b" at .*bad\.fq:8: .*1 quality scores for 2 bases/],
    [`${READS}@c\nAC`, {}, /"c" at .*:10: .*truncated/],
    [gzipSync(READS).subarray(0, -3), {}, /truncated/],
    [read("a", "I I"), {}, /"a" at .*:4: a space in the quality/],
    [
      read("a", "II"),
      { pairedFiles: true },
      /No mate for "b" \(record 2 of .*good\.fq\): .*bad\.fq ends after 1 reads/,
    ],
    [READS + read("c", "I"), { pairedFiles: true }, /No mate for "c" \(record 3 of .*bad\.fq\)/],
    [read("a", "II"), { interleaved: true }, /No mate for "a" .*odd/],
    [">a\nAC\n", {}, /it is FASTA/],
  ];
  for (const [content, options, cause] of cases) {
    for (const job of [seqtrim, seqfilter]) {
      await refuses(
        job([good, folder.write("bad.fq", content)], { outputDir, ...options }),
        "bad-format",
        cause,
      );
    }
    assert.deepEqual(list(folder.root), ["bad.fq", "good.fq"]);
  }
});

Deno.test("mates stay in step across chunks, in two files or interleaved", async () => {
  using folder = scratch();
  const pairs = Array.from({ length: 30_000 }, (_, i) => [
    read(`p${i}/1`, (i % 3 ? "I" : "#").repeat(1 + i % 50)),
    read(`p${i}/2 longer title`, (i % 5 ? "I" : "#").repeat(150)),
  ]);
  const pick = (side, test) =>
    pairs.filter((_, i) => test(i % 3 > 0, i % 5 > 0)).map((pair) => pair[side] ?? pair.join(""))
      .join("");
  const options = {
    outputDir: folder.root,
    writeSingleton: true,
    onWarning: ({ message }) => assert.fail(message),
  };
  const inputs = [0, 1].map((side) => folder.write(`r${side + 1}.fq`, pick(side, () => true)));
  const { outFiles, ...counts } = await seqfilter(inputs, { ...options, pairedFiles: true });
  assert.deepEqual(
    outFiles,
    ["r1_filtered.fq", "r2_filtered.fq", "r1_singleton.fq", "r2_singleton.fq"].map((name) =>
      folder.path(name)
    ),
  );
  assert.deepEqual(counts, { nSeqIn: [16_000, 16_000], nSeqOut: [14_000, 14_000] });
  const expected = [
    pick(0, (a, b) => a && b),
    pick(1, (a, b) => a && b),
    pick(0, (a, b) => a && !b),
    pick(1, (a, b) => b && !a),
  ];
  assert.ok(outFiles.every((path, i) => textOf(path) === expected[i]));

  const mixed = await seqfilter(folder.write("both.fq", pick("both", () => true)), {
    ...options,
    interleaved: true,
  });
  assert.deepEqual([mixed.nSeqIn, mixed.nSeqOut], [[32_000], [28_000]]);
  assert.ok(textOf(mixed.outFiles[0]) === pick("both", (a, b) => a && b));
  assert.equal(textOf(mixed.outFiles[1]).length, expected[2].length + expected[3].length);
});

Deno.test("differing mate names and a doubtful encoding are warned of", async () => {
  using folder = scratch();
  const said = [],
    options = { outputDir: folder.root, onWarning: ({ message }) => said.push(message) };
  const [a, b] = [["x.1", "y1"], ["x.2", "y2"]].map((names, i) =>
    folder.write(`${i}.fq`, names.map((name) => read(name, "5I")).join(""))
  );
  await seqtrim([a, b], { ...options, pairedFiles: true });
  assert.deepEqual(said.splice(0), [
    `Mates have different names: "y1" (record 2 of ${a}) and "y2" (record 2 of ${b})`,
  ]);
  const { nSeqTrimmed } = await seqtrim(folder.write("64.fq", read("a", "hhhfB")), options);
  assert.deepEqual(nSeqTrimmed, [0]);
  assert.match(said.join(), /look like Phred\+64/);
});

Deno.test("streams and subsets are inputs too, and a path gets no index", async () => {
  using folder = scratch();
  const path = folder.write("r.fq", READS + read("c", "I#"));
  const trimmed = async (source) => {
    const { readable, writable } = new TransformStream();
    return (await Promise.all([collect(readable), seqtrim(source, { output: writable })]))[0];
  };
  assert.equal(await trimmed(Deno.openSync(path).readable), await trimmed(path));
  assert.deepEqual(list(folder.root), ["r.fq"]);
  await using file = await BioIndexedFile.open(path);
  await using entries = await file.getSubset(["c", "a"]);
  await using reads = await BioRead.open(entries);
  for (const source of [entries, reads]) {
    assert.equal(await trimmed(source), read("c", "I") + read("a", "II"));
  }
  assert.deepEqual((await seqtrim(reads, { outputDir: folder.root })).outFiles, [
    folder.path("r_trimmed.fq"),
  ]);
});

Deno.test("a large job gives the same bytes on one core and on all", async () => {
  using folder = scratch();
  const block = Array.from(
    { length: 1000 },
    (_, i) => read(`r${i}`, residues(150, "IIIIIIIIIIIIIIIIFFFF:#", i)),
  ).join("");
  const path = folder.write("r.fq", block.repeat(60)),
    criterion = { method: "Termini", threshold: [1, 0] };
  const expected = block.replace(/\n.(.{149}\n\+\n).(.{149})/g, "\n$1$2").repeat(60);
  for (const useParallel of [true, false]) {
    for (const name of ["out.fq", "out.fq.gz"]) {
      await seqtrim(path, {
        ...criterion,
        output: folder.path(name),
        useParallel,
        overwrite: true,
      });
      assert.ok(textOf(folder.path(name)) === expected);
    }
  }
});

Deno.test("the commands pipe, count and refuse as the library does", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  const piped = await flatdex([
    "trim",
    "-",
    "--method",
    "basepositions",
    "--threshold",
    "1,2",
    "--json",
  ], { stdin: gzipSync(READS) });
  assert.deepEqual([piped.stdout, JSON.parse(piped.stderr)], [TRIMMED, {
    outFiles: ["-"],
    nSeqTrimmed: [1],
    nSeqUntrimmed: [1],
  }]);
  folder.write("1.fq", READS);
  folder.write("2.fq", TRIMMED);
  const pair = ["filter", "1.fq", "2.fq", "--paired", "--write-singleton"];
  assert.deepEqual(JSON.parse(await flatdexOutput([...pair, "--json"], options)).nSeqOut, [1, 1]);
  assert.deepEqual(["1_singleton.fq", "2_singleton.fq"].map((name) => textOf(folder.path(name))), [
    "",
    read("a", "II"),
  ]);
  assert.match((await flatdex(pair, options)).stderr, /exists.*--overwrite/);
  assert.match(
    (await flatdex([...pair, "--overwrite"], options)).stderr,
    /^flatdex: 1\.fq: 1 kept, 1 dropped; written to 1_filtered\.fq/,
  );
  for (
    const args of [["--threshold", "x"], ["--method", "MeanQuality", "--threshold", "3,20"], [
      "-o",
      "a",
      "-o",
      "b",
    ]]
  ) {
    assert.equal((await flatdex(["trim", "1.fq", ...args], options)).code, 2);
  }
});
