// Entries as plasmid editors and scripts write them.
import assert from "node:assert/strict";
import { secondaryKeysOf } from "../../lib/formats/parse_entry.ts";
import { formatFor } from "../../lib/formats/registry.ts";
import { read, write } from "./support.ts";

const Q = " ".repeat(21), RESIDUES = "acgtacgtac gt";
const genbank = (lines, origin = "ORIGIN\n") =>
  `LOCUS       T1 12 bp DNA\nFEATURES             Location/Qualifiers\n     gene            1..9\n${lines}` +
  `     CDS             2..10\n${origin}        1 ${RESIDUES}\n//\n`;
const embl = (lines, origin = "SQ   Sequence 12 BP;\n") =>
  `ID   T1; SV 1; linear; DNA; STD; UNC; 12 BP.\nFT   gene            1..9\n${
    lines.replace(/^ {21}/gm, "FT".padEnd(21))
  }` +
  `FT   CDS             2..10\n${origin}     ${RESIDUES}        12\n//\n`;

/** Checks that the entry is whole, and gives its first feature's values and the warnings. */
async function untidy(text) {
  const codes = [], [record] = await read(text, { onWarning: ({ code }) => codes.push(code) });
  assert.deepEqual(record.features.map(({ key }) => key), ["gene", "CDS"]);
  assert.equal(record.sequence, "acgtacgtacgt");
  assert.equal(record.extras, undefined);
  return [record.features[0].qualifiers.map(({ value }) => value), codes];
}

Deno.test("a line without its indent does not end the feature table", async () => {
  for (const entry of [genbank, embl]) {
    for (const rest of ['two"', ' two"', '\ttwo"', '\nDNA two"']) {
      const note = `one ${rest.trim().slice(0, -1)}`;
      assert.deepEqual(await untidy(entry(`${Q}/note="one\n${rest}\n`)), [[note], []]);
    }
  }
  assert.deepEqual(await untidy(genbank(`${Q}/label=one\ntwo\n`)), [["one"], ["skipped-text"]]);
});

Deno.test("an unclosed quote does not swallow the next qualifier", async () => {
  for (const entry of [genbank, embl]) {
    const text = entry(`${Q}/note="abc\n${Q}/gene="g"\n`);
    assert.deepEqual(await untidy(text), [["abc", "g"], ["unclosed-quote"]]);
  }
});

Deno.test("residues are read without their ORIGIN or SQ line", async () => {
  for (const text of [genbank("", ""), embl("", ""), embl("", "XX\n")]) await untidy(text);
  const [{ sequence }] = await read(genbank("", "BASE COUNT  3 a 3 c 3 g 3 t\n"));
  assert.equal(sequence, "acgtacgtacgt");
});

Deno.test("the old FT form's FTId may be in capitals", async () => {
  const records = await read(
    "ID   A_B  STANDARD;  PRT;  2 AA.\nAC   P1;\nFT   VARIANT       1      1       L -> H (IN X).\n" +
      "FT                                /FTID=VAR_1.\nSQ   SEQUENCE   2 AA;\n     LK\n//\n",
  );
  const [{ features }] = await read(await write(records, "uniprot-xml"));
  assert.deepEqual(features[0].qualifiers.map(({ value }) => value), ["L -> H (IN X)", "VAR_1"]);
});

Deno.test("UniProt's formats warn of an entry that has no residues to write", async () => {
  const records = await read("LOCUS       T1 12 bp DNA\nCONTIG      join(X1.1:1..12)\n//\n");
  for (const format of ["uniprot", "uniprot-xml"]) {
    const codes = [];
    await write(records, format, { onWarning: ({ code }) => codes.push(code) });
    assert.deepEqual(codes, ["no-residues"]);
  }
});

Deno.test("each accession of a range is a key", async () => {
  const [record] = await read(genbank(""));
  const accessions = ["X1", "AB000009-AB000011", "A00001-A99999"];
  for (const name of ["genbank", "embl", "insdseq"]) {
    const keys = secondaryKeysOf(
      formatFor({ name }),
      await write([{ ...record, accessions }], name),
    );
    // EMBL adds a version.
    assert.deepEqual(
      new Set(keys.filter((key) => !key.endsWith(".1"))),
      new Set([...accessions, "AB000009", "AB000010", "AB000011"]),
    );
  }
});

Deno.test("a variant whose note names no change does not become a deletion in XML", async () => {
  const [record] = await read(
    `ID   T1   Reviewed;   2 AA.\nAC   P1;\nFT   VARIANT         1\nFT${
      Q.slice(2)
    }/note="not known"\nSQ   SEQUENCE   2 AA;\n     MK\n//\n`,
  );
  const [again] = await read(await write([record], "uniprot-xml"));
  assert.deepEqual(again.features[0].qualifiers, [{ name: "note", value: "not known" }]);
});
