import assert from "node:assert/strict";
import { LocalFile } from "../../lib/core/files.ts";
import { beginPartAt, entryStartFrom } from "../../lib/formats/entry_start.ts";
import { allFormats, formatFor, resolveFormat } from "../../lib/formats/registry.ts";
import { Scan } from "../../lib/formats/scan.ts";
import { defineFormat, formatSequences, readSequences } from "../../mod.ts";
import { collect, encode, residues, scratch, testdata, wrap } from "../support/files.ts";

const many = (count, entry) => Array.from({ length: count }, (_, i) => entry(i)).join("");
const [plasmid] = await readSequences(testdata("plasmid.gb")).toArray();
const [protein] = await readSequences(testdata("entries.dat")).toArray();
const written = (record, format, count) => () =>
  collect(
    formatSequences(Array.from({ length: count }, (_, i) => ({ ...record, name: `N${i}` })), {
      format,
    }),
  );
const read = (i, width) => {
  const length = i === 900 ? 200_000 : i % 90;
  return `@r${i}\n${wrap(residues(length), width) || "\n"}+\n${
    wrap(residues(length, "@+I", i), width) || "\n"
  }`;
};
const feature = (attributes) => (i) =>
  `c\ts\tgene\t1\t9\t.\t+\t.\t${attributes(i)}\n${i % 9 ? "" : "###\n"}`;
const columns = (count) => () =>
  "!title\n" + many(5000, (i) => `DB\tP${i}\t${"taxon:1\t".repeat(count - 3)}x\n`);

/** A format, a file of it, and its settings. */
const FILES = [
  [
    "fasta",
    () =>
      many(2000, (i) => `>s${i}\r\n${wrap(residues(i === 900 ? 300_000 : i % 200), 60, "\r\n")}`),
  ],
  ["fastq", () => many(3000, (i) => read(i, 1e6))],
  ["fastq", () => many(3000, (i) => read(i, 20)).trimEnd()],
  [
    "sam",
    () =>
      many(9000, (i) => `@SQ\tSN:c${i}\tLN:9\n`) +
      many(4000, (i) => `r${i}\t4\t*\t0\t0\t*\t*\t0\t0\tAC\tII\n`),
  ],
  ["uniprot", written(protein, "uniprot", 700)],
  ["uniprot-xml", written(protein, "uniprot-xml", 500)],
  ...["genbank", "embl", "insdseq", "json"].map((
    format,
  ) => [format, written(plasmid, format, 250)]),
  ["table", () => many(9000, (i) => `#title ${i}\n`) + many(20_000, (i) => `k${i}\tv\n`), {
    headerPrefix: "#",
  }],
  [
    "mrtab",
    () =>
      many(30_000, (i) => `k${i > 9000 && i < 25_000 ? "" : i >> 2}\tvalue\n${i % 7 ? "" : "!\n"}`),
    { commentPrefix: "!" },
  ],
  ["flat", () => many(9000, (i) => `ID k${i}\n\nmore text\n//\n\n`), { keyToken: "ID" }],
  ["flat", () => many(9000, (i) => `\nk${i}\nmore text\n$$$$\n`) + "\n", {
    entryDelimiter: "$$$$",
  }],
  [
    "gff3",
    () => `${many(5000, feature((i) => `ID=g${i}`))}##FASTA\n>c\n${wrap(residues(200_000))}`,
  ],
  ["gtf", () => many(5000, feature((i) => `gene_id "g${i}";`))],
  [
    "vcf",
    () =>
      many(9000, (i) => `##contig=<ID=c${i}>\n`) + many(5000, (i) => `c\t${i}\t.\tA\tC\t.\t.\t.\n`),
  ],
  ["bed", () => many(15_000, (i) => i % 50 ? `c ${i} ${i + 1} n\n` : "track name=a b c\n")],
  ["blast", () => many(8000, (i) => `# hits\nq${i}\ts${"\t1".repeat(10)}\n`)],
  ["gaf", columns(17)],
  ["gpi", columns(11)],
];

for (const [name, make, settings] of FILES) {
  Deno.test(`${name}: the entry that follows any offset is that of a whole scan`, async () => {
    using folder = scratch();
    const bytes = encode(await make()), format = formatFor({ name, settings }), starts = [];
    using scan = new Scan(format, { path: "", onEntry: (entry) => starts.push(entry.startOffset) });
    scan.feed(bytes);
    scan.finish();
    using file = new LocalFile(folder.write("a", bytes));
    const late = starts.filter((start) => start > 70_000);
    assert.ok(late.length > 10);
    const offsets = [
      ...Array.from({ length: 25 }, (_, i) => Math.floor(i * bytes.length / 24)),
      ...[late[0], late.at(-1)].flatMap((start) => [start - 1, start, start + 1]),
    ];
    for (const offset of offsets) {
      const expected = starts.find((start) => start >= offset) ?? bytes.length;
      assert.equal(await entryStartFrom(format, file, offset), expected, `from ${offset}`);
    }
  });
}

Deno.test("every built-in format is tried above, and a plug-in's answer is checked", () => {
  const tried = FILES.map(([name]) => name);
  const builtIn = allFormats().filter(({ name }) => resolveFormat(name).findEntryStart);
  assert.deepEqual(builtIn.map(({ name }) => name).sort(), [...new Set(tried)].sort());
  const own = (findEntryStart) =>
    resolveFormat(
      defineFormat({ name: "own", createScanner: () => ({ scan() {} }), findEntryStart }),
    );
  assert.equal(own(() => 2).findEntryStart(encode("a\nb\n")), 2);
  assert.throws(
    () => own(() => undefined).findEntryStart(encode("a\n")),
    /findEntryStart must give/,
  );
});

Deno.test("the last part of an XML file sees whether the root is closed", async () => {
  using folder = scratch();
  const format = formatFor({ name: "insdseq" }), text = await written(plasmid, "insdseq", 4)();
  async function keysOfLastHalf(text) {
    using file = new LocalFile(folder.write("a.xml", text));
    const keys = [];
    using scan = new Scan(format, { path: "a.xml", onEntry: ({ record }) => keys.push(record) });
    const start = await entryStartFrom(format, file, 0.4 * file.size | 0);
    await beginPartAt(scan, format, file, start);
    await scan.feedFrom(file, start);
    scan.finish();
    return keys;
  }
  assert.deepEqual(await keysOfLastHalf(text), ["N2", "N3"]);
  await assert.rejects(keysOfLastHalf(text.replace("</INSDSet>", "")), /ends before <\/INSDSet>/);
});
