import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { AlignmentFile, countGenes, sortAlignments } from "../../mod.ts";
import { encode, list, refuses, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";

const REFERENCES = ["chr1", "chr2"];
const row = (...cells) => `${cells.join("\t")}\n`;

/** Genes that overlap and nest, each with transcripts whose exons overlap in turn. */
function randomGenes(random) {
  return Array.from({ length: 60 }, (_, i) => {
    const first = 1 + random.below(random.choice([4000, 120_000]));
    const transcripts = Array.from({ length: 1 + random.below(3) }, () => {
      let end = first + random.below(30);
      return Array.from({ length: 1 + random.below(4) }, () => {
        const start = end + 2 + random.below(random.choice([20, 400, 25_000]));
        end = start + random.below(random.choice([4, 200]));
        return [start, end];
      });
    });
    const id = `g${i * 37 % 60}`, strand = random.choice("+-");
    return { id, strand, transcripts, reference: random.choice(REFERENCES) };
  });
}

/** Unsorted reads near exons, with introns, deletions, insertions and clips. */
function randomReads(random, genes, paired = false) {
  const header = REFERENCES.map((name) => row("@SQ", `SN:${name}`, "LN:400000")).join("");
  return header + Array.from({ length: 4000 }, (_, i) => {
    const { reference, transcripts } = random.choice(genes);
    const start = Math.max(1, random.choice(random.choice(transcripts).flat()) - random.below(70));
    let cigar = `${random.choice(["", "", "5S"])}${1 + random.below(50)}M`;
    for (let gaps = random.below(4); gaps > 0; gaps--) {
      const kind = random.choice("NNDI");
      const length = 1 + random.below(kind === "N" ? random.choice([300, 30_000]) : 12);
      cigar += `${length}${kind}${1 + random.below(30)}M`;
    }
    const flag = random.choice([0, 0, 16, 16, 4, 1024]) + (paired ? random.choice([73, 137]) : 0);
    return row(`r${i}`, flag, reference, start, random.below(61), cigar, "*", 0, 0, "*", "*");
  }).join("");
}

const WRITERS = {
  gtf: ({ id, reference, strand, transcripts }) =>
    row(reference, "x", "gene", 1, 300_000, ".", strand, ".", `gene_id "${id}";`) +
    transcripts.flatMap((exons, t) =>
      exons.map((exon) =>
        row(
          reference,
          "x",
          "exon",
          ...exon,
          ".",
          strand,
          ".",
          `gene_id "${id}"; transcript_id "${id}.${t}";`,
        )
      )
    ).join(""),
  // Exons come before their parents, and transcripts hang from genes by chains of two lengths.
  gff3({ id, reference, strand, transcripts }) {
    const feature = (type, range, attributes) =>
      row(reference, "x", type, ...range, ".", strand, ".", attributes);
    const whole = [1, 300_000];
    return transcripts.map((exons, t) =>
      exons.map((exon, e) => feature("exon", exon, `ID=${id}.${t}.${e};Parent=${id}.${t}`)).join(
        "",
      ) +
      feature("mRNA", whole, `ID=${id}.${t};Parent=${id}${t === 1 ? ".primary" : ""}`)
    ).join("") + feature("primary_transcript", whole, `ID=${id}.primary;Parent=${id}`) +
      feature("gene", whole, `ID=${id}`);
  },
  bed: ({ id, reference, strand, transcripts }) =>
    transcripts.map((exons) => {
      const start = exons[0][0] - 1, end = exons.at(-1)[1];
      const sizes = exons.map(([first, last]) => last + 1 - first);
      const starts = exons.map(([first]) => first - 1 - start);
      return row(reference, start, end, id, 0, strand, start, end, 0, exons.length, sizes, starts);
    }).join(""),
};

async function featureCounts(folder, gtf, files, ...flags) {
  const output = folder.path("featureCounts.txt");
  await outputOf("featureCounts", ["-O", ...flags, "-a", gtf, "-o", output, ...files]);
  return Deno.readTextFileSync(output).trimEnd().split("\n").slice(2).map((line) => {
    const [id, , , , , length, ...counts] = line.split("\t");
    return { id, length: +length, counts: counts.map(Number) };
  });
}

testWith(
  ["featureCounts"],
  "counts equal those of featureCounts -O, from every format",
  async () => {
    using folder = scratch();
    const random = new Random(15), genes = randomGenes(random), bam = folder.path("b.bam");
    const sam = folder.write("a.sam", randomReads(random, genes));
    await sortAlignments(encode(randomReads(random, genes)), bam);
    const [gtf, ...others] = Object.entries(WRITERS).flatMap(([format, write]) => {
      const text = genes.map(write).join("");
      return [folder.write(`genes.${format}`, text), folder.write(`${format}.gz`, gzipSync(text))];
    });
    const expected = await featureCounts(folder, gtf, [sam, bam]);
    assert.ok(expected.every(({ counts }) => counts[0] > 10));
    for (const annotation of [gtf, ...others]) {
      assert.deepEqual(await countGenes([sam, bam], annotation), expected, annotation);
    }
    await using indexedSam = await AlignmentFile.open(sam);
    await using indexedBam = await AlignmentFile.open(bam);
    assert.deepEqual(await countGenes([indexedSam, indexedBam], gtf), expected);
    assert.equal(
      await flatdexOutput(["count", sam, "-", "--annotation", others[2]], {
        stdin: Deno.readFileSync(bam),
      }),
      row("gene", sam, "-") + expected.map(({ id, counts }) => row(id, ...counts)).join(""),
    );

    const filtered = await featureCounts(folder, gtf, [bam], "-Q", "30", "--ignoreDup", "-s", "2");
    assert.equal(
      await flatdexOutput([
        "count",
        bam,
        "-a",
        gtf,
        "-q30",
        "-F",
        "DUP",
        "-s2",
        "--lengths",
        "--use-index",
      ]),
      row("gene", "length", bam) +
        filtered.map(({ id, length, counts }) => row(id, length, ...counts)).join(""),
    );
    assert.deepEqual(
      await countGenes(bam, gtf, { attribute: "transcript_id" }),
      await featureCounts(folder, gtf, [bam], "-g", "transcript_id"),
    );
    const pairs = folder.write("pairs.sam", randomReads(random, genes, true));
    assert.deepEqual(
      await countGenes(pairs, gtf, { stranded: "forward" }),
      await featureCounts(folder, gtf, [pairs], "-p", "-s", "1"),
    );
  },
);

const SAM = testdata("aligned.sam");
const feature = (type, start, end, attributes) =>
  row("chr1", "x", type, start, end, ".", "+", ".", attributes);
const countsIn = async (text, options) =>
  (await countGenes(SAM, encode(text), options)).map(({ id, counts }) => `${id}=${counts}`).join(
    " ",
  );

Deno.test("GFF3 exons are followed to each of their genes", async () => {
  const text = feature("gene", 1, 99, "ID=b;Name=B") + feature("gene", 1, 99, "ID=a%3B1;Name=A") +
    feature("mRNA", 1, 99, "ID=ta;Parent=a%3B1;Name=TA;tx=1") +
    feature("mRNA", 1, 99, "ID=tb;Parent=b;tx=2") +
    feature("exon", 1, 2, "Parent=ta,tb;Name=E") + feature("exon", 7, 7, "Parent=ta") +
    feature("CDS", 10, 10, "ID=c;Parent=tb") + "##FASTA\n>chr1\nACGT\n";
  assert.equal(await countsIn(text), "b=1 a;1=2");
  assert.equal(await countsIn(text, { attribute: "Name" }), "B=1 A=2");
  assert.equal(await countsIn(text, { attribute: "tx" }), "1=2 2=1");
  assert.equal(await countsIn(text, { featureType: "CDS" }), "b=3");
  await refuses(countsIn(text, { attribute: "constructor" }), "bad-format", /"ta".*constructor/);
  await refuses(countsIn(text, { featureType: "Exon" }), "bad-format", /"mRNA", "exon", "CDS"/);

  const codes = [], onWarning = ({ code }) => codes.push(code);
  const orphans = feature("exon", 1, 2, "Parent=t") + feature("exon", 7, 7, "ID=e");
  assert.deepEqual([await countsIn(orphans, { onWarning }), codes], ["e=2 t=1", [
    "unknown-parent",
  ]]);
  const loop = feature("exon", 1, 2, "Parent=t") + feature("mRNA", 1, 2, "ID=t;Parent=t");
  await refuses(countsIn(loop), "bad-format", /no end/);
});

Deno.test("BED rows are named by region where they have no name", async () => {
  assert.equal(
    await countsIn("track name=x\nchr1\t0\t2\nchr1\t6\t7\t.\n"),
    "chr1:1-2=1 chr1:7-7=2",
  );
  assert.equal(await countsIn("chr1\t9\t9\tempty\n"), "empty=0");
  const oddColour = row("chr1", 0, 9, "a", 0, "+", 0, 9, "red", 2, "2,2", "0,7");
  await refuses(countsIn(oddColour), "bad-format", /has blocks/);
  await refuses(countsIn("chr1\t0\t9\n", { attribute: "ID" }), "invalid-argument", /BED/);
});

Deno.test("a bad annotation is refused at its place", async () => {
  const good = feature("exon", 1, 9, 'gene_id "a";');
  const error = await refuses(
    countsIn(good + feature("exon", 1, 9, 'transcript_id "t";')),
    "bad-format",
    /gene_id/,
  );
  assert.equal(error.line, 2);
  await refuses(
    countsIn(good + feature("exon", 9, 1, 'gene_id "a";')),
    "bad-format",
    /after the end/,
  );
  await refuses(countsIn(">a\nACGT\n"), "bad-format", /GTF, GFF3 or BED/);
  await refuses(countsIn("##gff-version 3\n"), "bad-format", /no rows/);
  await refuses(countsIn(good, { type: "CDS" }), "invalid-argument", /Unknown option/);
});

Deno.test("a reference that the alignments lack is named, with a hint", async () => {
  using folder = scratch();
  const bed = folder.write("genes.bed", "1\t0\t9\ta\nchr2\t0\t250\tb\n");
  await refuses(countGenes(SAM, bed), "not-found", /"1"\. Did you mean "chr1"/);
  const { code, stdout, stderr } = await flatdex(["count", SAM, "-a", bed]);
  assert.deepEqual([code, stdout], [3, `gene\t${SAM}\na\t0\nb\t4\n`]);
  assert.match(stderr, /"1"\. Did you mean "chr1"/);

  const piped = await flatdex(["count", "-a", bed], { stdin: Deno.readFileSync(SAM) });
  assert.equal(piped.stdout, "gene\t-\na\t0\nb\t4\n");

  const headless = encode(Deno.readTextFileSync(SAM).replace(/^@.*\n/gm, ""));
  assert.deepEqual((await countGenes(headless, bed)).map(({ counts }) => counts), [[0], [4]]);
  await refuses(countGenes(headless, encode("1\t0\t9\n")), "not-found", /"chr1"/);
  for (const [output, status] of [[bed, 2], [folder.path("out.tsv"), 1]]) {
    assert.equal((await flatdex(["count", SAM, "none.bam", "-a", bed, "-o", output])).code, status);
  }
  assert.deepEqual(list(folder.root), ["genes.bed"]);
});
