import assert from "node:assert/strict";
import {
  BioIndexedFile,
  canRead,
  crc64,
  extractLocation,
  formatLocation,
  readSequences,
} from "../../mod.ts";
import { corpus, md5 } from "../support/corpus.ts";
import { refuses, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { ANNOTATED, corpusFiles, read, write } from "./support.ts";

const first = async (...names) => (await readSequences(corpus(...names)).toArray())[0];

/** `again` without what writing adds to bring an entry of an older form up to date. */
function lessUpdates(again, original) {
  const result = structuredClone(again), fields = [];
  if (original.checksum?.length !== 16) fields.push("checksum", "molecularWeight");
  if (original.format === "embl" && !(original.topology && original.dataClass.length === 3)) {
    fields.push("version", "topology", "moleculeType", "dataClass", "division");
    if (original.accessions.length === 0) fields.push("accessions");
    if (!original.dateNotes) fields.push("dateNotes", "entryVersion");
    original.references.forEach((one, i) => one.number ?? delete result.references[i].number);
  }
  for (const field of fields) {
    if (field in original) result[field] = original[field];
    else delete result[field];
  }
  return result;
}

for (const format of [...ANNOTATED, "fasta"]) {
  testWith(["corpus"], `${format} gives its expected rows as records`, async () => {
    const files = await corpusFiles(format);
    assert.ok(files.length >= 3);
    for (const { file, path, rows, records } of files) {
      // parser-notes.tsv disputes these counts; the text has one source feature, and two features.
      const disputed = { "patents.embl": "1", "invalid_misc_feature.gb": "2" }[file];
      assert.deepEqual(
        records.map(({ name, accessions, length, sequence, features }) => [
          name,
          format === "fasta" ? "-" : accessions[0] ?? "-",
          String(length),
          length > 0 && !sequence ? "-" : md5(sequence),
          String(features.length),
        ]),
        rows.map((row) => [row.name, row.accession, row.length, row.md5, disputed ?? row.features]),
        file,
      );
      for (const other of [...ANNOTATED, "fasta"]) {
        assert.equal(await canRead(path, other), other === format, file);
      }
    }
  });

  testWith(["corpus"], `${format} is equal after writing and reading, at any width`, async () => {
    for (const { file, records } of await corpusFiles(format)) {
      assert.deepEqual(JSON.parse(JSON.stringify(records)), records, file);
      for (const lineWidth of [undefined, 47]) {
        const again = await read(await write(records, format, { lineWidth }));
        assert.deepEqual(again.map((one, i) => lessUpdates(one, records[i])), records, file);
        assert.deepEqual(await read(await write(again, format)), again, file);
      }
    }
  });
}

for (const from of ANNOTATED) {
  testWith(["corpus"], `${from} converts to every other format`, async () => {
    const records = (await corpusFiles(from)).flatMap(({ records }) => records);
    const core = ({ name, length, sequence, keywords, references, organism }) => ({
      name,
      length,
      sequence: sequence.toUpperCase(),
      keywords,
      lineage: organism?.lineage ?? [],
      titles: references.map(({ title }) => title),
    });
    for (const to of ANNOTATED.filter((to) => to !== from)) {
      const again = await read(await write(records, to));
      assert.equal(again.length, records.length);
      records.forEach((record, i) => {
        assert.deepEqual([again[i].format, core(again[i])], [to, core(record)]);
        if (record.accessions.length > 0) assert.deepEqual(again[i].accessions, record.accessions);
        if (to.startsWith("uniprot") && !from.startsWith("uniprot")) return;
        const shape = ({ key, location }) => [key.replace("VARSPLIC", "VAR_SEQ"), location];
        const isVague = ({ location }) =>
          !to.startsWith("uniprot") && formatLocation(location).includes("?");
        if (record.features.some(isVague)) {
          return assert.equal(again[i].features.length, record.features.length);
        }
        assert.deepEqual(
          again[i].features.map(shape),
          record.features.map(shape),
          `${record.name} as ${to}`,
        );
      });
    }
  });
}

for (const format of ["uniprot-xml", "insdseq"]) {
  testWith(["corpus"], `${format} is indexed by name and accession`, async () => {
    using folder = scratch();
    for (const { file, path, rows, records } of await corpusFiles(format)) {
      if (file.endsWith(".gz")) continue;
      await using indexed = await BioIndexedFile.open(path, { indexDir: folder.root });
      assert.deepEqual([indexed.fileFormat, await indexed.getKeys()], [
        format,
        rows.map(({ name }) => name),
      ]);
      for (const record of records) {
        const { accessions, version } = record;
        const keys = [
          ["ACC", accessions.at(-1)],
          ...format === "insdseq" ? [["VERSION", `${accessions[0]}.${version}`]] : [],
        ];
        for (const [namespace, key] of keys) {
          assert.deepEqual(
            await read(await indexed.getEntryByKey(key, { namespace })),
            [record],
            file,
          );
        }
      }
    }
  });
}

testWith(
  ["corpus"],
  "the files that Biopython rejects are read or refused with the cause",
  async () => {
    await refuses(
      first("genbank", "invalid_product.gb"),
      "bad-format",
      /invalid_product\.gb:\d+: the qualifier "\/product .* lacks its "="/,
    );
    const oddDate = await first("genbank", "noref_date_warning.gb");
    assert.deepEqual([oddDate.dates, oddDate.sequence.length], [{ updated: "yyyy/mon/dd" }, 1622]);
    const early = await first("embl", "xx_after_co.embl");
    assert.deepEqual([early.features.length, early.sequence.length], [1, 120]);
  },
);

testWith(["corpus"], "our CRC64 and weight are those of the SQ lines and of the XML", async () => {
  let compared = 0;
  for (const { file, path, records } of await corpusFiles("uniprot")) {
    const figures = (text) => text.match(/^SQ .*/gm).map((line) => line.split(/\s+/));
    const theirs = figures(Deno.readTextFileSync(path)),
      bare = records.map(({ checksum: _, molecularWeight: _weight, ...record }) => record),
      ours = figures(await write(bare, "uniprot"));
    theirs.forEach((words, i) => {
      if (words.at(-1) !== "CRC64;") return;
      // This entry of 1992 has its weight from older atomic masses.
      if (records[i].name === "104K_THEPA") words[4] = "103626";
      assert.deepEqual(ours[i], words, file);
      compared++;
    });
  }
  assert.ok(compared > 25);
  const xml = Deno.readTextFileSync(corpus("uniprot-xml", "multi_ex.xml"));
  assert.deepEqual(
    (await read(xml)).map(({ sequence }) => crc64(sequence)),
    xml.match(/(?<=checksum=")\w+/g),
  );
});

testWith(["corpus"], "the text and the XML of a UniProt entry agree", async () => {
  /** Comments whose wording the text form prescribes in ways that the XML does not show. */
  const OWN_FORM = /ALTERNATIVE PRODUCTS|INTERACTION|SEQUENCE CAUTION|BIOPHYSICO/;
  const shared = ({ format: _, extras: _extras, keywordIds: _ids, ...record }) => ({
    ...record,
    keywords: record.keywords.toSorted(),
    // An OS line does not tell a common name from a synonym.
    organism: {
      ...record.organism,
      commonName: undefined,
      synonyms: [record.organism.commonName ?? [], record.organism.synonyms ?? []].flat(),
    },
    // The XML of 2010 lists the EC numbers of the description again, gives hosts a lineage and
    // resolutions no unit.
    crossReferences: record.crossReferences.filter(({ database }) => database !== "EC").map((
      { database, id, details = [] },
    ) => [database, id, details.filter((one) => one !== "-").map((one) => one.replace(/ A$/, ""))]),
    hosts: record.hosts?.map(({ name, taxonId }) => [name, taxonId]),
    comments: record.comments.map(({ topic, text }) => OWN_FORM.test(topic) ? topic : [topic, text])
      .filter((one) => one !== "INTERACTION"),
  });
  let compared = 0;
  for (const name of ["Q13639", "multi_ex"]) {
    const texts = await readSequences(corpus("uniprot", `${name}.txt`)).toArray();
    for (
      const [i, record] of (await readSequences(corpus("uniprot-xml", `${name}.xml`)).toArray())
        .entries()
    ) {
      assert.deepEqual(shared(record), shared(texts[i]));
      compared++;
    }
  }
  assert.equal(compared, 9);
});

testWith(["corpus"], "UniProt text keeps its fields on the way through XML, and back", async () => {
  const modern = (await corpusFiles("uniprot")).flatMap(({ records }) => records).filter((
    { entryVersion },
  ) => entryVersion > 0);
  const fields = (
    { format: _, extras: _extras, keywordIds: _ids, crossReferences, ...record },
  ) => ({
    ...record,
    crossReferences: crossReferences.map((
      { database, id, isoform, details = [] },
    ) => [database, id, isoform, details.filter((one) => one !== "-")]),
  });
  assert.ok(modern.length > 20);
  const back = await read(await write(await read(await write(modern, "uniprot-xml")), "uniprot"));
  modern.forEach((record, i) => assert.deepEqual(fields(back[i]), fields(record)));
});

testWith(["corpus"], "locations cut out the genes that NCBI publishes", async () => {
  const plasmid = await first("genbank", "NC_005816.gb");
  const genes = await readSequences(corpus("fasta", "NC_005816.ffn")).toArray();
  const coding = plasmid.features.filter(({ key }) => key === "CDS");
  assert.equal(coding.length, 10);
  assert.deepEqual(
    coding.map(({ location }) => extractLocation(plasmid, location).toUpperCase()),
    genes.map(({ sequence }) => sequence),
  );
});
