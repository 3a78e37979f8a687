import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioIndexedFile, readRecords, readSequences } from "../../mod.ts";
import { formatFor } from "../../lib/formats/registry.ts";
import { Scan } from "../../lib/formats/scan.ts";
import { encode, refuses, scratch, seeded } from "../support/files.ts";
import { flatdexOutput } from "../support/run.ts";
import { ANNOTATIONS, tabbed } from "./annotation_samples.ts";

const rowsOf = (text, options) => readRecords(encode(text), options).toArray();
const sample = (name) => rowsOf(ANNOTATIONS[name].text);

for (const [name, { text, keys }] of Object.entries(ANNOTATIONS)) {
  Deno.test(`${name} is told by content, and read gives the rows that streaming does`, async () => {
    for (const content of [text, `\ufeff${text.replaceAll("\n", "\r\n")}`, text.trimEnd()]) {
      using folder = scratch();
      await using file = await BioIndexedFile.open(folder.write("data.txt", content));
      assert.equal(file.fileFormat, name);
      assert.deepEqual(await file.getKeys(), keys);
      assert.deepEqual(await file.read(keys.keys()), await sample(name));
      await file.verify();
    }
  });
}

Deno.test("each further namespace finds just its rows", async () => {
  using folder = scratch();
  for (
    const [name, namespace, key, count] of [
      ["gaf", "SYMBOL", "KIN1", 2],
      ["gaf", "GO", "GO:0004672", 1],
      ["gpi", "SYMBOL", "KIN1", 1],
      ["gpi", "ACC", "X00001", 1],
      ["gff3", "Parent", "rna2", 1],
      ["gff3", "Parent", "rna1", 4],
      ["gff3", "Name", "GLB2", 1],
      ["gtf", "transcript_id", "rna1", 2],
      ["gtf", "gene_name", "GLB2", 1],
      ["blast", "SUBJECT", "GLB2", 1],
      ["vcf", undefined, "rs2", 1],
      ["vcf", undefined, "rs3", 1],
    ]
  ) {
    await using file = await BioIndexedFile.open(folder.write(name, ANNOTATIONS[name].text));
    const rows = (await file.getEntryByKey(key, { namespace })).split("\n").slice(0, -1);
    assert.equal(rows.length, count, `${name} ${key}`);
    assert.ok(rows.every((row) => row.includes(key)));
  }
});

Deno.test("rows have named columns, numbers and decoded attributes", async () => {
  const [gene, , , exon, scored, cds] = await sample("gff3");
  assert.deepEqual(gene, {
    seqid: "chr1",
    source: "made",
    type: "gene",
    start: 11,
    end: 140,
    score: null,
    strand: "+",
    phase: null,
    attributes: { ID: ["gene1"], Name: ["KIN1"], Note: ["kinase, putative", "made;up"] },
  });
  assert.deepEqual([exon.attributes.Parent, scored.score, cds.phase], [["rna1", "rna2"], 0.5, 0]);
  assert.deepEqual((await sample("gtf"))[1].attributes, {
    gene_id: ["gene1"],
    transcript_id: ["rna1"],
    exon_number: ["1"],
    tag: ["basic", "a; b"],
  });

  const [, globin] = await sample("gaf");
  assert.deepEqual([globin.qualifiers, globin.taxa], [["NOT", "located_in"], [9606, 562]]);
  const [{ db, taxon, synonyms, properties }] = await sample("gpi");
  assert.deepEqual([db, taxon, synonyms], ["UniProtKB", 9606, ["K1", "K2"]]);
  assert.deepEqual(properties, { db_subset: ["Swiss-Prot"] });

  const [known, empty, several] = await sample("vcf");
  assert.deepEqual(known.info, { DP: 14, AF: 0.5, DB: true });
  assert.deepEqual(known.samples, [{ GT: "0|1", AD: [3, 4] }, { GT: "1" }]);
  assert.deepEqual([empty.ids, empty.alt, empty.qual, empty.info], [[], [], null, {}]);
  assert.deepEqual(several.info, { AF: [0.25, 0.75], TAG: "007" });
  assert.deepEqual(several.samples[0].AD, [0, null, 6]);

  const [blocks, peak, bare] = await sample("bed");
  assert.deepEqual([blocks.blockSizes, blocks.blockStarts], [[50, 40], [0, 90]]);
  assert.deepEqual([peak.thickStart, peak.extra], [undefined, ["7.5", "-1", "-1", "30"]]);
  assert.deepEqual(bare, { chrom: "chr2", chromStart: 5, chromEnd: 9, extra: [] });
  assert.deepEqual(await rowsOf("track x\nchr2  5 9\n"), [bare]);

  const [hit] = await sample("blast");
  assert.deepEqual([hit.identity, hit.subjectEnd, hit.evalue, hit.bitScore], [
    97.5,
    13,
    2e-20,
    81.3,
  ]);
});

Deno.test("any GFF3 attribute comes back as it was before it was escaped", async () => {
  const text = fc.string({ unit: "grapheme", minLength: 1 });
  const name = fc.oneof(text, fc.constantFrom("__proto__", "constructor"));
  await fc.assert(
    fc.asyncProperty(name, fc.array(text, { minLength: 1 }), async (name, values) => {
      const attribute = `${encodeURIComponent(name)}=${values.map(encodeURIComponent).join(",")}`;
      const [row] = await rowsOf(`c\ts\tt\t1\t2\t.\t+\t.\t${attribute}\n`, { format: "gff3" });
      assert.deepEqual(Object.entries(row.attributes), [[name, values]]);
    }),
    seeded(),
  );
});

Deno.test("the keys of GFF3 and GTF are the values that parsing gives", async () => {
  const formats = {
    gff3: [["ID", "Parent", "Name"], "ID= Parent= Name= ID Note= ; ; , %2C %20 é a b"],
    gtf: [
      ["gene_id", "transcript_id", "gene_name"],
      'gene_id gene_name transcript_id " " ; é a # x',
    ],
  };
  for (const [name, [names, words]] of Object.entries(formats)) {
    const column = fc.array(fc.constantFrom(" ", " ", ...words.split(" ")), {
      maxLength: 14,
      size: "max",
    });
    const check = (parts) => {
      const format = formatFor({ name }), row = `c\ts\tt\t1\t2\t.\t+\t.\t${parts.join("")}\n`;
      const { attributes } = format.parse(row);
      const [ids, ...others] = names.map((one) =>
        (attributes[one] ?? []).slice(0, name === "gtf" ? 1 : undefined).map((value) =>
          value.trim()
        )
      );
      const expected = others.flatMap((values, i) =>
        values.filter(Boolean).map((value) => [names[i + 1], value])
      );
      let found;
      using scan = new Scan(format, {
        path: "",
        onEntry: (entry) => found = [entry.record, entry.secondaryKeys().sort()],
      });
      scan.feed(encode(row));
      scan.finish();
      assert.deepEqual(found, [ids.findLast(Boolean) ?? "", expected.sort()]);
    };
    await formatFor({ name }).load();
    await fc.assert(fc.property(column, check), seeded(3000));
  }
});

Deno.test("a bad row is refused with its line and the cause", async () => {
  for (
    const [name, from, to, cause] of [
      ["gff3", "\t11\t60\t", "\t11\tsixty\t", /:6: the end must be a whole number/],
      ["gff3", "\t11\t60\t", "\t61\t60\t", /:6: the start 61 is after the end 60/],
      ["gtf", "\t-\t.\t", "\tminus\t.\t", /:5: the strand/],
      ["gaf", "\tIEA\t", " IEA\t", /:4: .* is not a taxon/],
      ["gpi", "NCBITaxon", "species", /:2: none of the columns/],
      ["vcf", "\t.\t.\t.\t.\tGT\t0/0\t./.", "", /:12: a row must have 8 .* this has 4/],
      ["vcf", "\t0/0\t", "\t0/0:7\t", /:12: the sample "0\/0:7" has more fields/],
      ["bed", "\t2\t50", "\t3\t50", /:3: it has 3 blocks/],
      ["blast", "2e-20", "2,0e-20", /:5: the expect value must be a number/],
      ["blast", "% identity", "score", /twelve usual/],
    ]
  ) {
    const text = ANNOTATIONS[name].text.replace(from, to);
    await refuses(rowsOf(text, { format: name }), "bad-format", cause);
  }
  await refuses(rowsOf(ANNOTATIONS.gff3.text, { format: "gtf" }), "bad-format", /it is GFF3/);
});

Deno.test("a plain table stays one unless its format is named, and so does one with options", async () => {
  using folder = scratch();
  const path = folder.write("a.bed", tabbed("chr1~0~5~a", "chr2~3~9~b"));
  const keysOf = async (path, options) => {
    await using file = await BioIndexedFile.open(path, options);
    return [file.fileFormat, ...await file.getKeys()];
  };
  assert.deepEqual(await keysOf(path), ["table", "chr1", "chr2"]);
  assert.deepEqual(await keysOf(path, { format: "bed" }), ["bed", "a", "b"]);

  const gaf = folder.write("go.gaf", ANNOTATIONS.gaf.text),
    bySymbol = ["table", "KIN1", "GLB2", "KIN1"];
  assert.equal((await keysOf(gaf))[0], "gaf");
  assert.deepEqual(await keysOf(gaf, { keyColumn: 3, headerPrefix: "!" }), bySymbol);
  assert.deepEqual(
    await keysOf(folder.write("b.gaf", ANNOTATIONS.gaf.text), { keyColumn: 3 }),
    bySymbol,
  );
});

Deno.test("the sequences at the end of GFF3 can still be read as FASTA", async () => {
  const records = await readSequences(encode(ANNOTATIONS.gff3.text)).toArray();
  assert.deepEqual(records.map(({ name }) => name), ["chr3"]);
});

Deno.test("a user's format may have the name of an annotation format, and gets its own index", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  folder.write("a.bed", ANNOTATIONS.bed.text);
  folder.write(
    "mine.ts",
    `export default { name: "bed", createScanner: (entries) => ({ scan(lines) {
      while (lines.next()) if (lines.startsWith("chr")) { entries.begin(); entries.key(lines.text().slice(0, 4)); }
    } }) };`,
  );
  assert.equal(await flatdexOutput(["keys", "a.bed"], options), "rna1\npeak1\n");
  const withMine = ["keys", "a.bed", "--format", "bed", "--plugin", "mine.ts"];
  assert.equal(await flatdexOutput(withMine, options), "chr1\nchr2\nchr2\n");
});

Deno.test("get and convert write rows as JSON Lines", async () => {
  using folder = scratch();
  const path = folder.write("go.gaf", ANNOTATIONS.gaf.text), rows = await sample("gaf");
  const printed = async (...args) =>
    (await flatdexOutput([...args, "--to", "json"])).trimEnd().split("\n").map((l) =>
      JSON.parse(l)
    );
  assert.deepEqual(await printed("convert", path), rows);
  assert.deepEqual(await printed("get", path, "X00001"), [rows[0], rows[2]]);
});
