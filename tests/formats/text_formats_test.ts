import assert from "node:assert/strict";
import { BioIndexedFile, readRecords } from "../../mod.ts";
import { encode, list, refuses, scratch } from "../support/files.ts";

/** Each entry as [key, text]. */
async function entriesOf(content, options) {
  using folder = scratch();
  try {
    await using file = await BioIndexedFile.open(folder.write("data", content), options);
    const keys = await file.getKeys();
    return await Promise.all(keys.map(async (key, i) => [key, await file.getEntryByIndex(i)]));
  } catch (error) {
    assert.deepEqual(list(folder.root), ["data"]);
    throw error;
  }
}

Deno.test("mrtab joins adjacent rows across comments and blanks, and returns neither", async () => {
  const content = "!title\n1\ta\n# note\n\n2\ta\n#\n3\tb\n!4\ta\n\t\n5\ta";
  const options = { format: "MRTAB", keyColumn: 2, headerPrefix: "!", commentPrefix: "#" };
  const expected = [["a", "1\ta\n2\ta\n"], ["b", "3\tb\n"], ["a", "!4\ta\n5\ta\n"]];
  assert.deepEqual(await entriesOf(content, options), expected);
  assert.deepEqual(await entriesOf(content, { ...options, contiguousEntries: true }), expected);
  assert.deepEqual(
    await readRecords(encode(`${content}\n`), options).toArray(),
    expected.map(([, text]) => text),
  );
  assert.equal((await entriesOf(content, { ...options, format: "table" })).length, 5);
});

Deno.test("a spreadsheet's quotes never split a key", async () => {
  const rows = ['"a,1",x', '"say ""hi""",y', ' b ,"p,q"', '5",z', ",empty"];
  const keys = async (keyColumn) =>
    (await entriesOf(rows.join("\r\n"), { tableDelimiter: ",", keyColumn })).map(([key]) => key);
  assert.deepEqual(await keys(1), ["a,1", 'say "hi"', "b", '5"', ""]);
  assert.deepEqual(await keys(2), ["x", "y", "p,q", "z", "empty"]);
  assert.deepEqual((await entriesOf('"a"\t"\n"b\t"\n')).map(([key]) => key), ["a", '"b']);
  await refuses(
    entriesOf('a,1\nb,"two\nlines"\n', { tableDelimiter: "," }),
    "bad-format",
    /:2: .*closing quote/,
  );
});

Deno.test("a wrong delimiter or a title row names the remedy", async () => {
  const table = { format: "table" };
  await refuses(
    entriesOf("a;1,5\nb;2\n", { ...table, tableDelimiter: "," }),
    "bad-format",
    /by ";"/,
  );
  await refuses(
    entriesOf("Table 2\nid;v\na;1,5\nb;2,5\n", { tableDelimiter: "," }),
    "bad-format",
    /by ";"/,
  );
  await refuses(entriesOf("a;1,5\nb;2\n", table), "bad-format", /by ";"/);
  await refuses(entriesOf("a,1\nb,2\n", { ...table, keyColumn: 2 }), "bad-format", /","/);
  await refuses(
    entriesOf("Table 2\nid\tv\n", { keyColumn: 2 }),
    "bad-format",
    /:1: .*--header-prefix/,
  );
  assert.equal((await entriesOf("P1;P2\t1\nP3;P4\t2\n", table))[0][0], "P1;P2");
});

Deno.test("flat entries own their delimiter and take the word after the token", async () => {
  const first = "VALID no\nIDENT no\nID  k1 more\n\nID later\n%%\n";
  const content = `!head\n%%\n${first}\n#c\nID\n#c\n  k2`;
  const options = { keyToken: "ID", entryDelimiter: "%%", headerPrefix: "!", commentPrefix: "#" };
  assert.deepEqual(await entriesOf(content, options), [["k1", first], ["k2", "ID\n  k2\n"]]);
  assert.equal((await entriesOf("x gene=abc y\n", { keyToken: "gene=" }))[0][0], "abc");
  await refuses(
    entriesOf("ID a\n//\nb\n//\n", { keyToken: "ID" }),
    "bad-format",
    /:3: .*key token "ID"/,
  );
});

Deno.test("FASTA keys end at white space, and comments are never residues", async () => {
  const content = ";note\n> a x\nAC\n;c\nGT\n\n>b\ty\n\ufeff>c;size=2;\nA";
  const expected = [["a", "> a x\nAC\n;c\nGT\n"], ["b", ">b\ty\n"], [
    "c;size=2;",
    ">c;size=2;\nA\n",
  ]];
  assert.deepEqual(await entriesOf(content), expected);
  await refuses(entriesOf(">a\nA\n>\nC\n"), "bad-format", /:3: the entry has no name/);
  await refuses(entriesOf(">a\nA\n >b\nC\n"), "bad-format", /:3: white space before/);
  await refuses(entriesOf(`>${"k".repeat(5000)}\n`), "bad-format", /:1: .*limit is 4096/);
  await refuses(entriesOf(">a x>y\nAC\nGG>c\nTT\n"), "bad-format", /"a" at .*:3: ">" within/);
  await refuses(entriesOf("ACGT\n", { format: "fasta" }), "bad-format", /no line begins with ">"/);
  await refuses(entriesOf(">a\rAC\r>b\rGG\n"), "bad-format", /:1: .*carriage return/);
  assert.deepEqual(await entriesOf("", { format: "fasta" }), []);
});

Deno.test("a cut-off entry is an error with its line", async () => {
  const entry = (name, residues) => `LOCUS       ${name} 4 bp DNA\nORIGIN\n        1 ${residues}\n`;
  assert.equal((await entriesOf(`banner\n${entry("A", "acgt")}`))[0][1], entry("A", "acgt"));
  await refuses(entriesOf(entry("A", "ac")), "bad-format", /"A" at .*:3: .*cut off/);
  await refuses(
    entriesOf(`${entry("A", "ac")}${entry("B", "acgt")}//\n`),
    "bad-format",
    /:4: .*cut off/,
  );
  await refuses(entriesOf(`${entry("A", "acgt")}//\nORIGIN\n//\n`), "bad-format", /no LOCUS line/);
  await refuses(entriesOf("r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tII"), "bad-format", /:1: .*truncated/);
});

Deno.test("what is not the expected text is called by its name", async () => {
  const cases = [
    [[0xff, 0xfe, 62, 0], /UTF-16.*UTF-8/],
    [[62, 0, 97, 0, 10, 0], /UTF-16/],
    [encode("BZh91AY&SY"), /bzip2/],
    [[0xfd, ...encode("7zXZ\0")], /xz/],
    [encode("PK\x03\x04"), /zip/],
    [encode("CRAM\x03\0"), /CRAM/],
    [encode("<!DOCTYPE html>\n>a\n"), /HTML/],
    [encode("@r\nA\n+\nI\n"), /as FASTA: it is FASTQ/],
  ];
  for (const [bytes, pattern] of cases) {
    await refuses(entriesOf(new Uint8Array(bytes), { format: "fasta" }), "bad-format", pattern);
  }
  await refuses(
    entriesOf("Dear all,\n> as you wrote, it works\nThanks a lot\n"),
    "bad-format",
    /--format/,
  );
});
