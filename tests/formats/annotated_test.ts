import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { formatFor } from "../../lib/formats/registry.ts";
import { Scan } from "../../lib/formats/scan.ts";
import {
  BioIndexedFile,
  canRead,
  FlatdexError,
  IndexedSequenceDB,
  parseLocation,
  readSequences,
  writeSequences,
} from "../../mod.ts";
import { encode, inChunks, list, refuses, scratch, seeded, testdata } from "../support/files.ts";
import { Random } from "../support/random.ts";
import { ANNOTATED, read, write } from "./support.ts";

const [PLASMID] = await readSequences(testdata("plasmid.gb")).toArray();
const SECOND = { ...PLASMID, name: "pTWO", accessions: ["XX000003"], description: "5 µg" };
/** Two entries in each format. */
const TEXTS = Object.fromEntries(
  await Array.fromAsync(
    ANNOTATED,
    async (format) => [format, await write([PLASMID, SECOND], format)],
  ),
);
const isXml = (format) => format === "uniprot-xml" || format === "insdseq";
const latin1 = (text) => Uint8Array.from(text, (char) => char.charCodeAt(0));

/** The span and secondary keys of each entry, with the bytes fed in pieces of `size`. */
function scanned(name, bytes, fields, size = Infinity) {
  const format = formatFor({ name }), entries = [];
  const createScanner = (sink, context) => format.createScanner(sink, { ...context, fields });
  const onEntry = (entry) =>
    entries.push([
      entry.record,
      entry.startOffset,
      entry.endOffset,
      entry.line,
      entry.secondaryKeys(),
    ]);
  using scan = new Scan({ ...format, createScanner }, { path: "x", onEntry });
  for (let at = 0; at < bytes.length; at += size) scan.feed(bytes.subarray(at, at + size));
  scan.finish();
  return entries;
}

Deno.test("a GenBank entry gives each field", () => {
  const { sequence, features, ...rest } = PLASMID;
  assert.deepEqual(rest, {
    format: "genbank",
    name: "pDEMO",
    accessions: ["XX000001", "XX000002"],
    version: 2,
    gi: "42",
    namespace: "gb",
    description: "Made-up plasmid pDEMO, complete sequence.",
    alphabet: "dna",
    length: 120,
    topology: "circular",
    moleculeType: "DNA",
    division: "SYN",
    dates: { updated: "2024-03-05" },
    organism: {
      name: "Escherichia coli",
      commonName: "a bacterium",
      taxonId: 562,
      lineage: ["Bacteria", "Pseudomonadota", "Escherichia"],
    },
    genes: [{ name: "demA" }, { name: "demB" }],
    keywords: ["cloning vector", "made up"],
    comments: [{ text: "Not a real sequence." }],
    crossReferences: [{ database: "BioProject", id: "PRJXX1" }],
    references: [{
      number: 1,
      locations: [parseLocation("1..120")],
      authors: ["Example,A.", "Sample,B.C."],
      title: "A plasmid that never was",
      journal: "Unpublished",
      crossReferences: [],
    }],
  });
  assert.deepEqual([sequence.length, features[2]], [120, {
    key: "CDS",
    location: parseLocation("complement(61..72)"),
    qualifiers: [{ name: "gene", value: "demB" }, { name: "pseudo" }],
  }]);
});

for (const [format, text] of Object.entries(TEXTS)) {
  Deno.test(`${format} reads the same however the file was saved`, async () => {
    using folder = scratch();
    const expected = await read(text);
    assert.equal(expected.length, 2);
    const variants = {
      mark: `\ufeff${text}`,
      crlf: text.replaceAll("\n", "\r\n"),
      cr: text.replaceAll("\n", "\r"),
      latin1: latin1(text),
      unended: text.trimEnd(),
      spaced: text.replace(/^(\/\/|\s*<\/(entry|INSDSeq)>)\n/gm, "$&\n  \n"),
      banner: isXml(format)
        ? text.replace("?>", "?>\n<!-- Release 1: <entry> <INSDSeq> -->")
        : `Release 1 of a database\n\n${text}`,
      gzip: gzipSync(text),
    };
    for (const [name, content] of Object.entries(variants)) {
      const path = folder.write(name, content);
      assert.deepEqual(await readSequences(path).toArray(), expected, name);
      if (name === "gzip" || name === "cr") continue;
      await using file = await BioIndexedFile.open(path);
      assert.deepEqual(await read(await file.getEntryByKey("pTWO")), [expected[1]], name);
    }
    assert.deepEqual(await readSequences(inChunks(encode(text), 7)).toArray(), expected);
  });

  Deno.test(`${format} cut off anywhere is an error with its line, or whole entries`, async () => {
    const whole = await read(text);
    const start = text.indexOf(format === "embl" ? "XX000003" : "pTWO") + 4;
    let refused = 0;
    for (let end = start; end < text.length - 1; end += 23) {
      const cut = text.slice(0, end), result = await read(cut).catch((error) => error);
      if (Array.isArray(result)) assert.deepEqual(result, whole, cut);
      else {
        assert.match(result.message, /<input>:\d+: .*cut off/);
        assert.equal(result.line, cut.replace(/\n$/, "").split("\n").length);
        refused++;
      }
    }
    assert.ok(refused > 20);
    const middle = text.slice(0, text.lastIndexOf("\n", start / 2) + 1) +
      text.slice(
        text.lastIndexOf(isXml(format) ? /^\s*<(entry|INSDSeq)\b.*/m.exec(text)[0] : "\n", start),
      );
    await refuses(
      read(middle),
      "bad-format",
      /"(pDEMO|XX000001)" at <input>:\d+: the entry is cut off/,
    );
  });

  Deno.test(`${format} leaves out the parts that are declined`, async () => {
    const [whole] = await read(text);
    for (const part of ["sequence", "features", "references", "comments"]) {
      const [record] = await read(text, { [part]: false, namespace: "mine" });
      assert.ok(whole[part].length > 0);
      const fromFeatures = part === "features" &&
        { genes: record.genes, organism: record.organism };
      assert.deepEqual(record, {
        ...whole,
        namespace: "mine",
        [part]: part === "sequence" ? "" : [],
        ...fromFeatures,
      });
    }
  });

  Deno.test(`${format} gives genes, taxa and keywords as keys on request, at any chunk size`, () => {
    const bytes = encode(text), keysIn = ([, , , , keys]) => Map.groupBy(keys, ([space]) => space);
    assert.deepEqual(
      [...keysIn(scanned(format, bytes)[0]).keys()].filter((space) =>
        !/^(VERSION|seqvn)$/.test(space)
      ),
      ["ACC"],
    );
    const entries = scanned(format, bytes, ["gene", "taxon", "keyword"]);
    for (const entry of entries) {
      const keys = (space) => keysIn(entry).get(space).map(([, key]) => key);
      assert.deepEqual(["GENE", "TAXON", "KEYWORD"].map(keys), [
        ["demA", "demB"],
        ["562"],
        PLASMID.keywords,
      ]);
    }
    assert.equal(keysIn(scanned(format, bytes, ["taxon"])[0]).has("GENE"), false);
    for (const size of [1, 2, 13, 100]) {
      assert.deepEqual(scanned(format, bytes, ["gene", "taxon", "keyword"], size), entries);
      assert.deepEqual(scanned(format, bytes, [], size), scanned(format, bytes));
    }
  });

  Deno.test(`a ${format} database gives whole records by gene, taxon and keyword`, async () => {
    using folder = scratch();
    const fields = ["gene", "taxon", "keyword"], records = await read(text);
    await using db = await IndexedSequenceDB.create(folder.path("db"), folder.write("data", text), {
      fields,
    });
    assert.deepEqual(await db.getSequence("pTWO"), records[1]);
    for (const [namespace, key] of [["GENE", "demB"], ["TAXON", "562"], ["KEYWORD", "made up"]]) {
      assert.deepEqual(await db.lookup(key, { namespace }), records);
    }
  });

  Deno.test(`FASTA and FASTQ convert to ${format}`, async () => {
    for (const name of ["proteins.fa", "reads.fastq"]) {
      const records = await readSequences(testdata(name)).toArray();
      const core = ({ name, sequence }) => [name, sequence.toUpperCase()];
      assert.deepEqual((await read(await write(records, format))).map(core), records.map(core));
    }
  });

  Deno.test(`damaged ${format} gives a FlatdexError, or records that can be written`, async () => {
    const random = new Random(6),
      pieces = ['"', "/", "\n", " ", ";", "=", "<", ">", "(", "&", "\0", "é", "//\n", "9"];
    let refused = 0;
    for (let run = 0; run < 150; run++) {
      let damaged = text;
      for (let edits = 1 + random.below(3); edits > 0; edits--) {
        const at = random.below(damaged.length);
        damaged = damaged.slice(0, at) + random.choice(pieces) +
          damaged.slice(at + random.choice([0, 1, 30]));
      }
      await read(damaged, { format }).then((records) => write(records, random.choice(ANNOTATED)))
        .catch((error) => {
          assert.ok(
            error instanceof FlatdexError && !/wrong kind/.test(error.message),
            error.stack,
          );
          refused++;
        });
    }
    assert.ok(refused > 5 && refused < 150);
  });

  Deno.test(`any text survives ${format}`, async () => {
    const word = fc.stringMatching(/^[a-zA-Z"'<>&/=;.,é\]{}-]{1,12}$/);
    const words = fc.array(word, { minLength: 1, maxLength: 25 }).map((all) => all.join(" "));
    const check = async (note, title, lineWidth) => {
      const record = {
        name: "A",
        sequence: "ACGT",
        references: [{ title, authors: [], crossReferences: [] }],
        features: [{
          key: "REGION",
          location: parseLocation("1..2"),
          qualifiers: [{ name: "note", value: note }],
        }],
      };
      const [again] = await read(await write([record], format, { lineWidth }));
      assert.deepEqual([again.features, again.references[0].title], [record.features, title]);
    };
    await fc.assert(
      fc.asyncProperty(words, words, fc.integer({ min: 40, max: 90 }), check),
      seeded(60),
    );
    const hostile = { ...PLASMID, description: "a\n//\nID   x\r</entry>\0", keywords: ["b\nSQ"] };
    const records = await read(await write([hostile], format));
    assert.deepEqual(records.map(({ name, length }) => [name, length]), [["pDEMO", 120]]);
  });
}

Deno.test("lines and elements of newer releases stop nothing, and are written back", async () => {
  const additions = {
    "uniprot": [/^OS/m, "ZZ   Something new.\n", "Something new."],
    "embl": [/^OS/m, "ZZ   Something new.\n", "Something new."],
    "genbank": [
      /^(SOURCE| {2}JOURNAL)/gm,
      "  NOVELTY   Something\n            new.\n",
      "Something new.",
    ],
    "uniprot-xml": [
      /<(keyword|title|location)\b/g,
      '<novelty kind="x"><part>1</part></novelty>',
      "<part>1</part>",
    ],
    "insdseq": [
      /<INSD(Seq_source|Reference_title|Feature_key)>/g,
      "<Novelty><Part>1</Part></Novelty>",
      "<Part>1</Part>",
    ],
  };
  const known = (records) =>
    JSON.parse(JSON.stringify(records, (key, value) => key === "extras" ? undefined : value));
  for (const [format, [place, addition, sign]] of Object.entries(additions)) {
    const text = TEXTS[format].replace(place, `${addition}$&`).replace(
      "<entry ",
      '<entry rank="1" ',
    );
    const records = await read(text), written = await write(records, format);
    assert.deepEqual(known(records), known(await read(TEXTS[format])), format);
    assert.deepEqual(await read(written), records, format);
    assert.ok(written.includes(sign), format);
    if (isXml(format)) assert.equal(written.split(sign).length, text.split(sign).length);
  }
});

Deno.test("an element that was kept whole does not overrule an edit", async () => {
  const [record] = await read(TEXTS["uniprot-xml"].replace("<title>", "<novelty/><title>"));
  record.references[0].title = "Edited";
  assert.equal((await read(await write([record], "uniprot-xml")))[0].references[0].title, "Edited");
});

Deno.test("XML is read whatever its line breaks, prefixes and initials", async () => {
  const uniprot = TEXTS["uniprot-xml"], expected = await read(uniprot);
  const prefixed = uniprot.replace(/<(\/?)(?=\w)/g, "<$1u:").replace("xmlns=", "xmlns:u=");
  const isoform =
    '<comment type="alternative products"><isoform><sequence type="displayed"/></isoform></comment>';
  const decorated = uniprot.replace(
    "pDEMO</name>",
    "p<![CDATA[DE]]><!-- </entry> -->&#77;O</name>",
  );
  for (
    const text of [
      uniprot.replace(/\n */g, ""),
      prefixed,
      decorated,
      uniprot.replace("http:", "https:"),
    ]
  ) {
    assert.deepEqual(await read(text), expected);
    assert.deepEqual(scanned("uniprot-xml", encode(text), [], 3).map(([name]) => name), [
      "pDEMO",
      "pTWO",
    ]);
  }
  assert.equal(
    (await read(uniprot.replace("<keyword", `${isoform}$&`)))[0].sequence,
    expected[0].sequence,
  );
  assert.equal((await read(uniprot + uniprot)).length, 4);
  assert.deepEqual(await read(TEXTS.insdseq.replaceAll("INSD", "GB")), await read(TEXTS.insdseq));
  const [sites] = await read(
    TEXTS.insdseq.replace(/(position>)1\.\.120/, "$1sites").replaceAll("from>1<", "from>77<"),
  );
  assert.deepEqual([sites.references[0].locations, sites.features], [[], PLASMID.features]);
  assert.match(await write([sites], "genbank"), /^REFERENCE {3}1 {2}\(sites\)$/m);
  assert.match(
    TEXTS.insdseq,
    /from>72<.*\s*<INSDInterval_to>61<.*\s*<INSDInterval_iscomp value="true"/,
  );
});

Deno.test("entities of a DTD are neither expanded nor fetched, and limits hold", async () => {
  using folder = scratch();
  const secret = folder.write("secret.txt", "secret");
  const doctype =
    `<!DOCTYPE uniprot SYSTEM "missing.dtd" [<!ENTITY a "<entry>it's"><!-- ' --><!ENTITY b SYSTEM "file://${secret}">]>`;
  const entry = (content) =>
    `${doctype}\n<uniprot><entry><accession>A</accession><name>N</name>\n${content}</entry></uniprot>`;
  assert.equal((await read(entry(""))).length, 1);
  for (const name of "ab") {
    await refuses(
      read(entry(`<keyword>&${name};</keyword>`)),
      "bad-format",
      /"N" at <input>:3: .*never expanded/,
    );
  }
  await refuses(read(entry("<a></b>")), "bad-format", /:3: the XML is not well formed/);
  await refuses(read(entry("<a>".repeat(50_000))), "bad-format", /:3: .*nested over 256/);
  await refuses(read(`<uniprot>${"<a>".repeat(300)}`), "bad-format", /nested over 256/);
  await refuses(read(entry(`<!--${" ".repeat(17 << 20)}-->`)), "bad-format", /over 16 MiB/);
  await refuses(read(entry("<sequence>AC!</sequence>")), "bad-format", /:3: "!" in the sequence/);
  await refuses(read("<other/>", { format: "insdseq" }), "bad-format", /no <INSDSet>/);
  assert.equal((await read(entry(""))).length, 1);
  const deep = `${"join(".repeat(200)}1${")".repeat(200)}`;
  await refuses(
    read(TEXTS.genbank.replace("complement(61..72)", deep)),
    "bad-format",
    /:2\d: .*nested over 100/,
  );
  await refuses(
    read(TEXTS.insdseq.replace("complement(61..72)", deep)),
    "bad-format",
    /:\d\d: .*nested over 100/,
  );
});

Deno.test("faults in a text entry are named with their line", async () => {
  const text = Deno.readTextFileSync(testdata("plasmid.gb")), warnings = [];
  await refuses(
    read(text.replace('"MKVLA"', '"MKVLA')),
    "bad-format",
    /:22: .*\/translation has no closing quote/,
  );
  await refuses(read(text.replace("ttacgg", "tta%gg")), "bad-format", /:28: "%" in the sequence/);
  await read(text.replace("120 bp", "130 bp"), {
    onWarning: ({ message }) => warnings.push(message),
  });
  assert.deepEqual(warnings, ["<input>:1: pDEMO declares 130 residues and has 120"]);
  await refuses(read("a\tb\nc\td\n"), "bad-format", /it is table/);
  await refuses(read(text, { format: "insdseq" }), "bad-format", /it is GenBank/);
});

Deno.test("FASTA headers are split into parts, and shown or hidden by part", async () => {
  const text = ">gi|5|ref|NP_1.2|NAME  two\tspaces\nMKLV\n>plain|x one\nACGT\nEEEE\n";
  const [split, plain] = await read(text);
  const parts = (
    { name, gi, namespace, accessions, version, entryName, alphabet },
  ) => [name, gi, namespace, accessions, version, entryName, alphabet];
  assert.deepEqual(parts(split), [
    "gi|5|ref|NP_1.2|NAME",
    "5",
    "ref",
    ["NP_1"],
    2,
    "NAME",
    "protein",
  ]);
  assert.deepEqual(parts(plain), [
    "plain|x",
    undefined,
    undefined,
    [],
    undefined,
    undefined,
    "dna",
  ]);
  assert.equal(await write([split, plain], "fasta", { lineWidth: 4 }), text);
  const header = async (record, options) =>
    (await write([record], "fasta", options)).split("\n")[0];
  const hidden = {
    identifier: ">ref|NP_1.2|NAME two\tspaces",
    namespace: ">gi|5|NP_1.2|NAME two\tspaces",
    accession: ">gi|5|ref|NAME two\tspaces",
    version: ">gi|5|ref|NP_1|NAME two\tspaces",
    name: ">gi|5|ref|NP_1.2| two\tspaces",
    description: ">gi|5|ref|NP_1.2|NAME",
  };
  for (const [part, expected] of Object.entries(hidden)) {
    assert.equal(await header(split, { header: { [part]: false } }), expected);
  }
  assert.equal(await header({ ...plain, description: "edited" }), ">plain|x edited");
  assert.match(
    await header(PLASMID, { namespace: "dbj" }),
    /^>gi\|42\|dbj\|XX000001\.2\|pDEMO Made-up/,
  );
  assert.deepEqual(
    (await write([PLASMID], "fasta")).split("\n").slice(1).map(({ length }) => length),
    [80, 40, 0],
  );
});

Deno.test("canRead goes by content, and leaves a stream whole", async () => {
  for (const [format, text] of Object.entries(TEXTS)) {
    const long = encode(text.repeat(40));
    for (const stream of [inChunks(long, 5000), new Blob([gzipSync(long)]).stream()]) {
      assert.deepEqual([await canRead(stream, "fasta"), await canRead(stream, format)], [
        false,
        true,
      ]);
      assert.equal((await readSequences(stream).toArray()).length, 80);
    }
  }
  assert.equal(
    await canRead(encode("<feed><entry><name>x</name></entry></feed>"), "uniprot-xml"),
    false,
  );
  assert.equal(await canRead(encode("PK\x03\x04"), "genbank"), false);
  await refuses(canRead(testdata("missing"), "embl"), "io");
});

Deno.test("a file is written whole or not at all", async () => {
  using folder = scratch();
  await writeSequences(folder.path("a.embl.gz"), readSequences(testdata("plasmid.gb")), {
    format: "embl",
  });
  assert.deepEqual(
    (await readSequences(folder.path("a.embl.gz")).toArray())[0].features,
    PLASMID.features,
  );
  const cases = [
    [{ name: "a b", sequence: "A" }, { format: "genbank" }, /not one word/],
    [{ name: "a", sequence: "A\n>b" }, { format: "fasta" }, /0x0A/],
    [{ name: "a", sequence: "A" }, { format: "fastq" }, /no qualities/],
    [{ name: "a", sequence: "A", features: [{}] }, { format: "embl" }, /wrong kind/],
    [{ sequence: "A" }, { format: "json" }, /name must be a string/],
    [PLASMID, { format: "embl", lineWidth: 10 }, /40 or more/],
    [PLASMID, { format: "embl", header: {} }, /for fasta/],
    [PLASMID, { format: "sam" }, /must be one of/],
  ];
  for (const [i, [record, options, cause]] of cases.entries()) {
    await refuses(
      writeSequences(folder.path("b"), [{ ...PLASMID, quality: "I".repeat(120) }, record], options),
      i < 3 ? "bad-format" : "invalid-argument",
      cause,
    );
  }
  assert.deepEqual(list(folder.root), ["a.embl.gz"]);
  const warnings = [], onWarning = ({ code }) => warnings.push(code);
  assert.equal(
    await write([{ name: "a", sequence: "", length: 9 }], "fasta", { onWarning }),
    ">a\n",
  );
  assert.deepEqual(warnings, ["no-residues"]);
  for (const format of ANNOTATED) {
    assert.deepEqual(await read(await write([], format), { format }), []);
  }
});

Deno.test("XML on one line is told, indexed and fetched", async () => {
  using folder = scratch();
  const records = Array.from({ length: 300 }, (_, i) => ({ ...PLASMID, name: `p${i}` }));
  for (const format of ANNOTATED.filter(isXml)) {
    const text = await write(records, format), expected = await read(text);
    const line = text.replace(/\n */g, "");
    for (const [n, content] of [line, line.replace("?>", "?>\n")].entries()) {
      await using file = await BioIndexedFile.open(folder.write(`${format}${n}`, content));
      assert.deepEqual(file.interpreter(await file.getEntryByKey("p7")), [expected[7]]);
      assert.deepEqual(await file.read(await file.getKeys()), expected);
      assert.equal((await file.verify()).entries, 300);
    }
  }
});
