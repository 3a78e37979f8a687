import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import {
  baminfo,
  bamread,
  BioMap,
  BioRead,
  indexBam,
  saminfo,
  samread,
  sortAlignments,
  summarizeReads,
} from "../../mod.ts";
import { encode, list, refuses, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";
import { FLATDEX, flatdex, flatdexOutput, outputOf, run } from "../support/run.ts";
import { ex1Folder, randomSam } from "../support/alignments.ts";

const count = async (records) => (await records.toArray()).length;

async function sortedBam(folder, name, ...random) {
  await sortAlignments(encode(randomSam(...random)), folder.path(name), { overwrite: true });
  return folder.path(name);
}

testWith(
  ["corpus", "samtools"],
  "bamread, baminfo and saminfo have the worked values",
  async () => {
    using folder = await ex1Folder();
    const bam = folder.path("ex1.bam");
    for (const path of [bam, folder.path("ex2.sam")]) {
      assert.equal(await count(bamread(path, "seq1", [100, 200])), 59);
      assert.equal(await count(bamread(path, 1, [100, 200])), 79);
      assert.equal(await count(bamread(path, "seq1", [100, 200], { full: true })), 30);
      assert.equal(await count(bamread(path, "Unmapped")), 0);
      assert.equal(await count(bamread(path, "seq2")), 1806);
      const info = await (path === bam ? baminfo : saminfo)(path, {
        numOfReads: true,
        scanDictionary: true,
      });
      assert.deepEqual([info.numReads, info.scannedDictionary, info.scannedDictionaryCount], [
        3307,
        ["seq1", "seq2"],
        [1501, 1806],
      ]);
      const { size, mtime } = Deno.statSync(path);
      assert.deepEqual([`${info.filePath}/${info.filename}`, info.fileSize, info.fileModDate], [
        path,
        size,
        mtime,
      ]);
      assert.deepEqual(info.sequenceDictionary.map(({ length }) => length), [1575, 1584]);
    }
    assert.ok(list(folder.root).includes("ex1.bam.bai"));
    assert.ok(!("numReads" in await baminfo(bam)));

    const stream = bamread(bam, "seq1", [100, 300]), records = await stream.toArray();
    assert.deepEqual([records.length, records[26].queryName, records[26].position], [
      148,
      "EAS219_FC30151:5:29:817:854",
      135,
    ]);
    const { nRefs, reference } = await stream.header();
    assert.deepEqual([nRefs, reference[1]], [2, { name: "seq2", length: 1584 }]);
    const toFile = folder.path("saved.sam");
    const lowered =
      await (await bamread(bam, "seq1", [100, 300], { zeroBased: true, tags: false, toFile }))
        .toArray();
    assert.deepEqual([lowered[26].position, "tags" in lowered[26]], [134, false]);
    assert.equal((await samread(toFile).toArray())[26].position, 135);
    await refuses(bamread(bam, 0, [1, 2], { toFile }), "io", /must be new/);
    const [first] = await bamread(bam, { zeroBased: true }).toArray();
    assert.deepEqual([
      first.referenceIndex,
      first.mateReferenceIndex,
      first.matePosition,
      first.tags.MF,
    ], [0, -1, -1, 18]);

    await refuses(count(bamread(bam, "Seq1", [1, 2])), "not-found", /Did you mean "seq1"/);
    await refuses(count(bamread(bam, 2, [1, 2])), "invalid-argument", /out of range/);
    for (const range of [[0, 5], [6, 5], [1]]) {
      assert.throws(
        () => bamread(bam, 0, range),
        /The range must be/,
      );
    }
  },
);

Deno.test("BAM gives the records of the SAM that it was made from, floats included", async () => {
  using folder = scratch();
  const bam = await sortedBam(folder, "a.bam", 1, 500, { a: 900, b: 900 }),
    sam = folder.path("a.sam");
  const line = "r\t0\ta\t1\t0\t1M\t*\t0\t0\tA\t*\tXF:f:0.1\tXB:B:f,1.2345678,-0,1e-9\n";
  await sortAlignments(encode(line), folder.path("float.bam"));
  assert.deepEqual((await bamread(folder.path("float.bam")).toArray())[0].tags, {
    XF: 0.1,
    XB: [1.2345678, -0, 1e-9],
  });
  await sortAlignments(bam, sam);
  const options = { tags: false, blockRead: [3, 400] };
  assert.deepEqual(await samread(bam, options).toArray(), await samread(sam, options).toArray());
  assert.deepEqual(await samread(bam).header(), await samread(sam).header());
  assert.deepEqual(await summarizeReads(bam), await summarizeReads(sam));
  assert.equal((await BioRead.open(bam, { inMemory: true })).nSeqs, 500);
  const unplaced = (await samread(sam).toArray()).filter(({ referenceName }) =>
    referenceName === "*"
  );
  assert.ok(unplaced.length > 5);
  assert.equal(await count(bamread(bam, "unmapped")), unplaced.length);
});

Deno.test("a truncated BAM is an error wherever it was cut", async () => {
  using folder = scratch();
  const bam = await sortedBam(folder, "a.bam", 2, 3000, { a: 90_000 }),
    bytes = Deno.readFileSync(bam);
  const { indexFile } = await indexBam(bam), firstBlock = bytes[16] + 256 * bytes[17] + 1;
  for (const length of [0, 10, 100, firstBlock, bytes.length >> 1, bytes.length - 40]) {
    const cut = folder.write("cut.bam", bytes.subarray(0, length));
    await refuses(count(bamread(cut)), "bad-format", /truncated|empty/);
    await refuses(indexBam(cut), "bad-format", /truncated|not compressed/);
    assert.deepEqual(list(folder.root).filter((name) => name.includes("cut")), ["cut.bam"]);
    Deno.copyFileSync(indexFile, `${cut}.bai`);
    await refuses(count(bamread(cut, "a", [1, 2])), "bad-format", /truncated|empty/);
    Deno.removeSync(`${cut}.bai`);
  }
  const warnings = [], open = folder.write("open.bam", bytes.subarray(0, -28));
  assert.equal(await count(bamread(open, { onWarning: ({ code }) => warnings.push(code) })), 3000);
  assert.deepEqual(warnings, ["no-end-block"]);
});

Deno.test("the index of another BAM, or a damaged one, is never trusted", async () => {
  using folder = scratch();
  const bam = await sortedBam(folder, "a.bam", 3, 2000, { a: 90_000 }),
    index = Deno.readFileSync((await indexBam(bam)).indexFile);
  for (const damaged of [index.subarray(0, 0), index.subarray(0, 60), encode("not an index")]) {
    folder.write("a.bam.bai", damaged);
    await refuses(count(bamread(bam, "a", [1, 2])), "damaged-index", /a\.bam\.bai/);
  }
  for (
    const other of [[3, 2001, { a: 90_000 }], [3, 1000, { a: 90_000 }], [4, 4000, { a: 90_000 }], [
      3,
      9,
      { a: 9, b: 9 },
    ]]
  ) {
    await sortedBam(folder, "a.bam", ...other);
    folder.write("a.bam.bai", index);
    await refuses(count(bamread(bam, "a", [1, 2])), "stale-index", /flatdex index/);
  }
  await indexBam(bam, { csi: true });
  Deno.utimeSync(`${bam}.bai`, 1, 1);
  assert.ok(await count(bamread(bam, "a")) > 0, "the newer index is used");
});

testWith(
  ["samtools"],
  "an edit that keeps a BAM file's size and ends makes its index stale",
  async () => {
    using folder = scratch();
    const bam = folder.path("a.bam");
    const write = (middle) => {
      const lines = [1, middle, 90_000].map((start) => `r\t0\ta\t${start}\t0\t5M\t*\t0\t0\t*\t*\n`);
      return outputOf("samtools", ["view", "-u", "--no-PG", "-o", bam], {
        stdin: `@SQ\tSN:a\tLN:99999\n${lines.join("")}`,
      });
    };
    await write(20_000);
    await outputOf("samtools", ["index", bam]);
    assert.equal(await count(bamread(bam, "a", [20_000, 20_001])), 1);
    await write(50_000);
    await refuses(count(bamread(bam, "a", [50_000, 50_001])), "stale-index", /every record/);
  },
);

Deno.test("piped SAM without a header never gives BAM with a short reference", async () => {
  using folder = scratch();
  const text = Array.from({ length: 20_000 }, (_, i) => `r\t0\ta\t${i + 1}\t0\t5M\t*\t0\t0\t*\t*\n`)
    .join("");
  const script = `cat ${folder.write("a.sam", text)} | "$@" view - -o ${folder.path("a.bam")}`;
  const { code, stderr } = await run("sh", ["-c", script, "sh", Deno.execPath(), ...FLATDEX]);
  assert.deepEqual([code, list(folder.root)], [1, ["a.sam"]]);
  assert.match(stderr, /no @SQ line declares "a"/);
});

Deno.test("commands name what they cannot do, and leave no output", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", randomSam(5, 200, { chr1: 900 })),
    bam = folder.path("a.bam"),
    out = folder.path("out");
  await flatdexOutput(["view", sam, "-o", bam]);
  const cases = [
    [["index", bam], 1, /not sorted by position: record \d+ \("r\d+"\)/],
    [["coverage", bam, "-o", out], 1, /flatdex sort/],
    [["view", sam, "1:1-5"], 3, /Did you mean "chr1"/],
    [["coverage", sam, "chr1:9-5"], 3, /end comes before/],
    [["align", sam, "chr9"], 3, /chr9/],
    [["view", folder.write("a.fq", "@r\nA\n+\nI\n"), "-o", out], 1, /it is FASTQ/],
    [
      ["sort", folder.write("b.sam", "r\t0\ta\t1\t0\t2M\t*\t0\t0\tA\t*\n"), "-o", out],
      1,
      /b\.sam:1: CIGAR covers 2/,
    ],
    [["view", sam, "-F", "DUPE"], 2, /DUP/],
    [["sort", sam, "-o", sam], 2, /also an input/],
  ];
  await Promise.all(cases.map(async ([args, status, pattern]) => {
    const { code, stdout, stderr } = await flatdex(args);
    assert.deepEqual([code, stdout], [status, ""], stderr);
    assert.match(stderr, pattern);
  }));
  assert.deepEqual(list(folder.root), ["a.bam", "a.fq", "a.sam", "a.sam.idx", "b.sam"]);
});

Deno.test("SAM without a header, with CRLF, or compressed gives the clean file's regions", async () => {
  using folder = scratch();
  const text = randomSam(6, 300, { a: 900, b: 900 }), regions = ["b:100-400", "a", "*"];
  const clean = folder.write("clean.sam", text),
    expected = await flatdexOutput(["view", clean, ...regions]);
  const bare = folder.write("bare.sam", text.replace(/^@.*\n/gm, ""));
  await flatdexOutput(["bgzip", clean]);
  const windows = folder.write(
    "windows.bam",
    `\ufeff${text.trimEnd().replaceAll("\n", "\r\n\r\n")}`,
  );
  const gzip = folder.write("plain.sam.gz", gzipSync(text));
  for (const path of [bare, windows, `${clean}.gz`, gzip]) {
    assert.equal(await flatdexOutput(["view", path, ...regions]), expected, path);
  }
  await flatdexOutput(["view", bare, "-o", folder.path("bare.bam")]);
  assert.equal(
    await flatdexOutput(["view", folder.path("bare.bam")]),
    await flatdexOutput(["view", clean]),
  );
  folder.write("clean.sam", text.replace(/\tb\t/g, "\ta\t"));
  assert.equal(await flatdexOutput(["view", "-c", clean, "b"]), "0\n", "a stale index is rebuilt");
});

testWith(
  ["nginx"],
  "a remote BioMap opens and answers without the file being read through",
  async () => {
    using folder = scratch();
    const lines = Array.from(
      { length: 60_000 },
      (_, i) =>
        `${Math.sin(i)}${Math.cos(i)}${Math.tan(i)}\t0\ta\t${40 * i + 1}\t9\t50M\t*\t0\t0\t*\t*\n`,
    );
    const sam = folder.write("a.sam", `@SQ\tSN:a\tLN:2500000\n${lines.join("")}`);
    await sortAlignments(sam, folder.path("a.bam"));
    await using server = await serve(folder.root);
    await refuses(BioMap.open(`${server.url}/a.bam`), "not-a-store", /no \.bai or \.csi/);
    for (const name of ["a.bam", "a.sam"]) {
      await flatdexOutput(["index", folder.path(name)]);
      const before = (await server.traffic()).bytes;
      await using map = await BioMap.open(`${server.url}/${name}`);
      assert.deepEqual([map.nSeqs, await map.getIndex(2_000_001, 2_000_041)], [60_000, [
        49_999,
        50_000,
        50_001,
      ]]);
      assert.deepEqual(await map.getStart(50_000), [2_000_001]);
      const bytes = (await server.traffic()).bytes - before;
      assert.ok(
        bytes > 0 && bytes < Deno.statSync(folder.path(name)).size / 4,
        `${name}: ${bytes} bytes`,
      );
    }
  },
);

testWith(
  ["corpus", "samtools", "xmllint"],
  "align, binned coverage and the plot show ex1",
  async () => {
    using folder = await ex1Folder();
    const bam = folder.path("ex1.bam"), svg = folder.path("depth.svg");
    assert.equal(
      await flatdexOutput(["align", bam, "seq1:1-12"]),
      "CACTAGTGGCTC\n  CTAGTGGCTC\n    AGTGGCTC\n     GTGGCTC\n        GCTC\n",
    );
    assert.equal(
      await flatdexOutput(["coverage", bam, "seq1:11-35", "--bin-width", "10"]),
      "seq1\t9\t9\nseq1\t19\t13\nseq1\t29\t15\n",
    );
    assert.equal(
      await flatdexOutput(["coverage", bam, "seq1:1501-1600", "--bin-width", "50"]),
      "seq1\t1501\t48\nseq1\t1551\t21\n",
    );
    const odd = folder.write(
      "<&>.sam",
      Deno.readTextFileSync(folder.path("ex2.sam")).replaceAll("seq2", "<b>&"),
    );
    await flatdexOutput(["coverage", odd, "--plot", svg]);
    const text = await outputOf("xmllint", ["--xpath", "string(/*)", svg]);
    for (
      const part of [
        "<&>.sam",
        "seq1:1-1,575: mean depth 33.1",
        "Position on <b>& (bp)",
        "Depth (reads)",
      ]
    ) {
      assert.ok(text.includes(part), part);
    }
  },
);

Deno.test("info and verify describe a BAM file's index, and build none", async () => {
  using folder = scratch();
  const bam = await sortedBam(folder, "a.bam", 1, 300, { a: 900 });
  const state = async () => {
    const { format, entries, status } = JSON.parse(await flatdexOutput(["info", "--json", bam]));
    return [format, entries, status, (await flatdex(["verify", bam])).code];
  };
  assert.deepEqual([await state(), list(folder.root)], [["bam", 300, "none", 1], ["a.bam"]]);
  await indexBam(bam);
  assert.deepEqual(await state(), ["bam", 300, "current", 0]);
  await sortedBam(folder, "a.bam", 2, 400, { a: 900 });
  assert.deepEqual(await state(), ["bam", 400, "stale", 1]);
});
