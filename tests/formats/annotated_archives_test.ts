// Entries as the archives' manuals prescribe them, and as annotators and editors really write them.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioIndexedFile, IndexedSequenceDB, parseLocation } from "../../mod.ts";
import { refuses, scratch, seeded } from "../support/files.ts";
import { read, write } from "./support.ts";

const Q = " ".repeat(21), INSDC = ["genbank", "embl", "insdseq"];
const LOCUS = "AB000001                  20 bp    DNA     linear   BCT 01-JAN-2020";
const genbank = ({ locus = LOCUS, head = "ACCESSION   AB000001\n", table = "" }) =>
  `LOCUS       ${locus}\n${head}FEATURES             Location/Qualifiers\n` +
  `     source          1..20\n${table}ORIGIN\n        1 atgaaacccg ggtttaaata\n//\n`;
const embl = (head) => `${head}SQ   Sequence 10 BP;\n     acgtacgtac        10\n//\n`;
const uniprot = (body, sums = "277 MW;  7729DEB000000000 CRC64;") =>
  `ID   A_HUMAN   Reviewed;   2 AA.\nAC   P00001;\n${body}SQ   SEQUENCE   2 AA;  ${sums}\n     MK\n//\n`;

const convert = async (text, ...formats) => {
  for (const format of formats) text = await write(await read(text), format);
  return text;
};
const firstLine = (text) => text.split("\n", 1)[0];
async function withWarnings(text, options) {
  const codes = [], onWarning = ({ code }) => codes.push(code);
  return [(await read(text, { onWarning, ...options }))[0], codes];
}

Deno.test("an odd LOCUS line gives the whole name, with a warning, and a key to find it by", async () => {
  using folder = scratch();
  const lines = {
    "NODE_1_cov_12.34520 bp   DNA circular\n02-FEB-2021": "NODE_1_cov_12.345",
    "12345678901234567820 bp DNA circular 02-FEB-2021": "123456789012345678",
    "My plasmid 100bp v2   20 bp ds-DNA circular 02-FEB-2021": "My_plasmid_100bp_v2",
    "        20 bp    DNA     circular 02-FEB-2021": "unnamed",
    "NODE_2_cov_799 bp DNA circular 02-FEB-2021": "NODE_2_cov_799",
  };
  for (const [i, [locus, name]] of Object.entries(lines).entries()) {
    for (const sequence of [true, false]) {
      const [record, codes] = await withWarnings(genbank({ locus }), { sequence });
      assert.deepEqual(
        [record.name, record.topology, record.dates, record.extras, codes],
        [name, "circular", { updated: "2021-02-02" }, undefined, ["locus-line"]],
      );
    }
    assert.match(await convert(genbank({ locus }), "genbank"), RegExp(`^LOCUS +${name} +20 bp`));
    await using file = await BioIndexedFile.open(folder.write(`${i}.gb`, genbank({ locus })));
    assert.equal(await file.getEntryByKey(name, { namespace: "ACC" }), genbank({ locus }));
  }
  for (const locus of ["007 20 bp DNA", "007 20bp DNA", "007\t20\tBP"]) {
    const [{ name, length }, codes] = await withWarnings(genbank({ locus }), { sequence: false });
    assert.deepEqual([name, length, codes], ["007", 20, []]);
  }
});

Deno.test("no conversion alters a VERSION", async () => {
  for (const version of ["N_cov_7.012300", "N_cov_7.12300", "N_cov_7.12345678901234567890"]) {
    for (const name of [version, "short"]) {
      const head = `ACCESSION   N_cov_7\nVERSION     ${version}\n`;
      for (const format of INSDC) {
        const text = await convert(
          genbank({ locus: `${name} 20 bp DNA`, head }),
          format,
          "genbank",
        );
        assert.ok(text.startsWith(`LOCUS       ${name} `) && text.includes(head), text);
      }
    }
  }
  const text = await convert(">NC_1.2\nACGT\n", "embl", "genbank");
  assert.match(text, /^VERSION +NC_1\.2$/m);
});

Deno.test("EMBL's ID line has ENA's words for molecule, class and division", async () => {
  const cases = [
    ["DNA PRI", "Homo sapiens", "Mammalia", "genomic DNA", "genomic DNA; STD; HUM"],
    ["DNA PRI", "Pan paniscus", "Mammalia; Primates", "", "unassigned DNA; STD; MAM"],
    ["mRNA EST", "Mus musculus", "Rodentia", "", "mRNA; EST; MUS"],
    ["DNA GSS", "Danio rerio", "Metazoa; Vertebrata", "", "unassigned DNA; GSS; VRT"],
    ["DNA PLN", "Candida albicans", "Fungi", "other DNA", "other DNA; STD; FUN"],
    ["cRNA VRL", "A virus", "Viruses", "", "viral cRNA; STD; VRL"],
    ["DNA BCT", "Vibrio", "Bacteria", "", "unassigned DNA; STD; PRO"],
  ];
  for (const [words, name, lineage, type, expected] of cases) {
    const text = await convert(
      genbank({
        locus: `AB000001 20 bp ${words}`,
        head:
          `ACCESSION   AB000001\nVERSION     AB000001.2\n  ORGANISM  ${name}\n            ${lineage}.\n`,
        table: type && `${Q}/mol_type="${type}"\n`,
      }),
      "embl",
    );
    assert.equal(firstLine(text), `ID   AB000001; SV 2; linear; ${expected}; 20 BP.`);
    const [{ moleculeType, division }] = await read(await convert(text, "genbank"));
    assert.equal(`${moleculeType} ${division}`, words);
  }
  assert.equal(
    firstLine(await convert(">a\nACGT\n", "embl")),
    "ID   a; SV 1; linear; unassigned DNA; STD; UNC; 4 BP.",
  );
});

Deno.test("an ID line of before 2006 becomes a current one, and keeps its keys", async () => {
  using folder = scratch();
  const old =
    "ID   HSONE  standard; circular genomic DNA; HUM; 10 BP.\nAC   X00001;\nSV   X00001.3\n";
  const text = await convert(embl(old), "embl");
  assert.equal(firstLine(text), "ID   X00001; SV 3; circular; genomic DNA; STD; HUM; 10 BP.");
  await using file = await BioIndexedFile.open(folder.write("a.embl", text));
  assert.equal(await file.getEntryByKey("X00001.3", { namespace: "VERSION" }), text);
  assert.equal(await file.getEntryByKey("HSONE"), text);
});

Deno.test("the ID line begins with the accession, and a name that differs comes back", async () => {
  const head = "ACCESSION   X00001 X00002\nVERSION     X00001.3\nCOMMENT     Made up.\n";
  const text = await convert(genbank({ locus: "HSONE 20 bp DNA", head }), "embl");
  assert.match(text, /^ID {3}X00001; SV 3;.*\nXX\nAC {3}X00001; X00002;\n/);
  assert.equal(await convert(text, "embl"), text);
  const again = await convert(text, "genbank");
  assert.ok(again.startsWith("LOCUS       HSONE ") && again.includes("X00001.3\n"), again);
  assert.deepEqual((await read(text))[0].comments, [{ text: "Made up." }]);
  assert.equal((await read(text, { comments: false }))[0].name, "HSONE");
  const made = genbank({ locus: "contig_1 20 bp DNA", head: "ACCESSION   unknown\n" });
  assert.match(await convert(made, "embl"), /^ID {3}contig_1;/);
});

Deno.test("a version is no number on an ID line either, and never becomes an accession", async () => {
  const line = "ID   N_cov_7; SV 012300; linear; genomic DNA; STD; UNC; 10 BP.";
  const text = embl(`${line}\nAC   N_cov_7;\n`);
  assert.equal(firstLine(await convert(text, "embl")), line);
  assert.match(await convert(text, "genbank"), /^VERSION +N_cov_7\.012300$/m);
  const head = "ACCESSION   X00001\nVERSION     other.2\n";
  assert.ok((await convert(genbank({ head }), "embl", "genbank")).includes(head));
});

Deno.test("a day of one digit, as plasmid editors write it, is a date", async () => {
  assert.match(await convert(genbank({ locus: "a 20 bp DNA 5-FEB-2021" }), "embl"), /05-FEB-2021/);
});

Deno.test("a date from another format has the form of ENA's DT line", async () => {
  const text = await convert(genbank({}), "embl");
  assert.match(text, /^DT {3}01-JAN-2020 \(Rel\. 0, Last updated, Version 1\)$/m);
  assert.doesNotMatch(await convert(genbank({ locus: "a 20 bp DNA 2020/1/1" }), "embl"), /^DT/m);
});

Deno.test("a submission to ENA is named by its AC * line", async () => {
  using folder = scratch();
  const head =
    "ID   XXX; XXX; linear; genomic DNA; XXX; XXX; 10 BP.\nXX\nAC   XXX;\nXX\nAC * _contig_1\n";
  assert.ok((await convert(embl(head), "embl")).startsWith(head));
  assert.equal(await convert(embl(head), "fasta"), ">contig_1\nacgtacgtac\n");
  await using file = await BioIndexedFile.open(folder.write("a.embl", embl(head)));
  assert.equal(await file.getEntryByKey("contig_1", { namespace: "ACC" }), embl(head));
  const accessioned = head.replace("XXX; XXX", "A1; SV 1").replace("AC   XXX", "AC   A1");
  const [again] = await read(await convert(embl(accessioned), "embl"));
  assert.deepEqual([again.name, again.accessions, again.extras], ["A1", ["A1"], {
    AC: [" * _contig_1"],
  }]);
  const named = head.replace("XXX; XXX", "c1; XXX");
  assert.ok((await convert(embl(named), "embl")).startsWith(named.replace("XX\nAC *", "AC *")));
  const template = head.replace(/linear.*/, "circular; XXX; XXX; XXX; XXX.");
  assert.equal((await read(embl(template)))[0].topology, "circular");
});

Deno.test("a project is a PR line in EMBL and a DBLINK in GenBank", async () => {
  const text = embl(
    "ID   A1; SV 1; linear; mRNA; STD; PRO; 10 BP.\nPR   Project:PRJEB1;\nDR   BioSample; S1.\n",
  );
  assert.match(await convert(text, "genbank"), /^DBLINK +BioProject: PRJEB1\n +BioSample: S1$/m);
  for (const format of INSDC) {
    const lines = (await convert(text, format, "embl")).match(/^[PD]R .*/gm);
    assert.deepEqual(lines, ["PR   Project:PRJEB1;", "DR   BioSample; S1."]);
  }
  const [record] = await read(text);
  assert.deepEqual(record.extras, { PR: ["   Project:PRJEB1;"] });
  record.crossReferences[0].id = "PRJEB2";
  assert.deepEqual((await write([record], "embl")).match(/^PR .*/gm), ["PR   Project:PRJEB2;"]);
});

Deno.test("a master entry counts records, and keeps its ranges, through every INSDC format", async () => {
  const end = "WGS         ZZZZ01000001-ZZZZ01000250\nWGS_SCAFLD  ZZ000001-ZZ000002\n//\n";
  const text = `LOCUS       ZZZZ01000000  250 rc DNA linear BCT\nACCESSION   ZZZZ00000000\n${end}`;
  for (const format of INSDC) {
    const again = await convert(text, format, format, "genbank");
    assert.match(firstLine(again), / 250 rc /);
    assert.ok(again.endsWith(end), again);
  }
  assert.match(firstLine(await convert(text, "embl")), /; SET; PRO; 250 SQ\.$/);
  const transcripts = text.replace("BCT", "TSA").replace("WGS ", "TSA ");
  assert.match(firstLine(await convert(transcripts, "embl", "genbank")), / TSA /);
});

Deno.test("entries that all lack their first line are an error", async () => {
  await refuses(
    read(embl("FT   CDS    1..9\n"), { format: "embl" }),
    "bad-format",
    /:1: no line begins with ID/,
  );
  const headless = genbank({}).replace(/.*\n/, "");
  await refuses(read(headless, { format: "genbank" }), "bad-format", /no line begins with LOCUS/);
});

Deno.test("a line end in a value is a space, except in residues and in a word that fills the line", async () => {
  const word = "x".repeat(51),
    cases = [
      ['/rpt_unit_seq="acg', 'tac"', "acgtac"],
      ['/replace="acg', 'tac"', "acgtac"],
      ['/anticodon="(pos:1..3,', 'aa:Met)"', "(pos:1..3,aa:Met)"],
      [`/note="${word}`, 'yz"', `${word}yz`],
      [`/note="${word.slice(1)}`, 'yz"', `${word.slice(1)} yz`],
      [`/note="${word}${word}`, 'yz"', `${word}${word} yz`],
      ['/note="a ""b""', '/c d"', 'a "b" /c d'],
    ];
  for (const [first, second, value] of cases) {
    const [record, codes] = await withWarnings(genbank({ table: `${Q}${first}\n${Q}${second}\n` }));
    assert.deepEqual([record.features[0].qualifiers.map((one) => one.value), codes], [[value], []]);
  }
});

const withQualifiers = (...qualifiers) => ({
  name: "a",
  sequence: "acgt",
  features: [{ key: "CDS", location: parseLocation("1..3"), qualifiers }],
});

Deno.test("a long value without spaces is wrapped, and any value reads back", async () => {
  for (const [format, width] of [["genbank", 79], ["embl", 80]]) {
    for (const name of ["note", "rpt_unit_seq", "transl_except"]) {
      const text = await write([withQualifiers({ name, value: "acgt".repeat(90) })], format);
      assert.ok(text.split("\n").every((line) => line.length <= width), text);
    }
    const word = fc.oneof(
      fc.stringMatching(/^[ab"/,-]{1,8}$/),
      fc.integer({ min: 45, max: 125 }).map((length) => "w".repeat(length)),
    );
    const value = fc.array(fc.tuple(word, fc.constantFrom("", " ")), { minLength: 1 })
      .map((parts) => parts.flat().join("").trim());
    const check = async (value, name, lineWidth) => {
      const record = withQualifiers({ name, value }, { name: "pseudo" });
      const [again] = await read(await write([record], format, { lineWidth }));
      assert.deepEqual(again.features, record.features);
    };
    const names = fc.constantFrom("note", "replace", "rpt_type");
    await fc.assert(
      fc.asyncProperty(value, names, fc.constantFrom(47, 80, 81, 120), check),
      seeded(400),
    );
  }
});

Deno.test("a long word in UniProt's features is wrapped too", async () => {
  const feature = (key, value) => ({
    key,
    location: parseLocation("1..2"),
    qualifiers: [{ name: "note", value }],
  });
  const features = [
    feature("DOMAIN", `see ${"a/b-c".repeat(40)} and ${"X".repeat(90)}`),
    // Its residues fill a line, and yet a space follows them.
    feature("VAR_SEQ", `${"M".repeat(52)} -> K (in isoform 2)`),
  ];
  const text = await write([{ name: "a", sequence: "MK", format: "uniprot", features }], "uniprot");
  assert.ok(text.split("\n").every((line) => line.length <= 80), text);
  assert.deepEqual((await read(text))[0].features, features);
});

Deno.test("tildes and line ends of a comment survive INSDSeq", async () => {
  const check = async (text) => {
    const record = { name: "a", sequence: "acgt", comments: [{ text: `x${text}x` }] };
    assert.deepEqual((await read(await write([record], "insdseq")))[0].comments, record.comments);
  };
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(..."~\n /5a&(") }), check),
    seeded(),
  );
  const xml = await write(
    [{ name: "a", sequence: "a", comments: [{ text: "is ~500\nb" }] }],
    "insdseq",
  );
  assert.match(xml, /comment>is ~500~b</);
});

Deno.test("authors with a consortium among them survive", async () => {
  const lists = {
    "A,B., C,D. and The Mouse Consortium": ["A,B.", "C,D.", "The Mouse Consortium"],
    "A,B. and Rat and Mouse Group": ["A,B.", "Rat and Mouse Group"],
    "Rat and Mouse Group and C,D.": ["Rat and Mouse Group", "C,D."],
    "Rat and Mouse Group": ["Rat and Mouse Group"],
  };
  for (const [names, authors] of Object.entries(lists)) {
    const head = `REFERENCE   1\n  AUTHORS   ${names}\n  CONSRTM   Another\n`;
    assert.deepEqual((await read(genbank({ head })))[0].references[0].authors, authors);
    for (const format of [...INSDC, "uniprot", "uniprot-xml"]) {
      assert.ok((await convert(genbank({ head }), format, "genbank")).includes(head), format);
    }
  }
});

Deno.test("MASS SPECTROMETRY and WEB RESOURCE comments survive UniProt XML", async () => {
  const comments = [
    "MASS SPECTROMETRY: [Chain 1]: Mass=24948.1; Mass_error=6; Method=MALDI; Note=Oxidised.; Evidence={ECO:0000269|PubMed:1};",
    "MASS SPECTROMETRY: Mass=9571; Method=Electrospray; Range=1-?;",
    "MASS SPECTROMETRY: Mass=9571; Method=FAB; Range=1-2 (P00001-2); Source=PubMed:1;",
    "MASS SPECTROMETRY: MW=9571; METHOD=MALDI; RANGE=1-2.",
    'WEB RESOURCE: Name=A page; Note=About it; URL="https://example.org/a";',
  ];
  const text = uniprot(comments.map((one) => `CC   -!- ${one}\n`).join(""));
  const xml = await convert(text, "uniprot-xml");
  assert.match(xml, /mass="24948.1" error="6" method="MALDI" evidence="1">\s*<molecule>Chain 1</);
  assert.deepEqual(
    (await read(await convert(xml, "uniprot")))[0].comments,
    (await read(text))[0].comments,
  );
});

Deno.test("an entry without its residues keeps its weight and CRC64, and a wrong CRC64 warns", async () => {
  const text = await convert(uniprot(""), "uniprot"),
    [, weight, crc] = /(\d+) MW; +(\w+)/.exec(text);
  for (const from of ["uniprot", "uniprot-xml"]) {
    const source = await convert(text, from), records = await read(source, { sequence: false });
    assert.ok((await write(records, "uniprot")).includes(`2 AA;  ${weight} MW;  ${crc} CRC64;`));
    assert.ok((await write(records, "uniprot-xml")).includes(`mass="${weight}" checksum="${crc}"`));
    assert.deepEqual((await withWarnings(source))[1], []);
    const [edited, codes] = await withWarnings(source.replace("MK", "MW"));
    assert.deepEqual(codes, ["checksum-differs"]);
    assert.match(await write([edited], "uniprot"), RegExp(` 335 MW;  (?!${crc})`));
  }
});

Deno.test("an entry is found by its proteins' ids and locus tags", async () => {
  using folder = scratch();
  const tag = "T".repeat(70);
  const record = withQualifiers({ name: "protein_id", value: "NP_1.2" }, {
    name: "locus_tag",
    value: tag,
  });
  for (const format of [...INSDC, "json"]) {
    const path = folder.write(format, await write([{ name: "b", sequence: "a" }, record], format));
    await using db = await IndexedSequenceDB.create(`${path}.db`, path, { fields: ["protein"] });
    for (const key of ["NP_1.2", "NP_1", tag]) {
      assert.deepEqual((await db.lookup(key, { namespace: "PROTEIN" })).map(({ name }) => name), [
        "a",
      ]);
    }
  }
  const making = IndexedSequenceDB.create(folder.path("db"), folder.write("u", uniprot("")), {
    fields: ["protein"],
  });
  await refuses(making, "invalid-argument", /protein/);
});

Deno.test("UniProt's own FASTA header is made from text and from XML", async () => {
  const tags = "{ECO:0000313|EMBL:A1.1}";
  const text = uniprot(
    `DT   01-JAN-2020, sequence version 2.\nDE   RecName: Full=Kinase 1; alpha (ATP) ${tags};\n` +
      `DE   AltName: Full=Other;\nDE   Flags: Precursor; Fragment;\nGN   OrderedLocusNames=b1 ${tags}; ORFNames=c;\n` +
      `OS   Escherichia coli (strain K12) (A bacterium).\nOX   NCBI_TaxID=83333 ${tags};\nPE   3: Inferred from homology;\n`,
  );
  for (const source of [text, await convert(text, "uniprot-xml")]) {
    const records = await read(source);
    assert.equal(records[0].proteinName, "Kinase 1; alpha (ATP)");
    assert.equal(
      await write(records, "fasta", { headerStyle: "uniprot" }),
      ">sp|P00001|A_HUMAN Kinase 1; alpha (ATP) (Fragment) OS=Escherichia coli (strain K12) OX=83333 GN=b1 PE=3 SV=2\nMK\n",
    );
  }
});

Deno.test("UniProt's features can be written in the old style", async () => {
  const table = "FT   VARIANT       1      1       M -> K (in X). {ECO:0000269}.\n" +
    "FT                                /FTId=VAR_1.\nFT   CHAIN        <1      ?\n";
  const current = await convert(uniprot(table), "uniprot");
  assert.match(current, /^FT {3}CHAIN +<1\.\.\?$/m);
  assert.ok((await write(await read(current), "uniprot", { featureStyle: "old" })).includes(table));
});
