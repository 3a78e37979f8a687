import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { checkOutputs } from "../../lib/core/output_paths.ts";
import { bgzip, fastawrite, gunzip, openOutput } from "../../mod.ts";
import { decode, encode, list, refuses, residues, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { FLATDEX, flatdex, flatdexOutput, outputOf, run } from "../support/run.ts";

Deno.test("openOutput shows a file only when it is finished, compressed as its name says", async () => {
  using folder = scratch();
  for (const name of ["a.gz", "a.BGZ", "a.bgzf"]) {
    await using output = await openOutput(pathToFileURL(folder.path(name)));
    output.write("é");
    await output.write(encode("x"));
    await output.seal();
    assert.ok(!list(folder.root).includes(name));
    await output.finish();
    assert.equal(decode(gunzipSync(Deno.readFileSync(output.path))), "éx");
    await refuses(output.write("late"), "invalid-argument", /closed/);
  }
  {
    await using output = await openOutput(folder.write("kept", "old"));
    await output.write("new");
  }
  assert.equal(Deno.readTextFileSync(folder.path("kept")), "old");
  assert.deepEqual(list(folder.root), ["a.BGZ", "a.bgzf", "a.gz", "kept"]);
  await refuses(openOutput(folder.path("kept"), { overwrite: false }), "io", /it exists/);
  await refuses(openOutput(folder.path("a.xz")), "invalid-argument", /promises xz/);
});

Deno.test("an output may not be an input, an input's index or another output, by any name", () => {
  using folder = scratch();
  const { path } = folder, inputs = [folder.write("a.bam", ""), encode("bytes"), undefined];
  folder.write("a.bam.idx/config.dat", "");
  Deno.linkSync(path("a.bam"), path("hard"));
  const links = { soft: "a.bam", index: "a.bam.csi", later: "new", here: "." };
  for (const [name, to] of Object.entries(links)) Deno.symlinkSync(to, path(name));
  const taken = "hard soft here/a.bam a.bam.bai a.bai index a.bam.idx/config.dat";
  for (const name of taken.split(" ")) {
    assert.throws(() => checkOutputs([path(name)], { inputs }), /also an input/, name);
  }
  for (const pair of [["new", "later"], ["new", "here/new"], ["hard", "soft"]]) {
    assert.throws(() => checkOutputs(pair.map((name) => path(name))), /the same file/);
  }
  assert.throws(() => checkOutputs(["-", "/dev/stdout"]), /the same file/);
  checkOutputs(["/dev/null", "/dev/null", "-", path("b.bam.bai"), path("new")], { inputs });
  checkOutputs([path("a.bam.bai")], { inputs, holding: "index" });
});

Deno.test("a name that promises other bytes is refused", async () => {
  using folder = scratch();
  folder.write("a.fa", ">a\nACGT\n");
  folder.write("a.gz", gzipSync(">a\nACGT\n"));
  const cases = {
    "faidx a.fa a -o x.fa.zst": "Zstandard",
    "faidx a.fa a -o x.cram.gz": "CRAM",
    "faidx a.fa a -o x.bam": "BAM",
    "bgzip a.fa -o x.bz2": "bzip2",
    "bgzip -d a.gz -o x.gz": "gzip",
  };
  for (const [line, promised] of Object.entries(cases)) {
    const { code, stderr } = await flatdex(line.split(" "), { cwd: folder.root });
    assert.deepEqual([code, stderr.match(/promises (\w+)/)?.[1]], [2, promised], line);
  }
  assert.deepEqual(list(folder.root).filter((name) => name.includes("x.")), []);
});

testWith(
  ["strace"],
  "a failure that is reported late keeps the old file, or leaves none",
  async () => {
    using folder = scratch();
    folder.write("a.gz", gzipSync("ACGT"));
    const out = folder.path("out"), log = folder.path("log");
    const traced = (...flags) =>
      run("strace", [
        ...[
          "-f",
          "-o",
          log,
          "-P",
          folder.path(".out.0.part"),
          ...flags,
          Deno.execPath(),
          ...FLATDEX,
        ],
        ...["bgzip", "-d", folder.path("a.gz"), "-o", out],
      ]);
    const lost = await traced("-e", "inject=write:retval=4");
    assert.match(lost.stderr, /Cannot write .*out: only 0 of its 4 bytes were stored/);
    assert.deepEqual([lost.code, list(folder.root)], [1, ["a.gz", "log"]]);

    assert.equal((await traced()).code, 0);
    if (Deno.statSync(out).blksize <= 4096) {
      assert.doesNotMatch(
        Deno.readTextFileSync(log),
        /sync\(/,
      );
    }

    folder.write("out", "old");
    const full = await traced("-e", "inject=fdatasync:error=EDQUOT");
    assert.match(full.stderr, /quota exceeded/i);
    assert.deepEqual([full.code, Deno.readTextFileSync(out)], [1, "old"]);
  },
);

Deno.test("gunzip refuses what is not gzip, and gives any span of what is", async () => {
  using folder = scratch();
  const text = residues(300_000), packed = folder.path("a.gz"), out = folder.path("out");
  for (const [given, cause] of [["", /empty/], ["ACGT", /not gzip/], ["<html>", /HTML/]]) {
    await refuses(gunzip(encode(given), out), "bad-format", cause);
  }
  assert.deepEqual(list(folder.root), []);
  await bgzip(encode(text), packed);
  for (const [offset, length] of [[0, 0], [3, 5], [65_000, 200_000], [299_999, 9], [300_000, 1]]) {
    await gunzip(packed, out, { offset, length });
    assert.ok(Deno.readTextFileSync(out) === text.slice(offset, offset + length));
  }
  await refuses(gunzip(packed, out, { offset: 300_001 }), "invalid-argument", /only 300000/);
  await refuses(
    gunzip(Deno.readFileSync(packed).subarray(0, 999), null),
    "bad-format",
    /truncated/,
  );
});

testWith(["bgzip"], "bgzip takes htslib's spellings, with its results", async () => {
  using folder = scratch();
  const text = residues(300_000), options = { cwd: folder.root };
  const ours = (line) => flatdexOutput(line.split(" "), options);
  const bytesOf = (name) => Deno.readFileSync(folder.path(name));
  const piped = await flatdex(["bgzip", "-ci", "-I", "i.gzi", "-l-1"], { ...options, stdin: text });
  folder.write("p.gz", piped.bytes);
  await outputOf("bgzip", ["-r", "p.gz"], options);
  await ours("bgzip -r p.gz -I r.gzi");
  for (const name of ["i.gzi", "r.gzi"]) assert.deepEqual(bytesOf(name), bytesOf("p.gz.gzi"));
  const span = "-b 70000 -s 20 p.gz";
  assert.equal(await ours(`bgzip ${span}`), await outputOf("bgzip", span.split(" "), options));
  for (const name of ["a", "b", "a.gz"]) folder.write(name, name);
  await ours("bgzip --force --keep --compress-level 9 a b");
  assert.equal(await ours("bgzip -dc a.gz b.gz"), "ab");
  assert.equal(await ours("bgzip -t a.gz p.gz"), "");
  assert.equal((await flatdex(["bgzip", "-t", "a"], options)).code, 1);
});

Deno.test("bgzip may replace its input, but no other name of it and no index of it", async () => {
  using folder = scratch();
  const input = folder.write("a.fa", "ACGT"), other = folder.path("b.fa");
  Deno.linkSync(input, other);
  for (const output of [other, `${input}.fai`]) {
    await refuses(bgzip(input, output), "invalid-argument", /also an input/);
  }
  await bgzip(input, input);
  assert.equal(decode(gunzipSync(Deno.readFileSync(input))), "ACGT");
  assert.equal(Deno.readTextFileSync(other), "ACGT");
});

Deno.test("no output takes the place of an input's table, or an index's name for text", async () => {
  using folder = scratch();
  const input = folder.path("a.gz"), gzindex = `${input}.gzi`;
  Deno.writeFileSync(input, gzipSync(">a\nAC\n"));
  await refuses(gunzip(input, `${input}.gzx`), "invalid-argument", /index of/);
  await refuses(bgzip(input, folder.path("b.gz"), { gzindex }), "invalid-argument", /index of/);
  for (const name of ["b.bai", "b.tbi", "b.fa.Z"]) {
    await refuses(fastawrite(folder.path(name), []), "invalid-argument", /name promises/);
  }
  await bgzip(input, input, { gzindex });
  assert.deepEqual(list(folder.root), ["a.gz", "a.gz.gzi"]);
});
