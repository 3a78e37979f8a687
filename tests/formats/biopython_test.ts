import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { spansOf } from "../../lib/formats/shared/record/location.ts";
import { scratch } from "../support/files.ts";
import { PYTHON, testWith } from "../support/needs.ts";
import { outputOf } from "../support/run.ts";
import { firstWord } from "../../lib/formats/embl/id_line.ts";
import { ANNOTATED, corpusFiles, write } from "./support.ts";

const SCRIPT = fileURLToPath(new URL("scripts/biopython_fields.py", import.meta.url));
const KNOWN = ["uniprot", "uniprot-xml", "genbank", "embl"];
/** parser-notes.tsv: Biopython rejects the first two, and drops features of the others. */
const MISREAD = ["AAC4_HUMAN.sp", "AAL039263.em", "patents.embl", "invalid_misc_feature.gb"];

async function biopython(jobs) {
  return JSON.parse(await outputOf(PYTHON, [SCRIPT], { stdin: JSON.stringify(jobs) }));
}

const theirName = (format, file = "") =>
  file.endsWith(".imgt") ? "imgt" : format === "uniprot" ? "swiss" : format;
const distinct = (items) => [...new Set(items)];
const solid = (text = "") => text.replace(/\s+/g, "");
const withCommonName = ({ name, commonName, synonyms = [] }) =>
  [name, ...[commonName, ...synonyms].filter(Boolean).map((other) => `(${other})`)].join(" ");
const idIn = (links, wanted) => links.find(({ database }) => database === wanted)?.id ?? "";

function partsOf(location) {
  const position = (value, mark = "") => value === null ? "?" : `${mark}${value}`;
  return spansOf(location).map((
    { span: { type, start, end, startMark, endMark, entry }, reverse },
  ) => [
    position(type === "between" ? start + 1 : start, startMark),
    position(type === "between" ? start : end, type === "point" ? startMark : endMark),
    reverse,
    entry ?? null,
  ]);
}

/** Each makes the same shape of our record and of Biopython's. */
const INSDC = {
  ours: (record) => ({
    description: record.description.replace(/\.$/, ""),
    organism: record.format === "embl" && record.organism
      ? withCommonName(record.organism)
      : record.organism?.name ?? "",
    links: record.crossReferences.filter(({ id }) => id).map(({ database, id }) =>
      `${database}:${id}`.replace(/;$/, "")
    ),
    references: record.references.map((one) => ({
      authors: one.authors.join(", ").replace(" and ", ", "),
      consrtm: one.consortium ?? "",
      title: one.title ?? "",
      journal: one.journal ?? "",
      pubmed_id: idIn(one.crossReferences, "PubMed"),
      comment: record.format === "genbank" && one.remark || "", // It skips RC lines.
      ranges: one.locations?.map(({ start, end }) => [start, end]) ?? [],
    })),
    features: record.features.map(({ key, location, qualifiers }) => ({
      key,
      // Biopython gives up on a range that runs backwards, or cuts it in two.
      parts: location.type === "unparsed" || location.start > location.end
        ? null
        : partsOf(location),
      qualifiers: Object.fromEntries(
        Map.groupBy(qualifiers, ({ name }) => name).entries().map((
          [name, all],
        ) => [
          name,
          all.some(({ value }) => value !== undefined)
            ? all.flatMap(({ value }) => value ?? [])
            : [""],
        ]),
      ),
    })),
  }),
  theirs: (record, ours) => ({
    description: record.description.replace(/\.$/, ""),
    organism: record.organism.replace(/^\.$/, ""),
    links: record.links.filter((link) => !link.startsWith("Project:") || ours.format !== "embl")
      .map((link) => link.replace(/;$/, "")),
    references: record.references.map((one) => ({
      ...one,
      authors: one.authors.replace(" and ", ", "),
      title: one.title.replace(/^;$/, ""),
    })),
    features: record.features.map(({ key, parts, qualifiers }, i) => ({
      key,
      parts: ours.features[i].location.start > ours.features[i].location.end ? null : parts,
      qualifiers,
    })),
  }),
};

const UNIPROT = {
  ours: (record) => ({
    description: record.description,
    organism: record.organism ? withCommonName(record.organism).replace(/\.$/, "") : "",
    links: distinct(record.crossReferences.map(({ database, id }) => `${database}:${id}`)),
    comment: solid(record.comments.map(({ topic, text }) => `${topic}:${text}`).join("")),
    references: record.references.map((one) => [
      solid([one.consortium, one.authors.join(", ")].filter(Boolean).join(";")),
      one.title ?? "",
      one.journal ?? "",
      idIn(one.crossReferences, "PubMed"),
      one.remark ?? "",
    ]),
    features: record.features.map(({ key, location, qualifiers }) => ({
      key,
      parts: partsOf(location),
      qualifiers: Object.fromEntries(qualifiers.map(({ name, value }) => [name, solid(value)])),
    })),
  }),
  theirs: (record) => ({
    description: record.description,
    organism: record.organism,
    links: record.links,
    comment: record.comment,
    references: record.references.map((
      one,
    ) => [solid(one.authors), one.title, one.journal, one.pubmed_id, one.comment]),
    features: record.features.map(
      ({ key, id, parts, qualifiers: { description, ...qualifiers } }) => {
        // Biopython leaves the description of the old layout whole, and is loose with spaces at line ends.
        const [, note, evidence] = /^(.*?)\.? ?(?:\{(ECO.*)\})?\.?$/.exec(description ?? "");
        const all = Object.entries({ note, evidence, ...qualifiers, id }).filter(([, value]) =>
          value
        );
        return {
          key,
          parts,
          qualifiers: Object.fromEntries(all.map(([name, value]) => [name, solid(value)])),
        };
      },
    ),
  }),
};

const UNIPROT_XML = {
  ours: (record) => ({
    description: /Full=(.*?)( \{.*?\})?;( |$)/.exec(record.description)?.[1] ??
      "<unknown description>",
    organism: record.organism ? withCommonName({ ...record.organism, synonyms: [] }) : "",
    links: distinct([
      ...[record.name, ...record.accessions].map((id) =>
        `${record.namespace === "sp" ? "Swiss-Prot" : "TrEMBL"}:${id}`
      ),
      ...record.organism ? [`NCBI Taxonomy:${record.organism.taxonId}`] : [],
      ...[record, ...record.references].flatMap(({ crossReferences }) =>
        crossReferences.map(({ database, id }) => `${database}:${id}`)
      ),
    ]).sort(),
    references: record.references.map((one) => [
      [...one.consortium?.split("; ") ?? [], ...one.authors].sort(),
      one.title ?? "",
      one.journal.startsWith("Submitted") ? "" : one.journal.replace(/\)\.$/, ")"),
      idIn(one.crossReferences, "PubMed"),
    ]),
    features: record.features.map((
      { location, qualifiers },
    ) => [partsOf(location), qualifiers.find(({ name }) => name === "id")?.value ?? null, true]),
  }),
  theirs: (record, ours) => ({
    description: record.description,
    organism: record.organism,
    links: record.links,
    references: record.references.map((
      one,
    ) => [one.authors.split(", ").filter(Boolean).sort(), one.title, one.journal, one.pubmed_id]),
    features: record.features.map(
      ({ parts, id, qualifiers: { description = "", original = "", variation = "" } }, i) => {
        const note =
          ours.features[i].qualifiers.find(({ name }) => name === "note")?.value.toLowerCase() ??
            "";
        return [
          parts,
          id,
          [description.replace(/\.$/, ""), original, variation ?? ""].every((part) =>
            note.includes(part.toLowerCase())
          ),
        ];
      },
    ),
  }),
};

const SHAPES = { "uniprot": UNIPROT, "uniprot-xml": UNIPROT_XML, "genbank": INSDC, "embl": INSDC };

for (const format of KNOWN) {
  testWith(
    ["corpus", "Biopython"],
    `${format} agrees with Biopython field by field, and so does what we write`,
    async () => {
      using folder = scratch();
      const files = (await corpusFiles(format)).filter(({ file }) => !MISREAD.includes(file)),
        jobs = [];
      for (const { file, path, records } of files) {
        jobs.push([path, theirName(format, file)], [
          folder.write(file, await write(records, format)),
          theirName(format),
        ]);
      }
      const results = await biopython(jobs), { ours, theirs } = SHAPES[format];
      assert.ok(files.length > 8);
      files.forEach(({ file, records }, n) => {
        const [original, rewritten] = results.slice(2 * n);
        assert.ok(Array.isArray(rewritten), `${file}: ${rewritten}`);
        // Biopython 1.80 knows only the http namespace, which is the one that we write.
        for (const result of file.includes("https") ? [rewritten] : [original, rewritten]) {
          assert.equal(result.length, records.length, `${file}: ${result}`);
          records.forEach((record, i) => {
            const { sequence, keywords, lineage } = result[i];
            assert.deepEqual(
              {
                file,
                sequence: record.sequence.toUpperCase(),
                keywords: record.keywords,
                lineage: record.organism?.lineage ?? [],
                ...ours(record),
              },
              { file, sequence, keywords, lineage, ...theirs(result[i], record) },
            );
            // "ACCESSION   ." gives it the id ".".
            if (original[i] && original[i].id !== ".") {
              // A current ID line has the accession for a name, and always a version.
              const isUpdated = format === "embl" && !record.topology;
              const { name, id, comment } = rewritten[i];
              if (isUpdated) {
                const accession = record.accessions[0] ?? record.name;
                assert.deepEqual([file, id], [file, `${accession}.${record.version ?? 1}`]);
                assert.ok(name === record.name || comment.includes(record.name), file);
                assert.ok(comment.endsWith(original[i].comment), file);
              } else {
                assert.deepEqual(
                  [file, name, id, comment],
                  [file, original[i].name, original[i].id, original[i].comment],
                );
              }
            }
          });
        }
      });
    },
  );
}

testWith(
  ["corpus", "Biopython"],
  "Biopython reads every conversion that it has a parser for",
  async () => {
    using folder = scratch();
    const jobs = [], expected = [];
    for (const from of [...ANNOTATED, "fasta"]) {
      const files = (await corpusFiles(from)).filter(({ file, path }) =>
        !MISREAD.includes(file) && Deno.statSync(path).size < 100_000
      );
      const records = files.flatMap(({ records }) => records).filter(({ sequence }) => sequence);
      for (const to of [...KNOWN, "fasta"].filter((to) => to !== from)) {
        jobs.push([folder.write(`${from}.${to}`, await write(records, to)), theirName(to)]);
        const keepsFeatures = to !== "fasta" &&
          (from.startsWith("uniprot") || !to.startsWith("uniprot"));
        expected.push(
          records.map((record) => [
            to === "embl" ? firstWord(record) : record.name,
            record.sequence.toUpperCase(),
            keepsFeatures ? record.features.length : undefined,
          ]),
        );
      }
    }
    (await biopython(jobs)).forEach((records, n) => {
      assert.ok(Array.isArray(records), `${jobs[n][0]}: ${records}`);
      const rows = records.map((
        { name, sequence, features },
        i,
      ) => [name, sequence, expected[n][i][2] === undefined ? undefined : features.length]);
      assert.deepEqual(rows, expected[n], jobs[n][0]);
    });
  },
);
