import assert from "node:assert/strict";
import { BioIndexedFile, fastaread, fastqread, readRecords, samread } from "../../mod.ts";
import { corpus, ex1, expectedRows, md5, readTsv } from "../support/corpus.ts";
import { list, refuses, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";

const isText = (name) => !/\.(bam|tsv)$/.test(name);
const row = (name, residues) => [name, String(residues.length), md5(residues)];

const READERS = {
  "fasta": [fastaread, (record) => row(record.header.split(/\s/)[0], record.sequence)],
  "fastq/valid": [fastqread, (record) => row(record.header.split(/\s/)[0], record.sequence)],
  "sam/valid": [samread, (record) => row(record.queryName, record.sequence.replace("*", ""))],
};

for (const [name, [read, toRow]] of Object.entries(READERS)) {
  testWith(["corpus"], `${name} gives its expected rows, streamed and indexed`, async () => {
    using folder = scratch();
    const rows = expectedRows(name), files = list(corpus(name)).filter(isText);
    assert.ok(files.length > 15);
    for (const file of files) {
      const path = corpus(name, file);
      const listed = rows.get(file.replace(/aster_(blast|pearson)/, "aster")) ?? [];
      const expected = listed.map(({ name, length, md5 }) => [name, length, md5]);
      // The expected MD5 there is of pysam's recoding, not of the text.
      const columns = (row) => file === "seq.warn.sam" ? row.slice(0, 2) : row;
      const records = await read(path).toArray();
      assert.deepEqual(records.map(toRow).map(columns), expected.map(columns), file);

      if (file.endsWith(".gz")) continue;
      await using indexed = await BioIndexedFile.open(path, { indexDir: folder.root });
      assert.equal(indexed.fileFormat, name.split("/")[0], file);
      assert.deepEqual(await indexed.getKeys(), expected.map(([key]) => key), file);
      assert.deepEqual(await indexed.read(records.keys()), records, file);
      for (const [key] of expected) {
        assert.deepEqual(await indexed.read(key), records.filter((_, i) => expected[i][0] === key));
      }
    }
  });
}

for (const format of ["uniprot", "genbank", "embl"]) {
  testWith(["corpus"], `${format} is detected, with the expected ids and accessions`, async () => {
    using folder = scratch();
    const files = [...expectedRows(format)].filter(([file]) => isText(file));
    assert.ok(files.length > 15);
    for (const [file, rows] of files) {
      const path = corpus(format, file), records = await readRecords(path).toArray();
      assert.deepEqual(
        records.map((
          { name, accessions, sequence },
          i,
        ) => [name, accessions[0] ?? "-", rows[i].md5 === "-" ? "-" : md5(sequence)]),
        rows.map(({ name, accession, md5 }) => [name, accession, md5]),
        file,
      );
      const opening = BioIndexedFile.open(path, { indexDir: folder.root });
      if (file === "NoAccession.gb") {
        await refuses(opening, "bad-format", /:1: .*carriage return/);
        continue;
      }
      await using indexed = await opening;
      assert.equal(indexed.fileFormat, format, file);
      assert.deepEqual(await indexed.read(await indexed.getKeys()), records, file);
      for (const { name, accession } of rows.filter(({ accession }) => accession !== "-")) {
        const text = await indexed.getEntryByKey(accession, { namespace: "ACC" });
        assert.equal(text, await indexed.getEntryByKey(name), file);
      }
    }
  });
}

testWith(["corpus"], "invalid FASTQ is refused with its line and cause", async () => {
  using folder = scratch();
  const expected = {
    diff_ids: [11, /differs from the header/],
    double_qual: [13, /must begin with "@"/],
    double_seq: [15, /before the "\+" line/],
    long_qual: [16, /26 quality scores for 25 bases/],
    no_qual: [4, /0 quality scores for 25 bases/],
    qual_escape: [20, /0x1B in the quality/],
    qual_null: [4, /0x00 in the quality/],
    qual_unit_sep: [12, /0x1F in the quality/],
    qual_vtab: [4, /0x0B in the quality/],
    short_qual: [12, /24 quality scores for 25 bases/],
    spaces: [2, /a space in the sequence/],
    tabs: [2, /a tab in the sequence/],
    trunc_in_plus: [19, /truncated/],
    trunc_in_seq: [18, /truncated/],
    trunc_in_title: [17, /truncated/],
  };
  assert.deepEqual(
    list(corpus("fastq/invalid")),
    Object.keys(expected).map((name) => `error_${name}.fastq`),
  );
  for (const [name, [line, cause]] of Object.entries(expected)) {
    const path = corpus("fastq/invalid", `error_${name}.fastq`);
    for (
      const read of [
        () => fastqread(path).toArray(),
        () => BioIndexedFile.open(path, { indexDir: folder.root }),
      ]
    ) {
      const error = await refuses(read(), "bad-format", cause);
      assert.deepEqual([error.path, error.line], [path, line]);
      assert.ok(error.message.includes(`${path}:${line}:`));
    }
  }
  assert.deepEqual(list(folder.root), []);
});

testWith(["corpus"], "invalid SAM that samtools refuses is refused with its line", async () => {
  const notes = readTsv(corpus("parser-notes.tsv")).filter(({ file }) =>
    file.startsWith("sam/invalid")
  );
  assert.equal(notes.filter(({ outcome }) => outcome === "rejected").length, 27);
  for (const { file, outcome } of notes) {
    const error = await samread(corpus(file)).toArray().then(() => undefined, (error) => error);
    // samtools stops only at this one's blank last line, which we pass over.
    if (file.endsWith("rnext.fail5.sam") && !error) continue;
    if (error || outcome === "rejected") {
      assert.ok(error?.code === "bad-format" && error.line > 0, file);
    }
  }
});

testWith(["corpus"], "the GO tables index as mrtab", async () => {
  using folder = scratch();
  for (const name of list(corpus("table"))) {
    const path = corpus("table", name), keyColumn = name.endsWith(".gaf") ? 3 : 1, runs = [];
    for (const line of Deno.readTextFileSync(path).split("\n")) {
      if (line === "" || line.startsWith("!")) continue;
      const key = line.split("\t")[keyColumn - 1];
      if (runs.at(-1)?.key !== key) runs.push({ key, text: "" });
      runs.at(-1).text += `${line}\n`;
    }
    const options = { format: "mrtab", keyColumn, commentPrefix: "!", indexDir: folder.root };
    await using table = await BioIndexedFile.open(path, options);
    assert.deepEqual(await table.getKeys(), runs.map(({ key }) => key), name);
    for (const { key } of runs) {
      const expected = runs.filter((run) => run.key === key).map(({ text }) => text).join("");
      assert.equal(await table.getEntryByKey(key), expected);
    }
  }
});

testWith(["corpus"], "ex1.sam has the worked values", async () => {
  using folder = scratch();
  await using file = await BioIndexedFile.open(folder.write("ex1.sam", ex1().sam));
  assert.equal(file.numEntries, 1501);
  assert.equal(new Set(await file.getKeys()).size, 760);
  assert.deepEqual((await file.getIndexByKey("EAS56_57:6:190:289:82")).indices, [37, 38]);
  assert.deepEqual(await file.getDictionary(), ["seq1"]);
});
