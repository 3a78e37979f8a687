import assert from "node:assert/strict";
import { FaFile, fastaread, parseRegion, seqtrim } from "../../mod.ts";
import { refuses, scratch } from "../support/files.ts";
import { flatdex } from "../support/run.ts";

Deno.test("a mistyped command or flag gets a suggestion, or else the list", async () => {
  const cases = [
    [/Unknown command "veiw"\. Did you mean "view"\?\n$/, "veiw"],
    [/Did you mean "--version"\?/, "version"],
    [/Did you mean "index"\?/, "help", "indx"],
    [/Unknown command "assemble"; the commands are index, /, "assemble"],
    [/option --ouptut\. Did you mean "--output"\? See "flatdex get --help"/, "get", "--ouptut=x"],
    [/Did you mean "--reverse-complement"\?/, "faidx", "--reverse"],
    [/Unknown option -bed\. Did you mean "--bed"\?/, "faidx", "-bed", "x"],
    [/Unknown option -Z\. See/, "faidx", "-iZ"],
  ];
  for (const [pattern, ...args] of cases) {
    const { code, stderr } = await flatdex(args);
    assert.equal(code, 2);
    assert.match(stderr, pattern);
  }
});

Deno.test("a mistyped option or value in the library gets a suggestion", async () => {
  assert.throws(() => fastaread("x", { ignoregaps: true }), /Did you mean "ignoreGaps"\?$/);
  assert.throws(() => fastaread("x", { colour: true }), /the options are .*ignoreGaps/);
  const trimming = seqtrim("x", { method: "MeanQualty" });
  await refuses(trimming, "invalid-argument", /Did you mean "MeanQuality"\?$/);
});

Deno.test("an unknown sequence name gets a suggestion", async () => {
  using folder = scratch();
  await using file = await new FaFile(folder.write("a.fa", ">chr1\nAC\n>chrM\nGT\n")).indexFa();
  await refuses(file.getSeq("1:1-2"), "not-found", /named "1"\. Did you mean "chr1"\?$/);
  await refuses(file.getSeq({ name: "MT" }), "not-found", /Did you mean "chrM"\?$/);
  await refuses(file.getSeq("chr9"), "not-found", /named "chr9"$/);
});

Deno.test("many unknown regions do not each cost a pass over the names", () => {
  const all = new Set(Array.from({ length: 100_000 }, (_, i) => `n${i}`));
  let passes = 0;
  const names = { has: (name) => all.has(name), keys: () => (passes++, all.keys()) };
  for (let i = 0; i < 1000; i++) assert.throws(() => parseRegion(`N${i}`, names), /is named/);
  assert.ok(passes > 0 && passes <= 5, `${passes} passes`);
});
