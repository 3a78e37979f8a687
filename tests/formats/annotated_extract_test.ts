import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  extractFeatures,
  getQualifier,
  getQualifiers,
  parseLocation,
  reverseComplement,
  translate,
} from "../../mod.ts";
import { refuses, scratch, seeded, testdata } from "../support/files.ts";
import { PYTHON, testWith } from "../support/needs.ts";
import { flatdex, outputOf } from "../support/run.ts";
import { corpusFiles } from "./support.ts";

const feature = (location, values = {}) => ({
  key: "CDS",
  location: parseLocation(location),
  qualifiers: Object.entries(values).map(([name, value]) => ({ name, value })),
});

testWith(
  ["Biopython"],
  "every genetic code has Biopython's residues, starts and stops",
  async () => {
    const script = `import json
from Bio.Data.CodonTable import unambiguous_dna_by_id as tables
print(json.dumps({n: [t.forward_table, t.start_codons, t.stop_codons] for n, t in tables.items()}))`;
    const tables = Object.entries(JSON.parse(await outputOf(PYTHON, ["-c", script])));
    const codons = [..."ACGT"].flatMap((a, _, all) =>
      all.flatMap((b) => all.map((c) => a + b + c))
    );
    assert.ok(tables.length >= 27);
    for (const [number, [residues, starts, stops]] of tables) {
      const table = Number(number);
      for (const codon of codons) {
        const residue = residues[codon] ?? "*";
        assert.deepEqual(
          [translate(codon, { table }), translate(codon + codon, { table, cds: true })],
          [
            residue,
            (starts.includes(codon) ? "M" : residue) + (stops.includes(codon) ? "" : residue),
          ],
          `${codon} in table ${table}`,
        );
      }
    }
  },
);

testWith(["Biopython"], "ambiguous bases translate and complement as in Biopython", async () => {
  const letters = [..."ACGTRYKMSWBDHVN"];
  const bases = letters.flatMap((a) => letters.flatMap((b) => letters.map((c) => a + b + c))).join(
    "",
  );
  const script =
    "from Bio.Seq import Seq; s = Seq(input()); print(s.translate(), s.reverse_complement())";
  const theirs = await outputOf(PYTHON, ["-c", script], { stdin: bases });
  assert.equal(`${translate(bases.toLowerCase())} ${reverseComplement(bases)}\n`, theirs);
});

Deno.test("translate and reverseComplement take RNA and gaps, and refuse the rest", () => {
  assert.deepEqual(["augUAA", "atg---a-gaa"].map(translate), ["M*", "M-X"]);
  assert.deepEqual(["AAcu-", "AAct."].map(reverseComplement), ["-agUU", ".agTT"]);
  const dna = fc.string({ unit: fc.constantFrom(..."ACGTNRYacgtkm-") });
  fc.assert(fc.property(dna, (one) => reverseComplement(reverseComplement(one)) === one), seeded());
  assert.throws(() => translate("MKLV"), /"L" at position 3 is not a base/);
  assert.throws(() => reverseComplement("AC\nGT"), /position 3/);
  assert.throws(() => translate("ATG", { table: 7 }), /genetic codes/);
  assert.throws(() => translate("ATG", 11), /Options must be an object/);
  assert.throws(() => translate("ATG", { frame: 1 }), /Unknown option "frame"/);
});

Deno.test("qualifiers are looked up by name", () => {
  const qualifiers = [{ name: "note", value: "a" }, { name: "pseudo" }, {
    name: "note",
    value: "b",
  }];
  assert.deepEqual(["note", "pseudo", "gene"].map((name) => getQualifier({ qualifiers }, name)), [
    "a",
    "",
    undefined,
  ]);
  assert.deepEqual(getQualifiers({ qualifiers }, "note"), ["a", "b"]);
  assert.throws(() => getQualifier({ qualifiers }, "/note"), /without its slash/);
  assert.throws(() => getQualifier(qualifiers, "note"), /must be a list/);
});

testWith(["corpus"], "translations equal the corpus's own", async () => {
  const differing = new Set();
  let compared = 0;
  for (const format of ["genbank", "embl", "insdseq"]) {
    for (const { file, records } of await corpusFiles(format)) {
      for (const record of records) {
        for (const one of record.features) {
          const stated = getQualifier(one, "translation");
          if (one.key !== "CDS" || !stated) continue;
          const onWarning = ({ code }) => differing.add(`${file}: ${code}`);
          const options = { feature: "CDS", translate: true, onWarning };
          const [ours] = await extractFeatures({ ...record, features: [one] }, options).toArray();
          if (ours?.sequence === stated) compared++;
          else differing.add(`${file}: differs`);
        }
      }
    }
  }
  assert.deepEqual([...differing], [
    // Its location is -2..492.
    "negative_location.gb: skipped-feature",
    "negative_location.gb: differs",
    // IMGT gives partial alleles a /codon_start, and a null allele exons, that its proteins do not follow.
    "hla_3260_sample.imgt: translation-differs",
    "hla_3260_sample.imgt: differs",
  ]);
  assert.ok(compared > 200);
});

Deno.test("translation follows the feature's qualifiers and partial ends", async () => {
  const cases = [
    ["gtgaaataa", "1..9", { transl_table: "11" }, "MK"],
    ["gtgaaataa", "1..9", {}, "VK"],
    ["gtgaaataa", "<1..9", { transl_table: "11" }, "VK"],
    ["ttatttcac", "complement(1..>9)", { transl_table: "11" }, "VK"],
    ["ttatttcac", "complement(<1..9)", { transl_table: "11" }, "MK"],
    ["cttgaaagc", "1..>9", { codon_start: "2" }, "LKA"],
    ["atgaaaaa", "1..>8", {}, "MK"],
    ["atgaaagc", "1..>8", { translation: "MK" }, "MK"],
    ["atgtaaaaataa", "1..12", {}, "M*K"],
    ["atgtgatga", "1..9", { transl_table: "27" }, "MW"],
    ["atgtgatga", "1..>9", { transl_table: "27" }, "MWW"],
    ["atgcctgaaaataa", "join(1..3,6..14)", { transl_except: "(pos:6..8,aa:Sec)" }, "MUK"],
    [
      "ttatttctacat",
      "complement(1..12)",
      { transl_except: "(pos:complement(7..9),aa:Pyl)" },
      "MOK",
    ],
    ["atgtccgaaaa", "join(1..4,7..11)", { transl_except: "(pos:join(4,7..8),aa:OTHER)" }, "MXK"],
    ["atgaaat", "1..7", { transl_except: "(pos:7,aa:TERM)" }, "MK"],
    ["tgaaaataacatg", "11..9", { transl_except: "(pos:1..3,aa:Sec)" }, "MUK"],
    ["acgaaataa", "1..9", { exception: "RNA editing", translation: "MK" }, "MK"],
    ["atgaaataa", "1..9", { translation: "WRONG" }, "MK"],
  ];
  for (const [sequence, location, values, protein] of cases) {
    const record = {
      name: "a",
      sequence,
      topology: "circular",
      features: [feature(location, values)],
    };
    const [ours] = await extractFeatures(record, { feature: "CDS", translate: true }).toArray();
    assert.equal(ours.sequence, protein, `${sequence} ${location}`);
  }
});

Deno.test("features are named, and one that cannot be cut out is never lost in silence", async () => {
  const features = [
    feature("1..3", { gene: "g", locus_tag: "t", protein_id: "P.1", product: "one" }),
    feature("1..3", { gene: "g", locus_tag: "t" }),
    feature("1..99", { gene: "outside" }),
    feature("X1.1:1..3", { gene: "elsewhere" }),
    feature("1..3", { gene: "code", transl_table: "99" }),
    feature("1..6", { gene: "frame", transl_except: "(pos:2..4,aa:Sec)" }),
    feature("1..3", { gene: "g h" }),
    feature("4..6"),
  ];
  const records = [{ name: "a", sequence: "atgaaa", features }], messages = [];
  const options = { feature: "cds", translate: true },
    onWarning = ({ message }) => messages.push(message);
  const pieces = await extractFeatures(records, { ...options, onWarning }).toArray();
  assert.deepEqual(pieces.map(({ name }) => name), ["P.1", "t", "g_h", "a:4..6"]);
  assert.equal(pieces[0].description, "one [a:1..3]");
  assert.deepEqual(messages.map((one) => one.split('"')[1]), [
    "outside",
    "elsewhere",
    "code",
    "frame",
  ]);
  await refuses(
    extractFeatures(records, options).toArray(),
    "invalid-argument",
    /"outside".*onWarning/,
  );
  assert.throws(
    () => extractFeatures(records, { feature: "CDS", translated: true }),
    /Unknown option/,
  );
  assert.throws(() => extractFeatures(records, { feature: "CDS", table: 4 }), /needs --translate/);
});

Deno.test("the command reads standard input, writes the rest, and exits with 3", async () => {
  using folder = scratch();
  const text = Deno.readTextFileSync(testdata("plasmid.gb"));
  const stdin = text.replace("complement(61..72)", "61..720");
  const partial = await flatdex(["extract", "-", "--feature", "CDS", "--translate", "--quiet"], {
    stdin,
  });
  assert.deepEqual([partial.code, partial.stdout], [
    3,
    ">demA [XX000001.2:join(1..9,21..29)]\nMKVLA\n",
  ]);
  assert.match(partial.stderr, /"demB" of "pDEMO" is left out.*120 residues/);
  const output = folder.path("none.fa");
  const none = await flatdex([
    "extract",
    testdata("plasmid.gb"),
    "--feature",
    "tRNA",
    "-o",
    output,
  ]);
  assert.deepEqual([none.code, Deno.readTextFileSync(output)], [0, ""]);
  assert.match(none.stderr, /No feature has the key "tRNA"; the keys include source, CDS/);
  const misnamed = await flatdex(["extract", "--feature", "CDS", "-o", folder.path("a.gb")], {
    stdin,
  });
  assert.match(misnamed.stderr, /gets FASTA.*its name says GenBank/);
});
