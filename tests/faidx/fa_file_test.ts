import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { bgzip, FaFile, FaFileList } from "../../mod.ts";
import { corpus } from "../support/corpus.ts";
import {
  decode,
  encode,
  list,
  patch,
  refuses,
  residues,
  scratch,
  seeded,
  wrap,
} from "../support/files.ts";
import { testWith } from "../support/needs.ts";

const FASTA = ">a x\nACGTu\nacgtn\nRY\n>b\nKMBVDHSW*-\n";
const sequences = (found) => found.map(({ sequence }) => sequence);

testWith(["corpus"], "ex1.fa has the worked values", async () => {
  using folder = scratch();
  const fa = await new FaFile(corpus("examples/ex1.fa"), { index: folder.path("fai") }).indexFa();
  assert.equal(
    Deno.readTextFileSync(fa.index),
    "seq1\t1575\t6\t60\t61\nseq2\t1584\t1614\t60\t61\n",
  );
  const regions = ["seq1:1-12", { name: "seq1", start: 1, end: 12, strand: "-" }, "seq2:1575-1584"];
  assert.deepEqual(sequences(await fa.getSeq(regions)), [
    "CACTAGTGGCTC",
    "GAGCCACTAGTG",
    "TACAGTAACT",
  ]);
});

Deno.test("a FaFile opens, closes, describes itself and answers either way", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA), fa = new FaFile(path);
  await refuses(fa.countFa(), "not-a-store", /no index at .*x\.fa\.fai/);
  await fa.indexFa();
  assert.deepEqual([fa.path, fa.index, await fa.gzindex()], [path, `${path}.fai`, null]);
  for (const isOpen of [false, true, false, true]) {
    await (isOpen ? fa.open() : fa.close());
    assert.equal(await fa.countFa(), 2);
    assert.deepEqual(await fa.seqinfo(), [{ name: "a", length: 12 }, { name: "b", length: 10 }]);
    assert.deepEqual((await fa.scanFaIndex())[1], { name: "b", start: 1, end: 10 });
    assert.equal(fa.isOpen, isOpen);
    assert.match(fa.show(), new RegExp(`x\\.fa\\.fai[^]*isOpen: ${isOpen}`));
  }
  const pending = Promise.all(["a:1-3", "b:1-2", "a:11-"].map((region) => fa.scanFa(region)));
  await fa.close();
  assert.deepEqual(sequences((await pending).flat()), ["ACG", "KM", "RY"]);
});

Deno.test("scanFa ignores strand, getSeq follows it, and bad ranges are errors", async () => {
  using folder = scratch();
  const fa = await new FaFile(folder.write("x.fa", FASTA)).indexFa();
  assert.deepEqual(await fa.scanFa(), [{ name: "a", sequence: "ACGTUACGTNRY" }, {
    name: "b",
    sequence: "KMBVDHSW*-",
  }]);
  assert.deepEqual(await fa.scanFa([]), []);
  const minus = ["a", "b"].map((name) => ({ name, strand: "-" }));
  assert.deepEqual(await fa.scanFa(minus, { as: "aa" }), await fa.scanFa());
  assert.deepEqual(sequences(await fa.getSeq(minus)), ["RYNACGTUACGT", "-*WSDHBVKM"]);
  assert.deepEqual(sequences(await fa.scanFa(["a:4-3", "a:3-9", "a:13-12"], { as: "RNA" })), [
    "",
    "GUUACGU",
    "",
  ]);
  for (const region of ["a:0-3", "a:5-3", "a:10-13", { name: "a", start: 1.5 }]) {
    await refuses(fa.scanFa(["a", region]), "invalid-argument", /region "a:/);
  }
  await refuses(fa.getSeq({ name: "c" }), "not-found", /"c"/);
  await refuses(fa.getSeq({ name: "a", strand: "minus" }), "invalid-argument");
  await refuses(fa.writeFasta(["a", "c:1-2"], assert.fail), "not-found", /"c:1-2"/);
});

Deno.test("slices equal those of a string, at any line width, length and strand", async () => {
  using folder = scratch();
  const layout = fc.tuple(
    fc.oneof(fc.integer({ min: 1, max: 70 }), fc.constant(300_000)),
    fc.constantFrom("\n", "\r\n", " \n"),
  );
  const ranges = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(40), fc.nat(200_000)), fc.constantFrom("+", "-")),
  );
  const whole = residues(200_000, "ACGTacgtN-"),
    pairs = { A: "T", C: "G", G: "C", T: "A", a: "t", c: "g", g: "c", t: "a" };
  const property = fc.property(
    layout,
    ranges,
    fc.integer({ min: 1, max: 99 }),
    async ([width, eol], ranges, lineWidth) => {
      const fa = await new FaFile(
        folder.write("x.fa", `\ufeff;note\n>s\n${wrap(whole, width, eol)}\n`),
      ).indexFa();
      const regions = ranges.map(([seed, more, strand]) => {
        const start = 1 + seed % whole.length;
        return { name: "s", start, end: Math.min(whole.length, start + more), strand };
      });
      const expected = regions.map(({ start, end, strand }) => {
        const part = whole.slice(start - 1, end);
        return strand === "+"
          ? part
          : [...part].reverse().map((base) => pairs[base] ?? base).join("");
      });
      assert.ok(sequences(await fa.getSeq(regions)).join() === expected.join().toUpperCase());
      let text = "";
      await fa.writeFasta(regions, (bytes) => text += decode(bytes), {
        lineWidth,
        strandMarks: ["", ""],
      });
      assert.ok(
        text ===
          regions.map(({ start, end }, i) => `>s:${start}-${end}\n${wrap(expected[i], lineWidth)}`)
            .join(""),
      );
    },
  );
  await fc.assert(property, seeded(40));
});

Deno.test("a chromosome on one line is sliced across batches", async () => {
  using folder = scratch();
  const whole = residues(1_000_003).repeat(20);
  const fa = await new FaFile(folder.write("x.fa", `>s\r\n${whole}\r\n>t\nAC`)).indexFa();
  assert.equal(
    Deno.readTextFileSync(fa.index),
    "s\t20000060\t4\t20000060\t20000062\nt\t2\t20000069\t2\t3\n",
  );
  assert.ok(sequences(await fa.scanFa(["s:2-", "t"])).join() === `${whole.slice(1)},AC`);
  patch(fa.path, 9_000_000, " ");
  await refuses(fa.indexFa(), "bad-format", /:2: white space/);
});

Deno.test("what a .fai cannot describe is refused with its line, and leaves no index", async () => {
  using folder = scratch();
  const cases = [
    [">a\nACGT\nAC\nACGT\n", /:3: this line has 2 residues and the first has 4/],
    [">a\nAC\nACGT\n", /:3: this line has 4 residues, and the first has only 2/],
    [">a\nAC\n\nAC\n", /:3: a blank line inside/],
    [">a\n;note\nAC\n", /:2: a comment inside/],
    [">a\nAC\nAC\r\nAC\n", /:3: this line ends otherwise/],
    [">a\nAC GT\n", /:2: white space/],
    [">a\rAC\r>b", /:1: .*carriage return/],
    [">\nAC\n", /:1: .*no name/],
    ["@a\nACGT\nAC\n+\nIII\nIII\n", /:5: .*wrapped otherwise/],
    ["@a\nAC\n+\nII\n@b\nAC\n+\nIII\n", /:8: .*more qualities/],
    ["@a\nAC\n+\nII\n@b\nAC\n+\n", /truncated/],
    ["LOCUS       A 4 bp DNA\nORIGIN\n        1 acgt\n//\n", /it is GenBank/],
    ["", /no FASTA sequence/],
  ];
  for (const [content, cause] of cases) {
    await refuses(new FaFile(folder.write("x.fa", content)).indexFa(), "bad-format", cause);
  }
  assert.deepEqual(list(folder.root), ["x.fa"]);
});

Deno.test("repeated names and empty records are left out with a warning, as samtools leaves them", async () => {
  using folder = scratch();
  const codes = [], onWarning = ({ code }) => codes.push(code);
  const fa = await new FaFile(folder.write("x.fa", ">e\n>a\nAC\n>a\nGG\n>f\n"), { onWarning })
    .indexFa();
  assert.deepEqual(codes, ["empty-record", "duplicate-name", "empty-record"]);
  assert.deepEqual(await fa.scanFa(), [{ name: "a", sequence: "AC" }]);
});

Deno.test("a stale or damaged index gives a message, never other residues", async () => {
  using folder = scratch();
  const original = ">a\nACGT\nAC\n>b\nGGGG\nTT\n>c\nAA\n",
    fa = new FaFile(folder.write("x.fa", original));
  const fai = Deno.readTextFileSync((await fa.indexFa()).index);
  const edits = [
    [`${original}>d\nA\n`, "a"],
    [`${original}A\n`, "a"],
    [original.slice(0, -3), "a"],
    [original.replace(">a", ">a long"), "a"],
    [original.replace(">a", ">z"), "a"],
    [original.replace(">a", ">z"), "z"],
    [original.replace("ACGT\nAC", "ACG\nTAC"), "a:3-6"],
    [original.replace("AC\n>b\nGGGG\nTT", "ACG\n>b\nGGGG\nT"), "a"],
  ];
  for (const [content, region] of edits) {
    folder.write("x.fa", content);
    await refuses(fa.scanFa(region), "stale-index", /x\.fa: it is stale.*flatdex faidx/);
  }
  folder.write("x.fa", original);
  for (
    const broken of [
      "",
      fai.slice(0, -2),
      fai.replace("\t4\t5", "\t0\t5"),
      "<html>\n",
      fai.replace(/c\t.*\n/, ""),
    ]
  ) {
    folder.write("x.fa.fai", broken);
    await assert.rejects(fa.countFa(), /damaged|stale/);
  }
  await using open = await (await fa.indexFa()).open();
  folder.write("x.fa", `${original}A`);
  await refuses(open.scanFa("a"), "stale-index", /changed since it was opened/);
});

Deno.test("truncated or corrupt BGZF is an error that says so", async () => {
  using folder = scratch();
  const fa = new FaFile(folder.path("x.fa.gz"));
  await bgzip(encode(`>a\n${wrap(residues(300_000))}`), fa.path);
  assert.equal(await (await fa.indexFa()).gzindex(), `${fa.path}.gzi`);
  const packed = Deno.readFileSync(fa.path);
  const cases = [
    [packed.subarray(0, 50_000), /truncated/],
    [packed.subarray(0, -40), /truncated/],
    [packed.with(30_000, packed[30_000] ^ 1), /corrupt/],
  ];
  for (const [bytes, cause] of cases) {
    folder.write("x.fa.gz", bytes);
    await refuses(fa.scanFa("a"), "bad-format", cause);
    await refuses(fa.indexFa(), "bad-format", cause);
  }
  const codes = [];
  await new FaFile(folder.write("x.fa.gz", packed.subarray(0, -28)), {
    onWarning: ({ code }) => codes.push(code),
  }).countFa();
  assert.deepEqual(codes, ["no-end-block"]);
  await bgzip(fa.path, fa.path, { level: 0 });
  await assert.rejects(fa.scanFa("a:100000-100010"), /stale/);
  Deno.truncateSync(`${fa.path}.gzi`, 20);
  await refuses(fa.countFa(), "damaged-index", /\.gzi/);
});

Deno.test("a FaFileList gives one result for each file", async () => {
  using folder = scratch();
  const paths = [folder.write("x.fa", FASTA), folder.write("y.fa", ">a\nTTG\n")];
  await using files = new FaFileList([paths[0], new FaFile(paths[1])]);
  await files.files[0].indexFa();
  await refuses(files.open(), "not-a-store", /y\.fa/);
  assert.deepEqual(files.isOpen, [false, false]);
  await (await files.indexFa()).open();
  assert.deepEqual([files.length, files.path, files.isOpen, await files.gzindex()], [2, paths, [
    true,
    true,
  ], [null, null]]);
  assert.deepEqual([files.index[1], await files.countFa(), (await files.seqinfo())[1]], [
    `${paths[1]}.fai`,
    [2, 1],
    [{ name: "a", length: 3 }],
  ]);
  assert.deepEqual((await files.scanFaIndex()).map((ranges) => ranges.length), [2, 1]);
  assert.deepEqual((await files.scanFaIndex({ as: "joined" })).map(({ end }) => end), [12, 10, 3]);
  assert.deepEqual((await files.getSeq([["a:1-2"], [{ name: "a", strand: "-" }]])).map(sequences), [
    ["AC"],
    ["CAA"],
  ]);
  assert.deepEqual((await files.scanFa([[], "a"], { as: "RNA" })).map(sequences), [[], ["UUG"]]);
  await refuses(files.getSeq([["a"]]), "invalid-argument", /needs 2 sets/);
  assert.match(files.show(), /length 2\n.*x\.fa\n.*y\.fa/);
});

Deno.test("thousands of queries at once, long names and mixed encodings all work", async () => {
  using folder = scratch();
  const long = "n".repeat(9000),
    bytes = new Uint8Array([...encode(">caf"), 0xe9, ...encode(`\nAC\n>α\nGG\n>${long}\nTT\n`)]);
  await using fa = await (await new FaFile(folder.write("x.fa", bytes)).indexFa()).open();
  const names = Array.from({ length: 3000 }, (_, i) => ["café", "α", long][i % 3]);
  const found = await Promise.all(names.map((name) => fa.getSeq({ name })));
  assert.deepEqual(sequences(found.flat()), names.map((_, i) => ["AC", "GG", "TT"][i % 3]));
});

Deno.test("a script's slips are errors that name them, and a URL serves as a path", async () => {
  using folder = scratch();
  const url = pathToFileURL(folder.write("a b.fa", FASTA)), index = pathToFileURL(folder.path("i"));
  await using fa = await (await new FaFile(url, { index }).indexFa()).open();
  const a = { name: "a", start: 1, end: 3 };
  const slips = [
    [() => fa.getSeq({ name: "a", start: 2, stop: 3 }), /no field "stop"/],
    [() => fa.scanFa([{ name: "a", from: 2, to: 3 }]), /no field "from"/],
    [() => fa.getSeq({ name: "a", length: 3 }), /no field "length"/],
    [() => fa.getSeq({ chrom: "a", start: 1, end: 3 }), /no field "chrom"/],
    [() => fa.getSeq({ ...a, stand: "-" }), /no field "stand"/],
    [() => fa.writeFasta({ ...a, reverse: true }, () => {}), /no field "reverse"/],
    [() => fa.getSeq({ ...a, strand: -1 }), /strand must be/],
    [() => fa.getSeq("a", 2, 3), /too many arguments/],
    [() => fa.getSeq("a", { as: "RNA" }), /Unknown option "as"/],
    [() => fa.getSeq(null), /A region must be/],
    [() => fa.seqinfo({ names: ["a"] }), /Unknown option "names"/],
    [() => fa.open({ index: "x" }), /Unknown option "index"/],
    [() => new FaFileList([fa]).getSeq(["a"], { as: "RNA" }), /Unknown option "as"/],
    [() => new FaFileList([fa]).scanFa([{ name: "a", stop: 3 }]), /no field "stop"/],
  ];
  for (const [call, message] of slips) await refuses(call(), "invalid-argument", message);
  const rows = [{ ...a, strand: "." }, { ...a, gene: "g" }, (await fa.seqinfo())[1]];
  assert.deepEqual(sequences(await fa.getSeq(rows)), ["ACG", "ACG", "KMBVDHSW*-"]);
  assert.match(Deno.inspect(fa), /^FaFile \{.*a b\.fa.*records: 2/s);
  assert.match(Deno.inspect(new FaFileList([url])), /^FaFileList \{.*a b\.fa/s);
});

Deno.test("one region at a time gives what many at once do, and notices a changed file", async () => {
  using folder = scratch();
  const text = Array.from(
    { length: 50 },
    (_, i) => `>s${i} ${"x".repeat(10 * i)}\n${wrap(residues(40 * i * i + 1, "ACGTacgtn", i))}`,
  ).join("");
  const path = folder.write("x.fa", text);
  await using fa = await (await new FaFile(path).indexFa()).open();
  const regions = (await fa.seqinfo()).flatMap(({ name, length }) => [
    { name },
    { name, start: 1 + (length >> 1), strand: "-" },
    { name, start: 1, end: 0 },
  ]);
  const expected = await new FaFile(path).getSeq(regions);
  for (const [i, region] of regions.entries()) {
    assert.deepEqual(await fa.getSeq(region), [expected[i]]);
  }
  Deno.writeTextFileSync(path, text.replace(">s1 ", ">t1 "));
  Deno.utimeSync(path, 1, 1);
  await refuses(fa.getSeq("s2"), "stale-index", /changed since/);
  await refuses((await fa.open()).getSeq("s1:1-5"), "stale-index", /not where the index says/);
});
