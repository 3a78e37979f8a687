import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { readRecords } from "../../mod.ts";
import { corpus } from "../support/corpus.ts";
import { list, scratch, testdata } from "../support/files.ts";
import { PYTHON, testWith } from "../support/needs.ts";
import { outputOf } from "../support/run.ts";
import { ANNOTATIONS } from "./annotation_samples.ts";

const SCRIPT = fileURLToPath(new URL("scripts/annotation_rows.py", import.meta.url));

async function agrees(format, path) {
  const theirs = JSON.parse(await outputOf(PYTHON, [SCRIPT, format, path]));
  assert.ok(theirs.length > 0, path);
  const names = Object.keys(theirs[0]);
  const ours = (await readRecords(path).toArray())
    .map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));
  assert.deepEqual(ours, theirs, path);
}

testWith(["corpus", "Biopython"], "the corpus's GAF and GPI rows are Biopython's", async () => {
  const names = list(corpus("table")).filter((name) => /\.(gaf|gpi)$/.test(name));
  assert.ok(names.length >= 5);
  for (const name of names) await agrees(name.slice(-3), corpus("table", name));
});

testWith(["Biopython", "pysam"], "BLAST's rows are Biopython's, and VCF's pysam's", async () => {
  using folder = scratch();
  await agrees("blast", folder.write("hits", ANNOTATIONS.blast.text));
  await agrees("vcf", testdata("variants.vcf"));
});
