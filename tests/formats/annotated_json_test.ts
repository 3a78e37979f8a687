import assert from "node:assert/strict";
import { BioIndexedFile, readSequences } from "../../mod.ts";
import { encode, inChunks, refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { ANNOTATED, corpusFiles, read, write } from "./support.ts";

const [PLASMID] = await readSequences(testdata("plasmid.gb")).toArray();

testWith(["corpus"], "every corpus record reads back from JSON Lines as it was", async () => {
  for (const format of [...ANNOTATED, "fasta"]) {
    const records = (await corpusFiles(format)).flatMap(({ records }) => records);
    const onWarning = ({ message }) => assert.fail(message);
    assert.deepEqual(await read(await write(records, "json"), { onWarning }), records);
  }
});

Deno.test("records are read and indexed on one line each, or as jq indents them", async () => {
  using folder = scratch();
  const records = [PLASMID, { ...PLASMID, name: "007", accessions: ["B2"] }];
  for (const indent of [0, 2]) {
    const text = records.map((record) => `${JSON.stringify(record, null, indent)}\n`).join("");
    assert.deepEqual(await readSequences(inChunks(encode(text), 50)).toArray(), records);
    await using file = await BioIndexedFile.open(folder.write(`${indent}`, text));
    assert.deepEqual(await file.read("007"), [records[1]]);
    assert.deepEqual(await read(await file.getEntryByKey("B2.2", { namespace: "VERSION" })), [
      records[1],
    ]);
    await refuses(read(text.slice(0, -9)), "bad-format", /cut off/);
  }
  const [bare] = await read(JSON.stringify(PLASMID), { sequence: false, features: false });
  assert.deepEqual(bare, { ...PLASMID, sequence: "", features: [] });
});

Deno.test("an edited record is completed, and its mistakes are named", async () => {
  const line = (fields) => `${JSON.stringify({ name: "a", sequence: "acgt", ...fields })}\n`;
  const edited = line({
    length: 9,
    description: null,
    features: [{ key: "gene", location: "1..3" }],
  });
  assert.match(await write(await read(edited), "genbank"), / 4 bp [^]*\n {5}gene {12}1\.\.3\n/);
  const mistakes = [
    [{ name: 7 }, /\.name must be a string/],
    [{ sequence: null }, /\.sequence is missing/],
    [{ accessions: "A1" }, /\.accessions must be a list/],
    [{ organism: { name: "x", taxonId: "9606" } }, /\.organism\.taxonId must be a whole number/],
    [{ features: [{ key: "gene" }] }, /\.features\[0\]\.location is missing/],
    [{ features: [{ key: "gene", location: { type: "range", start: 1, stop: 2 } }] }, /"stop"/],
    [{ queryName: "a", flag: 16 }, /it is an alignment/],
  ];
  for (const [fields, cause] of mistakes) {
    assert.equal((await refuses(read(line({}) + line(fields)), "bad-format", cause)).line, 2);
  }
  await refuses(read(`[${line({})}]`, { format: "json" }), "bad-format", /jq -c/);
  const messages = [];
  await read(line({ descripton: "x" }), { onWarning: ({ message }) => messages.push(message) });
  assert.match(messages.join(), /unknown field "descripton".*description/);
});
